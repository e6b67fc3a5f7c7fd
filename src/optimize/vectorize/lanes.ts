/** Decides whether consecutive iterations of a loop may run side by side, and gathers what widening it needs. */
import type { For } from "../../analysis/loops.ts";
import { effectsOf } from "../../analysis/effects.ts";
import {
  constantTrips,
  isLoop,
  type Body,
  type IrType,
  type Label,
  type Statement,
  type Variable,
} from "../../ir/ir.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { placesIn, statementsIn, type Place } from "../../ir/walk.ts";
import { carriedBy, type OrderedSum, type Reduction } from "../../analysis/reductions.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { laneBytes, lanesPerRegister } from "../webassembly/registers.ts";
import { calleesOf, type Callee } from "./callees.ts";
import { collisionsIn, type Guard } from "./dependence.ts";
import { firstReachedAfter, type FunctionFacts } from "./facts.ts";
import { groupAccesses, type AccessGroup } from "./groups.ts";
import {
  allocates,
  carries,
  changesRecordLate,
  collides,
  leavesEarly,
  tooShort,
  type Obstacle,
} from "./explain/obstacles.ts";
import { withoutOrderedOutputs } from "./recurrences/compactions.ts";
import { resolveRecurrences, type Recurrences } from "./recurrences/recurrences.ts";
import { divergenceIn, variationOf, type Divergence } from "./divergence.ts";

/** What widening needs to know of the body of a loop, or of a function that the loop calls. */
export interface LaneBody extends Recurrences {
  /** An `exit` of `label` hands the iterations in flight back to the scalar loop. */
  readonly body: Body;
  readonly label: Label;
  readonly divergence: Divergence;
  readonly groups: ReadonlyMap<Statement, AccessGroup>;
  readonly callees: ReadonlyMap<Statement, Callee>;
  readonly orderedSums: readonly OrderedSum[];
  /** Checks and calls before any store. When one fails the scalar loop takes over, and so finds the first failure. */
  readonly replayed: ReadonlySet<Statement>;
}

export interface Lanes extends LaneBody {
  readonly guard: Guard;
  readonly reductions: readonly Reduction[];
  /** The lanes that fill one vector. */
  readonly fewest: number;
  /** The most iterations that may be in flight at once. */
  readonly most: number;
  /** Bytes in each lane of the mask of running lanes. */
  readonly maskBytes: number;
}

export function lanesOf(facts: FunctionFacts, loop: For, target: WebAssemblyTarget): Lanes | Obstacle {
  const written = withBareExits(loop.body, effectsOf(loop.body).exits, loop.label);
  const { body: resolved, ...recurrences } = resolveRecurrences(facts, loop, written);
  const { scans, compactions, seeksRecords } = recurrences;
  const body = seeksRecords ? withBareExits(resolved, new Set([loop.label]), loop.label) : resolved;
  const places = placesIn(body);
  for (const { statement } of places) if (statement.kind === "allocate") return allocates(statement);
  const carried = carriedBy(body);
  const isResolved = (variable: Variable): boolean =>
    [...scans, ...compactions].some((one) => one.variable === variable);
  const recurrence = carried.find(({ kind, variable }) => kind === "recurrence" && !isResolved(variable));
  if (recurrence?.kind === "recurrence") return carries(recurrence);
  const variables = carried.map(({ variable }) => variable);
  const divergence = divergenceIn(loop, body, variables);
  const clean = places.slice(
    0,
    firstReachedAfter(places, (statement) => statement.kind === "store"),
  );
  const replayed = new Set(
    clean.map((place) => place.statement).filter(({ kind }) => kind === "check" || kind === "call"),
  );
  const callees = calleesOf(facts, { body, divergence, replayed }, target);
  if ("reason" in callees) return callees;
  const lateExit = exitAfterEffect(places, loop.label, variables, callees);
  if (lateExit) return seeksRecords ? changesRecordLate(loop) : leavesEarly(lateExit.span);

  const types = varyingTypes({ body, divergence, callees });
  // Integers beside doubles would fill half a vector, which matters less where inner loops make each iteration long.
  const halves = types.has("f32") || (types.size > 1 && !places.some((place) => isLoop(place.statement)));
  const fewest = lanesPerRegister(target, { type: types.has("f64") && !halves ? "f64" : "i32" });
  const { collisions, guard } = collisionsIn(
    facts,
    { ...loop, body: withoutOrderedOutputs(body, compactions) },
    { mostLanes: target.mostLanes },
  );
  const tooNear = collisions.find(({ distance }) => (distance ?? 0) < fewest);
  if (tooNear) return collides(tooNear);
  const widest = seeksRecords || scans.length + compactions.length > 0 ? target.mostLanes : target.mostNarrowLanes;
  const most = collisions.reduce((least, { distance }) => Math.min(least, distance ?? 0), widest);
  const trips = constantTrips(loop) ?? Infinity;
  if (trips < (seeksRecords ? target.fewestForRecords : fewest)) return tooShort(loop);

  return {
    ...recurrences,
    body,
    label: loop.label,
    guard,
    divergence,
    groups: groupAccesses(facts, divergence, body, target),
    reductions: carried.filter((variable) => variable.kind === "reduction"),
    orderedSums: carried.filter((variable) => variable.kind === "ordered"),
    callees,
    replayed,
    fewest,
    most: Math.min(most, trips),
    maskBytes: laneBytes({ type: types.has("f64") && types.size === 1 ? "f64" : "bool" }),
  };
}

/** Lanes never run what leads straight out of the loop: the scalar loop does, once it has taken over. */
function withBareExits(body: Body, outside: ReadonlySet<Label>, own: Label): Body {
  if (outside.size === 0) return body;
  const last = body.at(-1);
  const leaves = last?.kind === "exit" && outside.has(last.label);
  const mayStay = (statement: Statement): boolean =>
    [...effectsOf([statement]).exits].some((label) => !outside.has(label));
  const kept = (leaves ? body.slice(0, body.findLastIndex(mayStay) + 1) : body).map((statement) =>
    changeBodies(statement, (inner) => withBareExits(inner, outside, own)),
  );
  return leaves ? [...kept, { ...last, label: own }] : kept;
}

/** Iterations can be handed back only while they have changed nothing, and have run no loop that might not end. */
function exitAfterEffect(
  places: readonly Place[],
  own: Label,
  carried: readonly Variable[],
  callees: LaneBody["callees"],
): Statement | undefined {
  const hasEffect = (statement: Statement): boolean =>
    statement.kind === "store" ||
    statement.kind === "loop" ||
    callees.get(statement)?.mayNotEnd === true ||
    (statement.kind === "set" && carried.includes(statement.variable));
  return places
    .slice(firstReachedAfter(places, hasEffect))
    .find(({ statement }) => statement.kind === "exit" && statement.label === own)?.statement;
}

function varyingTypes({ body, divergence, callees }: Pick<LaneBody, "body" | "divergence" | "callees">): Set<IrType> {
  const types = new Set([...new Set(callees.values())].flatMap(({ lanes }) => [...varyingTypes(lanes)]));
  for (const statement of statementsIn(body)) {
    if (statement.kind === "store") types.add(statement.value.type);
    if ("result" in statement && variationOf(divergence, statement.result).kind === "varying")
      types.add(statement.result.type);
  }
  types.delete("bool");
  return types;
}
