/** What loops cost in lanes, in the unit of `analysis/cost.ts`. An operation on one register counts as one on a scalar. */
import { BYTES, widened } from "../../../typed/types.ts";
import { largest, LOOP_OVERHEAD, priceOf, sum, timeOf, tripsOf } from "../../../analysis/cost.ts";
import { isLoop, storedScalar, type Body, type Loop, type Operand, type Statement } from "../../../ir/ir.ts";
import { isInteger } from "../../../ir/primitives.ts";
import { definitionsIn, type Compute } from "../../../ir/definitions.ts";
import { bodiesOf, operandsOf, resultsOf, statementsIn } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { isImported } from "../../webassembly/expand-vectors.ts";
import { registersFor } from "../../webassembly/registers.ts";
import { isDense, type AccessGroup } from "../groups.ts";
import type { LaneBody, Lanes } from "../lanes.ts";
import { inputsOf, loadedCount, membersOf, type Pack, type Packing } from "../packs/pack.ts";
import { isUniform, splitsLanes, variationOf } from "../divergence.ts";

/** One iteration whose fields are packed. */
export function packedCost(loop: Loop, packing: Packing, target: WebAssemblyTarget): number {
  const own = (statement: Statement): number =>
    (packing.dropped.has(statement) ? 0 : priceOf(statement, target.times)) +
    ("result" in statement && packing.extracted.has(statement.result) ? target.vectorTimes.laneMove / 2 : 0) +
    sum(packing.packs.get(statement) ?? [], (pack) => packCost(pack, packing, target));
  const cost = LOOP_OVERHEAD + timeOf(loop.body, target.times, (inner) => packedCost(inner, packing, target), own);
  // A vector that is carried round makes each iteration wait for the last.
  return Math.max(cost, packing.carried.size > 0 ? target.vectorTimes.orderedAddition : 0);
}

function packCost(pack: Pack, packing: Packing, target: WebAssemblyTarget): number {
  const times = target.vectorTimes;
  const assembly = sum(inputsOf(pack), (input) => {
    if (input.kind !== "scalars" || input.isInvariant) return 0;
    if (membersOf(packing, input.operands)) return times.splat;
    return new Set(input.operands).size === 1 ? times.splat : times.laneMove * input.count;
  });
  if (pack.kind === "compute") return assembly + vectorCost(pack.like, pack.count, target);
  if (!("access" in pack)) return assembly;
  const count = pack.kind === "load" ? loadedCount(pack) : pack.count;
  const isOnePiece = Number.isInteger(Math.log2(count));
  return assembly + (isOnePiece ? times.access : times.splitAccess) * registersFor(target, pack, count);
}

function vectorCost(statement: Compute, lanes: number, target: WebAssemblyTarget): number {
  if (isImported(statement)) return lanes * (priceOf(statement, target.times) + target.vectorTimes.laneCall);
  const { operation, operands, result } = statement;
  if (operation === "quotient" || operation === "remainder") {
    return (
      (isInteger(result.type) ? target.vectorTimes.integerDivision : priceOf(statement, target.times)) *
      registersFor(target, { type: "f64" }, lanes)
    );
  }
  const vectors = Math.max(...[result, ...operands].map((typed) => registersFor(target, typed, lanes)));
  return vectors * priceOf(statement, target.times);
}

/** One iteration, when the fewest lanes run side by side. `prices` has what some statements cost it instead. */
export function laneCost(
  lanes: LaneBody & Pick<Lanes, "fewest">,
  target: WebAssemblyTarget,
  prices?: ReadonlyMap<Statement, number>,
): number {
  const { divergence, fewest } = lanes;
  const times = target.vectorTimes;
  const cost = (body: Body): number => sum(body, statementCost);

  function statementCost(statement: Statement): number {
    if (prices?.has(statement)) return prices.get(statement)! * fewest;
    if (lanes.scans.some(({ get }) => get === statement)) return times.scan;
    const compaction = lanes.compactions.find(({ statements }) => statements.has(statement));
    if (compaction) return statement.kind === "store" ? times.laneMove * fewest : 0;
    const group = lanes.groups.get(statement);
    if (group) return group.members[0].statement === statement ? groupCost(group, fewest, target) : 0;
    const callee = lanes.callees.get(statement);
    if (callee) return priceOf(statement, target.times) + fewest * calleeCost(callee.lanes, fewest, target);
    if (isLoop(statement)) {
      // Lanes that leave early wait for the last.
      const waiting = divergence.divergent.has(statement.label) ? times.waiting : 1;
      return statement.hints.cold ? 0 : waiting * tripsOf(statement) * (LOOP_OVERHEAD + cost(statement.body));
    }
    if (statement.kind === "compute" && variationOf(divergence, statement.result).kind === "varying") {
      return vectorCost(statement, fewest, target);
    }
    if (statement.kind === "set") {
      return divergence.blended.has(statement) ? times.blend * registersFor(target, statement.variable, fewest) : 0;
    }
    if (statement.kind === "check" && !isUniform(divergence, statement.condition)) return times.check;
    return (
      priceOf(statement, target.times) + (splitsLanes(divergence, statement) ? sum : largest)(bodiesOf(statement), cost)
    );
  }
  return (LOOP_OVERHEAD + cost(lanes.body)) / fewest + (lanes.orderedSums.length > 0 ? times.orderedAddition : 0);
}

/** Each is worked out once, since a chain of functions that each call the next twice would otherwise take very long. */
const calleeCosts = new WeakMap<LaneBody, Map<number, number>>();

function calleeCost(lanes: LaneBody, fewest: number, target: WebAssemblyTarget): number {
  const known = calleeCosts.get(lanes) ?? new Map<number, number>();
  if (!known.has(fewest)) calleeCosts.set(lanes, known.set(fewest, laneCost({ ...lanes, fewest }, target)));
  return known.get(fewest)!;
}

/** How much longer a body takes for the values that do not fit the registers, when `together` of them share one. */
export function spillFactor(body: Body, together: number, target: WebAssemblyTarget): number {
  const statements = statementsIn(body);
  const own = definitionsIn(body);
  const live = new Set<Operand>();
  let most = 0;
  for (const statement of statements.toReversed()) {
    for (const result of resultsOf(statement)) live.delete(result);
    for (const operand of operandsOf(statement)) if (own.has(operand)) live.add(operand);
    most = Math.max(most, live.size / together);
  }
  return 1 + target.vectorTimes.spill * Math.max(0, 1 - target.registers / most);
}

function groupCost(group: AccessGroup, lanes: number, target: WebAssemblyTarget): number {
  const { members, step } = group;
  const { kind, access } = members[0].statement;
  const bytes = BYTES[storedScalar(access)];
  const vectors = registersFor(target, { type: widened(storedScalar(access)) }, lanes);
  const times = target.vectorTimes;
  if (step === 1) return vectors * (bytes < BYTES.i32 ? times.narrowAccess : times.access);
  const shuffles = (bytes === BYTES.i32 ? times.wordShuffle : times.shuffle) * members.length * vectors;
  if (isDense(group, target)) return Math.ceil((Math.abs(step ?? 0) * bytes * lanes) / target.vectorBytes) + shuffles;
  const addresses = step === undefined ? times.laneAddress * lanes : 1;
  if (kind === "store" || members.length === 1) return addresses + times.laneMove * lanes * members.length;
  // Less than a word is loaded into a lane, and then needs a swizzle of its own.
  const inserts = members.length * bytes < BYTES.i32 ? (2 * times.laneMove + times.shuffle) * lanes : 0;
  return addresses + inserts + Math.ceil((members.length * bytes) / target.vectorBytes) * lanes + shuffles;
}
