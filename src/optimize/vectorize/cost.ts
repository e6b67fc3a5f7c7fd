/** The cost model. Its unit is one simple instruction, scalar or vector, of which a processor runs several a cycle. */
import type { Body, Statement, StatementOf } from "../../ir/ir.ts";
import { isInteger, NARROWED } from "../../ir/primitives.ts";
import { bodiesOf } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { isImported, needsVector } from "../webassembly/expand-vectors.ts";
import { registersFor } from "../webassembly/registers.ts";
import { bytesOf } from "./addresses.ts";
import { isLoop, literalTrips, type Loop } from "./facts.ts";
import { isDense, type AccessGroup } from "./groups.ts";
import type { Lanes } from "./lanes.ts";
import { loadedCount, type Pack, type Packing } from "./packs.ts";
import { isUniform, splitsLanes, formOf } from "./divergence.ts";

type Compute = StatementOf<"compute">;

export const LOOP_OVERHEAD = 2;
/** One float addition that waits for the one before. */
const ADD_LATENCY = 8;
const MATH_CALL = 100;
const POLYNOMIAL = 36;
const BRANCH = 3;
const CALL = 30;
/** What a loop is taken to run when nothing says. */
export const USUAL_TRIPS = { for: 64, loop: 8 } as const;

export function tripsOf(loop: Loop): number {
  return literalTrips(loop) ?? USUAL_TRIPS[loop.kind];
}

/** What a statement itself costs in scalar code, its bodies aside. */
export function ownCost(statement: Statement): number {
  switch (statement.kind) {
    case "compute":
      return isImported(statement) ? MATH_CALL : operationCost(statement);
    case "load":
    case "store":
      return 1.5;
    case "check":
      return 1;
    case "if":
    case "switch":
      return BRANCH;
    case "call":
    case "allocate":
      return CALL;
    default:
      return 0;
  }
}

function operationCost(statement: Compute): number {
  const { operation, operands, result } = statement;
  if (needsVector(statement)) return POLYNOMIAL;
  if (operation === "divide") return result.type === "f32" ? 8 : 12;
  if (operation === "sqrt") return result.type === "f32" ? 12 : 20;
  if (operation === "quotient" || operation === "remainder") return operands[1].kind === "literal" ? 5 : 16;
  if (operation in NARROWED) return 4;
  if (operation === "convert") return isInteger(result.type) === isInteger(operands[0].type) ? 0.5 : 2;
  return operation === "select" || operation === "min" || operation === "max" ? 2 : 1;
}

/**
 * One run of a body. `iteration` prices one iteration of an inner loop. A test counts as its costliest branch: if that is
 * taken only at times, scalar code pays for guessing wrong, and if it is never taken, lanes skip it too.
 */
export function bodyCost(body: Body, iteration: (loop: Loop) => number, own = ownCost): number {
  return sum(body, (statement) => {
    if (isLoop(statement)) return statement.hints.cold ? 0 : tripsOf(statement) * iteration(statement);
    return own(statement) + largest(bodiesOf(statement), (branch) => bodyCost(branch, iteration, own));
  });
}

/** One iteration with no lanes at any depth. */
export function scalarCost(loop: Loop): number {
  return LOOP_OVERHEAD + bodyCost(loop.body, scalarCost);
}

/** One iteration whose fields are packed. */
export function packedCost(loop: Loop, packing: Packing, target: WebAssemblyTarget): number {
  const own = (statement: Statement): number =>
    (packing.dropped.has(statement) ? 0 : ownCost(statement)) +
    sum(packing.packs.get(statement) ?? [], (pack) => packCost(pack, target));
  return LOOP_OVERHEAD + bodyCost(loop.body, (inner) => packedCost(inner, packing, target), own);
}

function packCost(pack: Pack, target: WebAssemblyTarget): number {
  const inputs = pack.kind === "compute" ? pack.operands : "value" in pack ? [pack.value] : [];
  const assembly = sum(inputs, (input) => {
    if (input.kind !== "scalars" || input.operands.every((operand) => operand.kind === "literal")) return 0;
    return new Set(input.operands).size === 1 ? 0.25 : 1.5 * input.count;
  });
  if (pack.kind === "compute") return assembly + vectorCost(pack.like, pack.count, target);
  const count = pack.kind === "load" ? loadedCount(pack) : pack.count;
  return assembly + ("access" in pack ? (count === 3 ? 3 : 1.5) * registersFor(target, pack, count) : 0);
}

function vectorCost(statement: Compute, lanes: number, target: WebAssemblyTarget): number {
  if (isImported(statement)) return lanes * (MATH_CALL + 4);
  const { operation, operands, result } = statement;
  if (operation === "quotient" || operation === "remainder") {
    return (isInteger(result.type) ? 16 : POLYNOMIAL) * registersFor(target, { type: "f64" }, lanes);
  }
  const vectors = Math.max(...[result, ...operands].map((typed) => registersFor(target, typed, lanes)));
  return vectors * operationCost(statement);
}

/** One iteration, when the fewest lanes run side by side. */
export function laneCost(lanes: Lanes, target: WebAssemblyTarget): number {
  const { divergence, fewest } = lanes;
  const cost = (body: Body): number => sum(body, statementCost);

  function statementCost(statement: Statement): number {
    const group = lanes.groups.get(statement);
    if (group) return group.members[0].statement === statement ? groupCost(group, fewest, target) : 0;
    if (isLoop(statement)) {
      // Lanes that leave early wait for the last.
      const waiting = divergence.divergent.has(statement.label) ? 1.25 : 1;
      return statement.hints.cold ? 0 : waiting * tripsOf(statement) * (LOOP_OVERHEAD + cost(statement.body));
    }
    if (statement.kind === "compute" && formOf(divergence, statement.result).kind === "varying") {
      return vectorCost(statement, fewest, target);
    }
    if (statement.kind === "set") {
      return divergence.blended.has(statement) ? 2 * registersFor(target, statement.variable, fewest) : 0;
    }
    if (statement.kind === "check" && !isUniform(divergence, statement.condition)) return 2;
    return ownCost(statement) + (splitsLanes(divergence, statement) ? sum : largest)(bodiesOf(statement), cost);
  }
  return (LOOP_OVERHEAD + cost(lanes.body)) / fewest + (lanes.orderedSums.length > 0 ? ADD_LATENCY : 0);
}

function groupCost(group: AccessGroup, lanes: number, target: WebAssemblyTarget): number {
  const { members, step } = group;
  const { kind, access } = members[0].statement;
  const bytes = bytesOf(access.buffer);
  const vectors = Math.ceil((lanes * Math.max(bytes, 4)) / target.vectorBytes);
  if (step === 1) return vectors * (bytes < 4 ? 2.5 : 1.5);
  const shuffles = (bytes === 4 ? 2.5 : 1.5) * members.length * vectors;
  if (isDense(group, target)) return Math.ceil((Math.abs(step ?? 0) * bytes * lanes) / target.vectorBytes) + shuffles;
  const addresses = step === undefined ? 2 * lanes : 1;
  if (kind === "store" || members.length === 1) return addresses + 1.5 * lanes * members.length;
  return addresses + Math.ceil((members.length * bytes) / target.vectorBytes) * lanes + shuffles;
}

export function sum<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((total, item) => total + amount(item), 0);
}

function largest<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((most, item) => Math.max(most, amount(item)), 0);
}
