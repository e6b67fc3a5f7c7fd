/** Runs a stage of the compiler on a file from the disk, and remembers all that it read. */
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { CompileOptions } from "../../options.ts";
import { fileDiagnostic } from "./file-diagnostic.ts";
import { realPath, withForwardSlashes } from "./paths.ts";
import type { Ask } from "./resolve.ts";
import { tracing, type Trace } from "./trace.ts";

export interface Loaded<Result> {
  /** Undefined if the file itself could not be read. */
  readonly result?: Result;
  readonly diagnostics: readonly Diagnostic[];
  readonly trace: Trace;
}

/** Imports start from where the file really is, as they do in Node and in bundlers. */
export function load<Result extends { readonly diagnostics: readonly Diagnostic[] }>(
  file: string,
  stage: (source: string, options: CompileOptions) => Result,
  ask?: Ask,
): Loaded<Result> {
  const { trace, readFile, resolve } = tracing({ ask });
  const filename = withForwardSlashes(realPath(file));
  const source = readFile(filename);
  if (source === undefined) return { diagnostics: [fileDiagnostic(file, commandProblems.unreadable)], trace };
  const result = stage(source, { filename, readFile, resolve });
  return { result, diagnostics: result.diagnostics, trace };
}
