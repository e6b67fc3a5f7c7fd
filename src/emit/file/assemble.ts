/** Puts a module's declarations in order, and prints them. */
import { ts } from "ts-morph";
import type { Span } from "../../../grammar/source.ts";
import type { ModuleContents } from "../module.ts";
import { isExportedInPlace, isOnlyType, printDeclaration } from "../print/declarations.ts";
import { bracketed, filled, NEWLINE, widthOf, type Document } from "../print/document.ts";
import { layOut } from "../print/layout.ts";
import { createPrinter, printStatement } from "../print/statements.ts";
import { keyText } from "../print/tokens.ts";
import type { Fragment } from "../runtime.ts";
import type { Declaration } from "../tree/nodes.ts";

/** The code from `offset` on came from `span`, or from no source at all. */
export interface Mark {
  readonly offset: number;
  readonly span: Span | undefined;
}

export interface Assembled {
  readonly file: ts.SourceFile;
  readonly marks: readonly Mark[];
}

type Entry = ModuleContents["declarations"][number];

/** What people came to read stands first. No export needs a helper's value until it is called. */
export function assemble(contents: ModuleContents, header: string): Assembled {
  const { declarations, fragments, exportedFragments } = contents;
  const fragmentsIn = (section: Section): Document[] =>
    fragments
      .filter((fragment) => fragmentSection(fragment, exportedFragments) === section)
      .map((fragment) => fragmentPart(fragment, exportedFragments.has(fragment.name)));
  const declarationsIn = (section: Section): Document[] =>
    declarations.filter((declaration) => sectionOf(declaration) === section).map(declarationPart);
  const parts = [
    ...declarationsIn("public"),
    ...fragmentsIn("public"),
    ...exportList(declarations.filter((declaration) => declaration.kind !== "rawCode")),
    ...declarationsIn("functions"),
    ...fragmentsIn("values"),
    ...declarationsIn("values"),
    ...fragmentsIn("functions"),
  ];
  const isShort = parts.map((part) => widthOf(part) <= 120);
  const { text, marks } = layOut([
    header,
    parts.map((part, i) => [NEWLINE, isShort[i] && isShort[i - 1] ? "" : NEWLINE, part]),
    NEWLINE,
  ]);
  const file = ts.createSourceFile("module.ts", text, ts.ScriptTarget.Latest, true);
  const starts = file.getLineStarts();
  return { file, marks: marks.map(({ line, column, span }) => ({ offset: starts[line] + column, span })) };
}

type Section = "public" | "functions" | "values";

function sectionOf(declaration: Entry): Section {
  if (declaration.kind === "rawCode") return "values";
  if (isOnlyType(declaration) || declaration.exportAs !== undefined) return "public";
  return declaration.kind === "function" ? "functions" : "values";
}

function fragmentSection({ name, hoisted }: Fragment, exported: ReadonlySet<string>): Section {
  return !hoisted ? "values" : exported.has(name) ? "public" : "functions";
}

function declarationPart(declaration: Entry): Document {
  const printed =
    declaration.kind === "rawCode"
      ? printStatement(createPrinter(true), declaration)
      : printDeclaration(declaration, true);
  return [{ kind: "source", span: declaration.span }, printed];
}

function fragmentPart({ statements }: Fragment, isExported: boolean): Document {
  const text = statements.map(({ comment, code }) => `${comment}${isExported ? "export " : ""}${code}`).join("\n");
  return [{ kind: "source", span: undefined }, text.split("\n").map((row, i) => [i > 0 ? NEWLINE : "", row])];
}

/** Exports what could not be declared under its public name. A file with no export at all would be a script. */
function exportList(declarations: readonly Declaration[]): Document[] {
  const exported = declarations.filter(({ exportAs }) => exportAs !== undefined);
  const renamed = exported.filter((declaration) => !isExportedInPlace(declaration));
  const entries = new Set(renamed.map(({ name, exportAs }) => `${name.name} as ${keyText(exportAs!)}`));
  if (entries.size > 0) return [["export ", bracketed("{", filled([...entries], ","), "}", ","), ";"]];
  return exported.every(isOnlyType) ? ["export {};"] : [];
}
