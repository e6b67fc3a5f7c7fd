/** Spans as the protocol has them. It counts UTF-16 units as the compiler does, but from 0. */
import type { Location, Position, Range } from "vscode-languageserver/node";
import { positionAt, type SourceFile, type Span } from "../../../grammar/source.ts";
import type { Workspace } from "./workspace.ts";

export function toPosition(file: SourceFile, offset: number): Position {
  const { line, column } = positionAt(file, offset);
  return { line: line - 1, character: column - 1 };
}

export function toRange({ file, start, end }: Span): Range {
  return { start: toPosition(file, start), end: toPosition(file, end) };
}

export function toLocation(span: Span, workspace: Workspace): Location | undefined {
  const uri = workspace.uriOf(span.file);
  return uri === undefined ? undefined : { uri, range: toRange(span) };
}
