/** Writes the text of `docs/diagnostics.md` from the catalogue. */
import { catalogue } from "../../src/diagnostics/catalogue.ts";
import { foreignConstructs, syntaxCatalogue } from "../../src/diagnostics/catalogue/syntax.ts";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import type { CatalogueEntry } from "../../src/diagnostics/problem.ts";
import { renderDiagnostic } from "../../src/diagnostics/render.ts";

const introduction = `# Diagnostics

<!-- Generated from src/diagnostics/catalogue/. To refresh it, run \`npx vitest run test/diagnostics --update\`. -->

A diagnostic gives its place, code and message, then the marked line, the way in if the fault is inside a template,
and a hint. Lines and columns count from 1, columns in UTF-16 units. One run reports all the errors that do not depend
on each other. Messages may be reworded; match on the code.

Below, \`{name}\` stands for something from your program.`;

const fenced = (text: string): string => `\`\`\`text\n${text}\n\`\`\``;

export function manual(shown: (entry: CatalogueEntry) => Diagnostic | undefined): string {
  const sections = Object.entries(catalogue).flatMap(([title, entries]) => [
    `## ${title}`,
    ...Object.values(entries)
      .sort((a, b) => a.code.localeCompare(b.code))
      .flatMap((entry) => [`### ${entry.code}`, ...describe(entry, shown(entry))]),
  ]);
  return `${[introduction, ...sections].join("\n\n")}\n`;
}

function describe(entry: CatalogueEntry, diagnostic: Diagnostic | undefined): string[] {
  if (!diagnostic || entry.example === undefined) {
    return [fenced(`${entry.severity ?? "error"}: ${entry.message}${entry.hint ? `\n  hint: ${entry.hint}` : ""}`)];
  }
  const isAllInFrame = diagnostic.frame.includes(entry.example.trim());
  const habits = Object.values(foreignConstructs).map(([name, hint]) => `- No ${name}: ${hint}.`);
  return [
    ...(isAllInFrame ? [] : [fenced(entry.example.trim())]),
    fenced(renderDiagnostic(diagnostic)),
    ...(entry === syntaxCatalogue.foreignConstruct ? [habits.join("\n")] : []),
  ];
}
