/** Decides, for each `@simd` export, which loops run in lanes and which are shared among threads. */
import { simdProblems } from "../../diagnostics/catalogue/simd.ts";
import type { CatalogueEntry } from "../../diagnostics/problem.ts";
import type { IrExport, IrFunction, IrProgram } from "../../ir/ir.ts";
import { countStatements, walk } from "../../ir/walk.ts";
import type { Report } from "../../report.ts";
import type { StageContext } from "../../stage.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { estimate, type Estimate } from "./estimate.ts";
import { factsOf, type Facts } from "./facts.ts";
import { lower } from "./lower.ts";
import { hasNoLoop, isTooLarge, type Obstacle } from "./obstacles.ts";
import { shareLoops, type Sharing } from "./parallel.ts";
import { planLoops, type Plans } from "./plan.ts";
import { scratchOf, type Scratch } from "./scratch.ts";
import { mainObstacle, reportVerdicts } from "./verdicts.ts";

/** By export name. An export that is missing runs its TypeScript body alone. */
export type SimdProgram = ReadonlyMap<string, SimdKernel>;

export interface SimdKernel {
  /** The export's function, then all that it calls. */
  readonly functions: readonly PlannedFunction[];
  readonly scratch: Scratch;
  /** The export's loops that threads share. */
  readonly shared: Sharing["shared"];
  /** What a call saves over the TypeScript body, and what it still costs. */
  readonly gain: Estimate;
  readonly work: Estimate;
}

export interface PlannedFunction {
  readonly facts: Facts;
  readonly plans: Plans;
}

/** `written` is the program before it was optimized. */
export function vectorize(program: IrProgram, written: IrProgram, context: StageContext): SimdProgram {
  const kernels = new Map<string, SimdKernel>();
  for (const exported of program.exports.filter(({ source }) => source.simd)) {
    const kernel = kernelOf(program, written, exported, context);
    if (kernel) kernels.set(exported.source.name, kernel);
  }
  return kernels;
}

function kernelOf(
  program: IrProgram,
  written: IrProgram,
  { source }: IrExport,
  context: StageContext,
): SimdKernel | undefined {
  const { name } = source;
  const report: Report = (kind, span, message) => context.notes.push({ function: name, kind, span, message });
  const complain = (entry: CatalogueEntry, { reason, ...place }: Obstacle): undefined =>
    void context.problems.push({ entry, details: { name, reason }, ...place });

  const lowered = reachedFrom(program, name).map(lower);
  if (lowered.some((fn) => exceedsLimits(fn, context.targets.webassembly)))
    return complain(simdProblems.noLanes, isTooLarge(source.span));
  const functions = lowered.map(factsOf).map((facts) => ({ facts, plans: planLoops(facts) }));
  for (const { facts, plans } of functions) reportVerdicts(facts, plans, report);
  const scratch = scratchOf(functions[0].facts, lowered);

  const { shared, dependences, limits } = source.parallel
    ? shareLoops(functions[0].facts, written.functions.get(name)!, scratch, lowered)
    : { shared: new Map(), dependences: [], limits: [] };
  for (const obstacle of dependences) complain(simdProblems.dependentIterations, obstacle);
  for (const obstacle of limits) complain(simdProblems.oneThread, obstacle);
  for (const loop of shared.keys()) report("parallel", loop.span, "its iterations are shared among threads");
  if (dependences.length > 0) return undefined;

  const usesLanes = functions.some(({ plans }) => [...plans.values()].some((plan) => plan.kind !== "scalar"));
  if (usesLanes || shared.size > 0) return { functions, scratch, shared, ...estimate(functions) };
  const [obstacle] = functions.flatMap(({ facts, plans }) => mainObstacle(facts, plans) ?? []);
  return complain(simdProblems.noLanes, obstacle ?? hasNoLoop(source.span));
}

function reachedFrom(program: IrProgram, name: string): IrFunction[] {
  const names = new Set([name]);
  const functions: IrFunction[] = [];
  for (const next of names) {
    const fn = program.functions.get(next)!;
    functions.push(fn);
    walk(fn.body, (statement) => statement.kind === "call" && names.add(statement.callee));
  }
  return functions;
}

function exceedsLimits(fn: IrFunction, target: WebAssemblyTarget): boolean {
  const signature = Math.max(
    fn.parameters.length + fn.bufferParameters.length,
    fn.results.length + fn.bufferResults.length,
  );
  return signature > target.longestSignature || countStatements(fn.body) > target.mostStatements;
}
