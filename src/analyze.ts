/** The pipeline up to emission. It serves `nkc check` and the editor, so it never imports ts-morph. */
import type { SourceFile } from "../grammar/source.ts";
import { check, type Checked } from "./check/check.ts";
import { problemFromFailure } from "./diagnostics/failure.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import type { IrProgram } from "./ir/ir.ts";
import { straighten } from "./optimize/branches/straighten.ts";
import { optimize, tuneForJavaScript } from "./optimize/optimize.ts";
import { settingsOf, usesSimd, type CompileOptions, type Settings } from "./options.ts";
import type { Note } from "./report.ts";
import { evaluateConstant } from "./specialize/evaluate-constant.ts";
import { specialize } from "./specialize/specialize.ts";
import type { StageContext } from "./stage.ts";
import { TARGETS, type Targets } from "./target/targets.ts";
import type { Constant, Expression } from "./typed/tree.ts";
import type { SimdProgram } from "./ir/kernel.ts";
import { vectorize } from "./optimize/vectorize/vectorize.ts";

/** What each stage made. Each goes on with the exports that are still free of errors, so one run reports them all. */
export interface Analysis {
  readonly settings: Settings;
  readonly problems: Problem[];
  readonly notes: Note[];
  checked?: Checked;
  specialized?: IrProgram;
  /** After the passes that every output gets. Each target starts from this. */
  optimized?: IrProgram;
  /** What the optimized style prints as TypeScript. */
  javascript?: IrProgram;
  simd?: SimdProgram;
}

export function analyze(
  source: string,
  options: CompileOptions = {},
  observe?: StageContext["observe"],
  targets: Targets = TARGETS,
): Analysis {
  const analysis = analyzeNames(source, options);
  if (!analysis.checked) return analysis;
  const { program } = analysis.checked;
  const { settings, problems, notes } = analysis;
  const context: StageContext = { settings, problems, notes, targets, observe: observe && numberingRuns(observe) };
  try {
    analysis.specialized = specialize(program, context, straighten);
    context.observe?.("specialize", analysis.specialized);
    analysis.optimized = optimize(analysis.specialized, context);
    if (analysis.settings.style === "optimized") analysis.javascript = tuneForJavaScript(analysis.optimized, context);
    if (usesSimd(analysis.settings)) analysis.simd = vectorize(analysis.optimized, analysis.specialized, context);
  } catch (failure) {
    analysis.problems.push(problemFromFailure(failure, program.file));
  }
  return analysis;
}

/** Runs the checker alone, which is all that finding and renaming names need. */
export function analyzeNames(source: string, options: CompileOptions = {}): Analysis {
  const file = entryFile(source, options.filename ?? "input.nk");
  const analysis: Analysis = { settings: settingsOf(options), problems: [], notes: [] };
  const evaluate = (expression: Expression): Constant => evaluateConstant(expression, straighten);
  try {
    const { readFile, resolve } = options;
    analysis.checked = check(file, { readFile, resolve, evaluateConstant: evaluate }, analysis.problems);
  } catch (failure) {
    analysis.problems.push(problemFromFailure(failure, file));
  }
  return analysis;
}

export function hasErrors(analysis: Analysis): boolean {
  return analysis.problems.some(isError);
}

/** The second run of `hoist` is the stage `hoist-2`. */
function numberingRuns(observe: NonNullable<StageContext["observe"]>): StageContext["observe"] {
  const runs = new Map<string, number>();
  return (stage, program) => {
    const run = (runs.get(stage) ?? 0) + 1;
    runs.set(stage, run);
    observe(run === 1 ? stage : `${stage}-${run}`, program);
  };
}

function entryFile(source: string, path: string): SourceFile {
  return { path, name: path.replace(/^.*[\\/]/, ""), text: source.replace(/^\uFEFF/, ""), library: false };
}
