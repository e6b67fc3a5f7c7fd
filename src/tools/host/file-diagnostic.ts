/** Diagnostics about a file as a whole, and paths as people like to read them. */
import path from "node:path";
import util from "node:util";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { CatalogueEntry } from "../../diagnostics/problem.ts";

export function fileDiagnostic(file: string, entry: CatalogueEntry, details: Record<string, string> = {}): Diagnostic {
  return {
    file,
    line: 1,
    column: 1,
    endLine: 1,
    endColumn: 1,
    severity: entry.severity ?? "error",
    code: entry.code,
    message: entry.message.replace(/\{(\w+)\}/g, (_, name: string) => details[name]),
    hint: entry.hint,
    frame: "",
    related: [],
  };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

export function denyingWarnings(diagnostics: readonly Diagnostic[], deny = false): readonly Diagnostic[] {
  return deny ? diagnostics.map((diagnostic) => ({ ...diagnostic, severity: "error" })) : diagnostics;
}

/** "permission denied", without the call and the path that Node puts in the message. */
export function reasonOf(failure: unknown): string {
  const { errno, message } = failure as NodeJS.ErrnoException;
  // Bun has no such map.
  return util.getSystemErrorMap?.().get(errno ?? 0)?.[1] ?? message;
}

export function withShortPaths(diagnostic: Diagnostic): Diagnostic {
  const shortened = <Place extends { file: string }>(place: Place): Place => ({
    ...place,
    file: shortPath(place.file),
  });
  const fixes = diagnostic.fixes?.map((fix) => ({ ...fix, edits: fix.edits.map(shortened) }));
  return { ...shortened(diagnostic), related: diagnostic.related.map(shortened), ...(fixes && { fixes }) };
}

/** From the current folder. The standard library's names are not paths, and stay as they are. */
export function shortPath(file: string): string {
  return path.isAbsolute(file) ? path.relative(process.cwd(), file) || "." : file;
}
