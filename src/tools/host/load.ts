/** Runs a stage of the compiler on a file from the disk, and remembers all that it read. */
import { commandErrors } from "../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { readSource } from "./read.ts";
import type { CompileOptions } from "../../options.ts";
import { fileDiagnostic } from "./file-diagnostic.ts";
import { realPath, withForwardSlashes } from "./paths.ts";

/** The text of each file that was asked for, or undefined for one that was not there. */
export type Reads = Map<string, string | undefined>;

export interface Loaded<Result> {
  /** Undefined if the file itself could not be read. */
  readonly result?: Result;
  readonly diagnostics: readonly Diagnostic[];
  readonly reads: Reads;
}

/** Imports start from where the file really is, as they do in Node and in bundlers. */
export function load<Result extends { readonly diagnostics: readonly Diagnostic[] }>(
  file: string,
  stage: (source: string, options: CompileOptions) => Result,
): Loaded<Result> {
  const reads: Reads = new Map();
  const readFile = (path: string): string | undefined => {
    if (!reads.has(path)) reads.set(path, readSource(path));
    return reads.get(path);
  };
  const filename = withForwardSlashes(realPath(file));
  const source = readFile(filename);
  if (source === undefined) return { diagnostics: [fileDiagnostic(file, commandErrors.unreadable)], reads };
  const result = stage(source, { filename, readFile });
  return { result, diagnostics: result.diagnostics, reads };
}

export function isUnchanged(reads: Reads): boolean {
  return [...reads].every(([path, text]) => readSource(path) === text);
}
