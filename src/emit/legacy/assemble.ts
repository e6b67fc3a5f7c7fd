/** Finishes a module that still holds text, by parsing it. */
import { ts } from "ts-morph";
import { positionAt, type SourceFile, type Span } from "../../../grammar/source.ts";
import { printModule } from "../file/module-file.ts";
import { sourceMapOf } from "../file/source-map.ts";
import type { ModuleContents } from "../module.ts";
import { someNode } from "../tree/walk.ts";
import { declarationsOf } from "./declarations.ts";
import { protectComparisons } from "./comparisons.ts";
import { eraseTypes } from "./erase.ts";

export interface Mark {
  readonly offset: number;
  readonly span: Span | undefined;
}

export interface Assembled {
  readonly file: ts.SourceFile;
  readonly marks: readonly Mark[];
}

export function holdsText({ declarations }: ModuleContents): boolean {
  return someNode(declarations, ({ kind }) => kind === "raw" || kind === "rawCode");
}

export function printThroughText(
  contents: ModuleContents,
  header: string,
  typed: boolean,
  entry: SourceFile,
): { code: string; map: string; declarations: string } {
  const printed = printModule(contents, header, true);
  const file = ts.createSourceFile("module.ts", printed.text, ts.ScriptTarget.Latest, true);
  const starts = file.getLineStarts();
  const offsets = printed.marks.map(({ line, column, span }) => ({ offset: starts[line] + column, span }));
  const assembled = protectComparisons({ file, marks: offsets });
  const { text, marks } = typed ? { text: assembled.file.text, marks: assembled.marks } : eraseTypes(assembled);
  const generated: SourceFile = { path: "", name: "", text, library: false };
  const placed = marks.map(({ offset, span }) => {
    const { line, column } = positionAt(generated, offset);
    return { line: line - 1, column: column - 1, span };
  });
  return { code: text, map: sourceMapOf(placed, entry), declarations: declarationsOf(file, `// ${header}`) };
}
