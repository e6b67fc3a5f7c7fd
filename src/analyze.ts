/** The pipeline up to emission. It serves `nkc check` and the editor, so it never imports ts-morph. */
import type { SourceFile } from "../grammar/source.ts";
import { check, type Checked } from "./check/check.ts";
import { problemFromFailure } from "./diagnostics/failure.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import type { IrProgram } from "./ir/ir.ts";
import { optimize } from "./optimize/optimize.ts";
import { settingsOf, usesSimd, type CompileOptions, type Settings } from "./options.ts";
import type { Note } from "./report.ts";
import { evaluateConstant } from "./specialize/evaluate-constant.ts";
import { specialize } from "./specialize/specialize.ts";
import type { StageContext } from "./stage.ts";
import { vectorize, type SimdProgram } from "./optimize/vectorize/vectorize.ts";

/** What each stage made. Each goes on with the exports that are still free of errors, so one run reports them all. */
export interface Analysis {
  readonly settings: Settings;
  readonly problems: Problem[];
  readonly notes: Note[];
  checked?: Checked;
  specialized?: IrProgram;
  optimized?: IrProgram;
  simd?: SimdProgram;
}

export function analyze(source: string, options: CompileOptions = {}, observe?: StageContext["observe"]): Analysis {
  const file = entryFile(source, options.filename ?? "input.nk");
  const analysis: Analysis = { settings: settingsOf(options), problems: [], notes: [] };
  const context: StageContext = { ...analysis, observe };
  try {
    analysis.checked = check(file, { readFile: options.readFile, evaluateConstant }, analysis.problems);
    analysis.specialized = specialize(analysis.checked.program, context);
    observe?.("specialize", analysis.specialized);
    analysis.optimized = optimize(analysis.specialized, context);
    if (usesSimd(analysis.settings)) analysis.simd = vectorize(analysis.optimized, analysis.specialized, context);
  } catch (failure) {
    analysis.problems.push(problemFromFailure(failure, file));
  }
  return analysis;
}

export function hasErrors(analysis: Analysis): boolean {
  return analysis.problems.some(isError);
}

function entryFile(source: string, path: string): SourceFile {
  return { path, name: path.replace(/^.*[\\/]/, ""), text: source.replace(/^\uFEFF/, ""), library: false };
}
