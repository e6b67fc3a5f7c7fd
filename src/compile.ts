/** The whole pipeline: nk source in, a module out. */
import { analyze, hasErrors, type Analysis } from "./analyze.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import { problemFromFailure } from "./diagnostics/failure.ts";
import { toDiagnostics, toReport } from "./diagnostics/publish.ts";
import { emit, type Emitted } from "./emit/emit.ts";
import type { CompileOptions } from "./options.ts";
import type { ReportEntry } from "./report.ts";
import type { Program } from "./typed/tree.ts";

export interface CompileResult {
  /** The module. Like `map` and `declarations`, it is empty if there is an error. */
  readonly code: string;
  /** A version 3 source map as JSON, with sources relative to the folder of `filename`. */
  readonly map: string;
  /** The text of a `.d.ts` file for the module. */
  readonly declarations: string;
  /** With `runtime: "shared"`, the module that `code` imports. It is the same for every source. */
  readonly runtime?: { readonly code: string; readonly declarations: string };
  readonly diagnostics: readonly Diagnostic[];
  /** What the optimizer did, and what it could not do. */
  readonly report: readonly ReportEntry[];
  /** The paths of all files imported at any depth, and of those that were looked for and are missing. */
  readonly dependencies: readonly string[];
}

/** Compiles one module with all that it imports. Bad source gives diagnostics, and never throws. */
export function compile(source: string, options: CompileOptions = {}): CompileResult {
  if (typeof source !== "string") throw new TypeError("nkc: the source must be a string");
  const { readFile } = options;
  return finish(analyze(source, { ...options, readFile: readFile && ((path) => readIfPresent(path, readFile)) }));
}

function readIfPresent(path: string, readFile: (path: string) => string | undefined): string | undefined {
  try {
    return readFile(path) ?? undefined;
  } catch (failure) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes((failure as { code: string } | undefined)?.code ?? ""))
      return undefined;
    throw failure;
  }
}

/** Emits what has been analyzed. */
export function finish(analysis: Analysis, observe?: Parameters<typeof emit>[1]): CompileResult {
  let emitted: Emitted = { code: "", map: "", declarations: "" };
  if (analysis.checked && !hasErrors(analysis)) {
    try {
      emitted = withNotes(emit(analysis, observe), analysis.checked.program);
    } catch (failure) {
      analysis.problems.push(problemFromFailure(failure, analysis.checked.program.file));
    }
  }
  return {
    ...emitted,
    diagnostics: toDiagnostics(analysis.problems),
    report: toReport(analysis.notes),
    dependencies: analysis.checked?.dependencies ?? [],
  };
}

/** Whoever looks in a module or its declarations for an export that is not there finds the reason at the end. */
function withNotes(emitted: Emitted, { withheld }: Program): Emitted {
  if (withheld.size === 0) return emitted;
  const notes = `\n${[...withheld.values()].map((sentence) => `// ${sentence}\n`).join("")}`;
  return { ...emitted, code: emitted.code + notes, declarations: emitted.declarations + notes };
}
