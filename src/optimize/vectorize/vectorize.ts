/**
 * The stage for WebAssembly. It decides, for each `@simd` export, which loops run in lanes and which are shared among
 * threads, and then runs the passes that carry that out.
 */
import { simdProblems } from "../../diagnostics/catalogue/simd.ts";
import type { CatalogueEntry } from "../../diagnostics/problem.ts";
import { isLoop, type IrExport, type IrFunction, type IrProgram } from "../../ir/ir.ts";
import { evaluateEstimate } from "../../ir/estimate.ts";
import type { SimdKernel, SimdProgram } from "../../ir/kernel.ts";
import { countStatements, reachable, someStatement, statementsIn } from "../../ir/walk.ts";
import { reporter, type StageContext } from "../../stage.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { pinSharedLoops } from "../nests/pin-shared.ts";
import { loweringPipeline, nestPipeline, webassemblyPipeline } from "../pipelines.ts";
import { runPipeline } from "../run-pipeline.ts";
import { estimate, type Estimated } from "./cost/estimate.ts";
import { factsOf } from "./facts.ts";
import { isTooLarge, showsValues, type Obstacle } from "./explain/obstacles.ts";
import { shareLoops, type Sharing } from "./parallel.ts";
import { planLoops } from "./plan.ts";
import type { EntryPlan, ProgramPlan } from "./program-plan.ts";
import { scratchOf } from "./scratch.ts";
import { reportVerdicts } from "./explain/verdicts.ts";
import { whyNoLanes } from "./explain/warning.ts";

type Decided = Omit<SimdKernel, "functions"> & { readonly entry: EntryPlan };

/** An export with no lanes is compiled all the same, if scalar WebAssembly would save time on arguments such as these. */
const LARGE_ARGUMENTS = [1000, 1_000_000];

/** `written` is the program before it was optimized. */
export function vectorize(program: IrProgram, written: IrProgram, stage: StageContext): SimdProgram {
  const exports = program.exports.filter(({ source }) => source.simd);
  if (exports.length === 0) return new Map();
  const roots = exports.map(({ source }) => source.name);
  const plain = runPipeline(
    loweringPipeline,
    { exports, functions: reachable(program.functions, roots) },
    stage,
    () => 0,
  );
  const { webassembly } = stage.targets;
  const pinned = pinSharedLoops(plain, written, webassembly);
  const lowered = runPipeline(nestPipeline, pinned, stage, () => webassembly.nestGrowth);

  const plan: ProgramPlan = { loops: new Map(), entries: new Map() };
  const planned = new Map<IrFunction, Estimated>();
  const plansOf = (fn: IrFunction): Estimated => {
    const facts = planned.get(fn)?.facts ?? factsOf(fn, lowered.functions);
    if (!planned.has(fn)) planned.set(fn, { facts, plans: planLoops(facts, stage.targets.webassembly) });
    return planned.get(fn)!;
  };
  const functions = new Map(lowered.functions);
  const kernels = exports.flatMap((exported) => {
    const { source } = exported;
    const reached = [...reachable(lowered.functions, [source.name]).values()];
    const decided = decide(exported, reached, plansOf, written, stage);
    if (!decided) return [];
    // Where nk code calls the export, it runs on one thread, and takes scratch space as it goes.
    const name = isCalled(lowered, source.name) ? `${source.name} entry` : source.name;
    functions.set(name, { ...reached[0], name });
    plan.entries.set(name, decided.entry);
    return [{ exported: source.name, name, decided }];
  });
  for (const { plans } of planned.values()) recordPlans(plan, plans);

  const needed = reachable(functions, [...plan.entries.keys()]);
  const final = runPipeline(webassemblyPipeline(plan), { exports, functions: needed }, stage, () => 0);
  return new Map(
    kernels.map(({ exported, name, decided: { needsCopies, gain, work } }) => {
      return [exported, { functions: [...reachable(final.functions, [name]).values()], needsCopies, gain, work }];
    }),
  );
}

/** `reached` has the export's function first. Undefined leaves the export to its TypeScript body. */
function decide(
  exported: IrExport,
  reached: readonly IrFunction[],
  plansOf: (fn: IrFunction) => Estimated,
  written: IrProgram,
  stage: StageContext,
): Decided | undefined {
  const { source } = exported;
  const { name } = source;
  const target = stage.targets.webassembly;
  const report = reporter(stage, name);
  const complain = (entry: CatalogueEntry, { reason, span, hint, related }: Obstacle): undefined =>
    void stage.problems.push({ entry, details: { name, reason }, span, hint, related });

  const print = reached
    .flatMap(({ body }) => statementsIn(body))
    .find((statement) => statement.kind === "call" && statement.shows);
  if (print?.kind === "call") return complain(simdProblems.prints, showsValues(print));
  if (reached.some((fn) => exceedsLimits(fn, target))) return complain(simdProblems.noLanes, isTooLarge(source.span));
  const functions = reached.map(plansOf);
  for (const { facts, plans } of functions) reportVerdicts(facts, plans, report);
  const scratch = scratchOf(functions[0].facts, reached);

  const { shared, dependences, limits }: Sharing = source.parallel
    ? shareLoops(functions[0].facts, written.functions.get(name)!, scratch, reached, target)
    : { shared: new Map(), dependences: [], limits: [] };
  for (const obstacle of dependences) complain(simdProblems.dependentIterations, obstacle);
  for (const obstacle of limits) complain(simdProblems.oneThread, obstacle);
  for (const loop of shared.keys()) report("parallel", loop.span, "its iterations are shared among threads");
  if (dependences.length > 0) return undefined;

  const usesLanes = functions.some(({ plans }) => [...plans.values()].some((plan) => plan.kind !== "scalar"));
  const obstacle = shared.size === 0 ? whyNoLanes(exported, functions, target) : undefined;
  if (obstacle) complain(simdProblems.noLanes, obstacle);
  const { gain, work } = estimate(functions, target);
  const pays = LARGE_ARGUMENTS.some((argument) => evaluateEstimate(gain, () => argument) > target.savings.least);
  if (!usesLanes && shared.size === 0 && !pays) return undefined;
  const tasks = [...shared].flatMap(([loop, sharedLoop]) => {
    const plan = functions[0].plans.get(loop);
    const granule = plan?.kind === "lanes" ? (plan.narrow[0] ?? plan).widths[0] : 1;
    return isLoop(loop) ? [[loop.label, { ...sharedLoop, granule }] as const] : [];
  });
  return {
    entry: { reserved: scratch.reserved, shared: new Map(tasks) },
    needsCopies: scratch.mayFailLate,
    gain,
    work,
  };
}

/** A loop around one that threads share stays as it is. */
function recordPlans({ loops, entries }: ProgramPlan, plans: Estimated["plans"]): void {
  const shared = new Set([...entries.values()].flatMap((entry) => [...entry.shared.keys()]));
  for (const [loop, plan] of plans) {
    if (!isLoop(loop) || someStatement(loop.body, (inner) => isLoop(inner) && shared.has(inner.label))) continue;
    loops.set(loop.label, plan);
  }
}

function isCalled({ functions }: IrProgram, name: string): boolean {
  return [...functions.values()].some((fn) =>
    someStatement(fn.body, (call) => call.kind === "call" && call.callee === name),
  );
}

function exceedsLimits(fn: IrFunction, target: WebAssemblyTarget): boolean {
  const signature = Math.max(
    fn.parameters.length + fn.bufferParameters.length,
    fn.results.length + fn.bufferResults.length,
  );
  return signature > target.longestSignature || countStatements(fn.body) > target.mostStatements;
}
