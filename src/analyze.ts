/** The pipeline up to emission. It serves `nkc check` and the editor, so it never imports ts-morph. */
import type { SourceFile } from "../grammar/source.ts";
import { check, type Checked } from "./check/check.ts";
import { problemFromFailure } from "./diagnostics/failure.ts";
import { isError, type Problem } from "./diagnostics/problem.ts";
import type { IrProgram } from "./ir/ir.ts";
import { straighten } from "./optimize/branches/straighten.ts";
import { fallbacksIn, withFallbacks } from "./optimize/fallback.ts";
import { optimize, tuneForJavaScript } from "./optimize/optimize.ts";
import { reusing, type Improved, type Memory } from "./optimize/reuse.ts";
import { settingsOf, usesSimd, type CompileOptions, type Settings } from "./options.ts";
import type { Note } from "./report.ts";
import { evaluateConstant } from "./specialize/evaluate-constant.ts";
import { specialize } from "./specialize/specialize.ts";
import type { StageContext } from "./stage.ts";
import { TARGETS, type Targets } from "./target/targets.ts";
import type { Constant, Expression } from "./typed/tree.ts";
import { vectorize } from "./optimize/vectorize/vectorize.ts";

/** What each stage made. Each goes on with the exports that are still free of errors, so one run reports them all. */
export interface Analysis extends Partial<Improved> {
  readonly settings: Settings;
  readonly problems: Problem[];
  readonly notes: Note[];
  checked?: Checked;
  specialized?: IrProgram;
}

/** With a `memory`, it reuses what it can of the last call that had it, and gives no notes of the optimizer. */
export function analyze(
  source: string,
  options: CompileOptions = {},
  observe?: StageContext["observe"],
  targets: Targets = TARGETS,
  memory?: Memory,
): Analysis {
  const analysis = analyzeNames(source, options);
  if (!analysis.checked) return analysis;
  const { program } = analysis.checked;
  const { settings, problems, notes } = analysis;
  const context: StageContext = { settings, problems, notes, targets, observe: observe && numberingRuns(observe) };
  try {
    const specialized = (analysis.specialized = specialize(analysis.checked.program, context, straighten));
    context.observe?.("specialize", specialized);
    Object.assign(analysis, memory ? reusing(memory, specialized, context, improve) : improve(specialized, context));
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

function improve(specialized: IrProgram, context: StageContext): Improved {
  const optimized = optimize(specialized, context);
  if (context.settings.style === "naive") return { optimized };
  const simd = usesSimd(context.settings) ? vectorize(optimized, specialized, context) : undefined;
  const fallbacks = fallbacksIn(optimized, simd ?? new Map(), context);
  const javascript = tuneForJavaScript(withFallbacks(optimized, specialized, fallbacks, context), fallbacks, context);
  return { optimized, javascript, simd };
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
