/**
 * Picks the cheapest way to run each loop, innermost first: its iterations in lanes, the fields of one element in lanes,
 * or scalar around whatever its inner loops do.
 */
import { iterationTime, LOOP_OVERHEAD, sizeOf, sum, timeOf } from "../../analysis/cost.ts";
import type { For } from "../../analysis/loops.ts";
import { isLoop, type Loop, type Statement, type Variable } from "../../ir/ir.ts";
import { countStatements, placesIn, someStatement } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { isImported } from "../webassembly/expand-vectors.ts";
import { registersFor } from "../webassembly/registers.ts";
import { laneCost, packedCost } from "./cost.ts";
import type { Facts } from "./facts.ts";
import { lanesOf, type Lanes } from "./lanes.ts";
import { planNarrowLoops, type NarrowLoop } from "./narrow/plan-narrow.ts";
import { callsMath, carries, doesNotPay, uncounted, type Obstacle } from "./obstacles.ts";
import { packingOf, type Packing } from "./packs.ts";

/** `cost` is that of one iteration. */
export type LoopPlan = { readonly cost: number } & (
  | {
      readonly kind: "lanes";
      readonly lanes: Lanes;
      /** How many iterations run at once, widest first. Each takes what the one before left, and a scalar loop the rest. */
      readonly widths: readonly number[];
      /** These run before those. */
      readonly narrow: readonly NarrowLoop[];
    }
  | { readonly kind: "packs"; readonly packing: Packing }
  | { readonly kind: "scalar"; readonly obstacle: Obstacle }
);

/** Cold loops, and all within them, have no plan. */
export type Plans = ReadonlyMap<Statement, LoopPlan>;

/** The search for packs takes quadratic time, so larger bodies are left alone. */
const PACKED_SIZE = 2000;

export function planLoops(facts: Facts, target: WebAssemblyTarget): Plans {
  const plans = new Map<Statement, LoopPlan>();
  for (const { statement, within } of placesIn(facts.fn.body).toReversed()) {
    const cold = [...within, statement].some((outer) => isLoop(outer) && outer.hints.cold);
    if (isLoop(statement) && !cold) plans.set(statement, planLoop(facts, statement, plans, target));
  }
  return plans;
}

function planLoop(facts: Facts, loop: Loop, inner: Plans, target: WebAssemblyTarget): LoopPlan {
  const cost = LOOP_OVERHEAD + timeOf(loop.body, target.times, (nested) => inner.get(nested)?.cost ?? 0);
  const lanes = loop.kind === "for" ? lanesOf(facts, loop, target) : uncounted(loop);
  const packing = countStatements(loop.body) <= PACKED_SIZE ? packingOf(facts, loop.body, target) : undefined;
  const candidates: LoopPlan[] = [];
  if (packing) candidates.push({ kind: "packs", packing, cost: packedCost(loop, packing, target) });
  if ("divergence" in lanes && loop.kind === "for" && !loop.hints.strips)
    candidates.push(planLanes(facts, loop, lanes, target));
  const [best] = candidates.filter((plan) => plan.cost < target.worthwhile * cost).sort((a, b) => a.cost - b.cost);
  return best ?? { kind: "scalar", cost, obstacle: "divergence" in lanes ? whyNotWorthwhile(loop, lanes) : lanes };
}

function planLanes(facts: Facts, loop: For, lanes: Lanes, target: WebAssemblyTarget): LoopPlan {
  const narrow = planNarrowLoops(facts, loop, lanes, target);
  const widths = narrow.some(({ guard }) => !guard) ? [lanes.fewest] : widthsFor(lanes, target);
  const again = lanes.resumes ? target.vectorTimes.rerunShare * iterationTime(loop, target.times) : 0;
  return { kind: "lanes", lanes, widths, narrow, cost: again + (narrow.at(-1)?.cost ?? laneCost(lanes, target)) };
}

/** A value carried round a loop makes each iteration wait for the last, so several vectors of it are kept in flight. */
function widthsFor(lanes: Lanes, target: WebAssemblyTarget): number[] {
  const { fewest, most, divergence } = lanes;
  const carried = new Set<Variable>(lanes.reductions.map(({ variable }) => variable));
  for (const { statement, within } of placesIn(lanes.body)) {
    if (statement.kind === "set" && within.some(isLoop) && divergence.varying.has(statement.variable)) {
      carried.add(statement.variable);
    }
  }
  const registers = (width: number): number => sum([...carried], (variable) => registersFor(target, variable, width));
  const hasLoops = someStatement(lanes.body, isLoop);
  const fits = (width: number): boolean =>
    width <= Math.min(most, target.mostLanes) &&
    registers(width) <= target.carriedRegisters &&
    (hasLoops
      ? (sizeOf(lanes.body) * width) / fewest <= target.widenedSize
      : laneCost(lanes, target) * width <= target.lightBody);
  const widths = [fewest];
  while (fits(2 * widths[0])) widths.unshift(2 * widths[0]);
  // With no inner loop, what is left over is too little to be worth a loop of middle width.
  return hasLoops || widths.length < 3 ? widths : [widths[0], fewest];
}

function whyNotWorthwhile(loop: Loop, lanes: Lanes): Obstacle {
  const imported = placesIn(lanes.body).flatMap(({ statement }) =>
    statement.kind === "compute" && isImported(statement) ? [statement] : [],
  );
  if (imported.length > 0) return callsMath(imported[0]);
  if (lanes.orderedSums.length > 0) return carries(lanes.orderedSums[0]);
  const affine = [...lanes.groups.values()].filter(({ step }) => step !== undefined);
  const accesses = affine.map(({ members }) => members[0].statement.access);
  return doesNotPay(
    loop,
    accesses.filter(({ stride }) => stride > 1).map(({ buffer }) => buffer),
  );
}
