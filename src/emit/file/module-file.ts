/** Puts a module's declarations in order, and prints them as TypeScript or as JavaScript. */
import type { ModuleContents } from "../module.ts";
import { isOnlyType, printDeclaration, printExportList } from "../print/declarations.ts";
import { joined, NEWLINE, widthOf, type Document } from "../print/document.ts";
import { COLUMNS, layOut, type Printed } from "../print/layout.ts";
import { lineComment } from "../print/tokens.ts";
import type { Declaration } from "../tree/nodes.ts";
import { importOfRuntime, reexportOfRuntime } from "./runtime-imports.ts";

export function printModule(contents: ModuleContents, header: string, typed: boolean): Printed {
  return printFile(header, partsOf(contents, typed));
}

/** A blank line stands between two parts, unless each is one line. */
export function printFile(header: string, parts: Iterable<Document>): Printed {
  function* spaced(): Iterable<Document> {
    yield [lineComment(header), NEWLINE, "/* eslint-disable */", NEWLINE];
    let afterOneLine = false;
    for (const part of parts) {
      const isOneLine = widthOf(part) <= COLUMNS;
      yield [isOneLine && afterOneLine ? "" : NEWLINE, part, NEWLINE];
      afterOneLine = isOneLine;
    }
  }
  return layOut(spaced());
}

/** What people came to read stands first. No export needs a helper's value until it is called. */
function* partsOf(contents: ModuleContents, typed: boolean): Iterable<Document> {
  const declarations = contents.declarations.filter((declaration) => typed || !isOnlyType(declaration));

  function* declarationsIn(section: Section): Iterable<Document> {
    for (const declaration of declarations) {
      const source: Document = { kind: "source", span: declaration.span };
      if (sectionOf(declaration) === section) yield [source, printDeclaration(declaration, typed)];
    }
  }

  function* helpers(hoisted: boolean): Iterable<Document> {
    for (const helper of contents.shared ? [] : contents.helpers) {
      const lines = typed ? helper.typescript : helper.javascript;
      if (helper.hoisted === hoisted && lines.length > 0) yield [NO_SOURCE, joined(lines, NEWLINE)];
    }
  }

  yield* importOfRuntime(contents, typed);
  yield* declarationsIn("public");
  yield* reexportOfRuntime(contents);
  // A file that exports nothing would be a script.
  const exportsValue = declarations.some((declaration) => declaration.exportAs && !isOnlyType(declaration));
  const list = printExportList(declarations) ?? (exportsValue ? undefined : "export {};");
  if (list) yield [NO_SOURCE, list];
  yield* declarationsIn("functions");
  yield* helpers(false);
  yield* declarationsIn("values");
  yield* helpers(true);
}

const NO_SOURCE: Document = { kind: "source", span: undefined };

type Section = "public" | "functions" | "values";

function sectionOf(declaration: Declaration): Section {
  if (isOnlyType(declaration) || declaration.exportAs !== undefined) return "public";
  return declaration.kind === "function" ? "functions" : "values";
}
