/** Spans as the protocol has them. It counts UTF-16 units as the compiler does, but from 0. */
import type { Position, Range } from "vscode-languageserver-types";
import { positionAt, type SourceFile, type Span } from "../../../grammar/source.ts";

export function toPosition(file: SourceFile, offset: number): Position {
  const { line, column } = positionAt(file, offset);
  return { line: line - 1, character: column - 1 };
}

export function toRange({ file, start, end }: Span): Range {
  return { start: toPosition(file, start), end: toPosition(file, end) };
}
