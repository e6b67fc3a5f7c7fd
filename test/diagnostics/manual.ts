/** Writes the text of `docs/diagnostics.md` from the catalogue. */
import { catalogue } from "../../src/diagnostics/catalogue.ts";
import { foreignConstructs, syntaxProblems } from "../../src/diagnostics/catalogue/syntax.ts";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import type { CatalogueEntry } from "../../src/diagnostics/problem.ts";
import { renderDiagnostic } from "../../src/diagnostics/render.ts";

const introduction = `# Diagnostics

<!-- Generated from src/diagnostics/catalogue/. To refresh it, run \`npx vitest run test/diagnostics --update\`. -->

This page lists every error and warning by its code, most of them with a program that causes it.

A diagnostic gives its place, code and message, and then the line with the fault marked. If the fault is inside a template, it lists the
calls that led there. Most end with a hint. Lines and columns count from 1, and columns are in UTF-16 units. One run reports all the errors
that do not depend on each other. A later release may reword a message, so a tool should match on the code.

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
    ...(entry === syntaxProblems.foreignConstruct ? [habits.join("\n")] : []),
  ];
}
