/**
 * One document, as the compiler saw it. Everything in this folder answers an editor's questions from snapshots, and does
 * no I/O, so it serves a browser as well as the language server.
 */
import type { SourceFile } from "../../../grammar/source.ts";
import type { Analysis } from "../../analyze.ts";
import { emptyIndex, type SymbolIndex } from "../../check/symbols.ts";
import type { CompileOptions } from "../../options.ts";

export interface Snapshot {
  readonly file: SourceFile;
  readonly analysis: Analysis;
  /** With these, a changed copy of the text sees the same imports. */
  readonly options: CompileOptions;
}

export function indexOf({ analysis }: Snapshot): SymbolIndex {
  return analysis.checked?.index ?? emptyIndex();
}
