/** Turns the stages' problems and notes into the plain, ordered data that the API returns. */
import { positionAt, type Span } from "../../grammar/source.ts";
import type { Note, ReportEntry } from "../report.ts";
import type { Diagnostic, SourceRange } from "./diagnostic.ts";
import { frameOf, harmless } from "./frame.ts";
import type { Fix, Problem } from "./problem.ts";

/** In order of file and place. A template that fails the same way for several uses is reported once. */
export function toDiagnostics(problems: readonly Problem[]): Diagnostic[] {
  const diagnostics = problems.map(toDiagnostic);
  return distinct(diagnostics, (each) => [placeKey(each), each.code, each.message].join("\n")).sort(byPlace);
}

export function toReport(notes: readonly Note[]): ReportEntry[] {
  const entries = notes.map(({ span, ...note }) => ({ ...note, ...rangeOf(span) }));
  return distinct(entries, (each) => [placeKey(each), each.function, each.kind, each.message].join("\n")).sort(byPlace);
}

function rangeOf({ file, start, end }: Span): SourceRange {
  const last = positionAt(file, Math.max(start, end));
  return { file: file.path, ...positionAt(file, start), endLine: last.line, endColumn: last.column };
}

export function toDiagnostic(problem: Problem): Diagnostic {
  const { entry, span, details = {}, hint, related = [] } = problem;
  const fixes = fixesOf(problem).map(({ title, edits }) => ({
    title,
    edits: edits.map((edit) => ({ ...rangeOf(edit.span), text: edit.text })),
  }));
  const advice = hint ?? (entry.hint && fill(entry.hint, details));
  return {
    severity: entry.severity ?? "error",
    code: entry.code,
    message: harmless(fill(entry.message, details)),
    ...(advice ? { hint: harmless(advice) } : {}),
    ...(fixes.length > 0 ? { fixes } : {}),
    ...rangeOf(span),
    frame: frameOf(span),
    related: related.map((place) => ({ ...rangeOf(place.span), message: harmless(place.message) })),
  };
}

/** The fixes that can be offered. The library is not the user's to edit. */
export function fixesOf({ entry: { fix }, span, details = {}, fixes = [] }: Problem): Fix[] {
  const place = fix?.place === "after" ? { ...span, start: span.end } : span;
  const usual = fix
    ? [{ title: fill(fix.title, details), edits: [{ span: place, text: fill(fix.text, details) }] }]
    : [];
  return [...fixes, ...usual]
    .map(({ title, edits }) => ({ title: harmless(title), edits }))
    .filter(({ edits }) => edits.length > 0 && !edits.some((edit) => edit.span.file.library));
}

/** One pass, so that braces in a detail stay as they are. */
function fill(template: string, details: NonNullable<Problem["details"]>): string {
  return template.replace(/\{(\w+)\}/g, (whole, key: string) =>
    Object.hasOwn(details, key) ? `${details[key]}` : whole,
  );
}

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const firsts = new Map<string, Item>();
  for (const item of items) if (!firsts.has(keyOf(item))) firsts.set(keyOf(item), item);
  return [...firsts.values()];
}

function placeKey({ file, line, column, endLine, endColumn }: SourceRange): string {
  return `${file}:${line}:${column}:${endLine}:${endColumn}`;
}

function byPlace(a: SourceRange, b: SourceRange): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}
