/**
 * Picks the cheapest way to run each loop, innermost first: its iterations in lanes, the fields of one element in lanes,
 * or scalar around whatever its inner loops do.
 */
import type { For } from "../../analysis/loops.ts";
import { iterationTime, largest, LOOP_OVERHEAD, priceOf, sizeOf, sum, timeOf } from "../../analysis/cost.ts";
import {
  constantTrips,
  isLoop,
  isLoadOrStore,
  type Body,
  type IrFunction,
  type Loop,
  type Operand,
  type Statement,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { countStatements, placesIn, someStatement, statementsIn, type Place } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { isImported } from "../webassembly/expand-vectors.ts";
import { registersFor } from "../webassembly/registers.ts";
import { laneCost, packedCost, spillFactor } from "./cost/cost.ts";
import { variationOf } from "./divergence.ts";
import { factsOf, followsData, type FunctionFacts } from "./facts.ts";
import { lanesOf, type Lanes } from "./lanes.ts";
import { planNarrowLoops, type NarrowLoop } from "./narrow/plan-narrow.ts";
import { callsMath, carries, doesNotPay, uncounted, type Obstacle } from "./explain/obstacles.ts";
import type { Packing } from "./packs/pack.ts";
import { packingsOf } from "./packs/packs.ts";
import { tileRegisters } from "./cost/pressure.ts";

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
const PACKED_SIZE = 5000;

export function planLoops(facts: FunctionFacts, target: WebAssemblyTarget): Plans {
  const plans = new Map<Statement, LoopPlan>();
  for (const { statement, within } of placesIn(facts.fn.body).toReversed()) {
    const cold = [...within, statement].some((outer) => isLoop(outer) && outer.hints.cold);
    if (isLoop(statement) && !cold) plans.set(statement, planLoop(facts, statement, plans, target));
  }
  return plans;
}

/** What one iteration spends in the functions that it calls, when that is not in lanes. */
export function timeInCallees(facts: FunctionFacts, loop: Loop, target: WebAssemblyTarget): number {
  const inLoop = (inner: Loop): number => timeInCallees(facts, inner, target);
  return timeOf(loop.body, target.times, inLoop, (statement) => timeOfCallee(facts, statement, target));
}

function scalarTime(facts: FunctionFacts, body: Body, plans: Plans, target: WebAssemblyTarget): number {
  const own = (statement: Statement): number =>
    priceOf(statement, target.times) + timeOfCallee(facts, statement, target);
  return timeOf(body, target.times, (nested) => plans.get(nested)?.cost ?? 0, own);
}

/** A function that is being timed has an entry of 0, which ends a recursion. */
const calleeTimes = new WeakMap<IrFunction, number>();

function timeOfCallee({ functions }: FunctionFacts, statement: Statement, target: WebAssemblyTarget): number {
  const fn = statement.kind === "call" ? functions.get(statement.callee) : undefined;
  if (fn && !calleeTimes.has(fn)) {
    const facts = factsOf(fn, functions);
    calleeTimes.set(fn, 0).set(fn, scalarTime(facts, fn.body, planLoops(facts, target), target));
  }
  return (fn && calleeTimes.get(fn)) ?? 0;
}

function planLoop(facts: FunctionFacts, loop: Loop, inner: Plans, target: WebAssemblyTarget): LoopPlan {
  const cost = LOOP_OVERHEAD + scalarTime(facts, loop.body, inner, target);
  const lanes = loop.kind === "for" ? lanesOf(facts, loop, target) : uncounted(loop);
  const packings = countStatements(loop.body) <= PACKED_SIZE ? packingsOf(facts, loop, target) : [];
  const candidates: LoopPlan[] = [];
  for (const packing of packings)
    candidates.push({
      kind: "packs",
      packing,
      cost: packedCost(loop, packing, target) + timeInCallees(facts, loop, target),
    });
  if ("divergence" in lanes && loop.kind === "for" && !loop.hints.strips) {
    const plan = planLanes(facts, loop, lanes, target);
    candidates.push({ ...plan, cost: withEnds(loop, lanes, plan.cost, cost, target) });
  }
  const spilled = (plan: LoopPlan): number =>
    plan.cost * spillFactor(loop.body, plan.kind === "packs" ? widestPack(plan.packing) : 1, target);
  const [best] = candidates
    .filter((plan) => plan.cost < (gathers(facts, plan) ? target.worthGathering : target.worthwhile) * cost)
    .sort((a, b) => spilled(a) - spilled(b));
  return best ?? { kind: "scalar", cost, obstacle: "divergence" in lanes ? whyNotWorthwhile(loop, lanes) : lanes };
}

function planLanes(facts: FunctionFacts, loop: For, lanes: Lanes, target: WebAssemblyTarget): LoopPlan {
  const narrow = lanes.callees.size > 0 ? [] : planNarrowLoops(facts, loop, lanes, target);
  const widths = narrow.some(({ bounds }) => bounds.length === 0) ? [lanes.fewest] : widthsFor(lanes, target);
  const again = lanes.seeksRecords ? target.vectorTimes.rerunShare * iterationTime(loop, target.times) : 0;
  return { kind: "lanes", lanes, widths, narrow, cost: again + (narrow.at(-1)?.cost ?? laneCost(lanes, target)) };
}

/** A short loop, such as one along a fixed array, feels what lanes leave over and what is merged after them. */
function withEnds(loop: Loop, lanes: Lanes, inLanes: number, scalar: number, target: WebAssemblyTarget): number {
  const trips = constantTrips(loop);
  if (trips === undefined) return inLanes;
  return (
    inLanes + ((trips % lanes.fewest) * (scalar - inLanes) + lanes.reductions.length * target.vectorTimes.merge) / trips
  );
}

/** Whether the innermost loops of the lanes reach memory by indices that come from the data. */
function gathers(facts: FunctionFacts, plan: LoopPlan): boolean {
  if (plan.kind !== "lanes") return false;
  const { body, divergence, compactions } = plan.lanes;
  const places = placesIn(body);
  const depthOf = ({ within }: Place): number => within.filter(isLoop).length;
  const deepest = largest(places, depthOf);
  const isGathered = (index: Operand): boolean =>
    variationOf(divergence, index).kind === "varying" && followsData(facts, index);
  return places
    .filter(
      (place) => depthOf(place) === deepest && !compactions.some(({ statements }) => statements.has(place.statement)),
    )
    .some(({ statement }) => isLoadOrStore(statement) && statement.access.indices.some(isGathered));
}

function widestPack({ packs }: Packing): number {
  return largest([...packs.values()].flat(), ({ count }) => count);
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
  const loaded = mostLoadsInARow(lanes);
  // With no sum to push out to memory, a second vector saves Bun more than the loads that it spills cost V8.
  const held = (width: number): (Variable | Value)[] =>
    carried.size === 0 && width === 2 * fewest ? [] : [...carried, ...loaded];
  const registers = (width: number): number => sum(held(width), (variable) => registersFor(target, variable, width));
  const hasLoops = someStatement(lanes.body, isLoop);
  const fits = (width: number): boolean =>
    width <= Math.min(most, target.mostLanes) &&
    registers(width) <= target.carriedRegisters &&
    registers(width) + tileRegisters(lanes, width, target) <= target.usableRegisters &&
    (hasLoops
      ? (sizeOf(lanes.body) * width) / fewest <= target.widenedSize
      : laneCost(lanes, target) * width <= target.lightBody);
  const widths = [fewest];
  // Each width would need its own copy of a callee.
  if (lanes.callees.size > 0) return widths;
  while (fits(2 * widths[0])) widths.unshift(2 * widths[0]);
  // With no inner loop, what is left over is too little to be worth a loop of middle width.
  return hasLoops || widths.length < 3 ? widths : [widths[0], fewest];
}

/** V8 makes all the loads between two stores before any of their arithmetic, so each takes a register. */
function mostLoadsInARow({ body, groups }: Lanes): Value[] {
  if (someStatement(body, isLoop)) return [];
  const rows: Value[][] = [[]];
  for (const statement of body) {
    if (statement.kind === "store") rows.unshift([]);
    if (statement.kind === "load" && groups.has(statement)) rows[0].push(statement.result);
  }
  return rows.reduce((a, b) => (b.length > a.length ? b : a));
}

function whyNotWorthwhile(loop: Loop, lanes: Lanes): Obstacle {
  const imported = statementsIn(lanes.body).flatMap((statement) =>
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
