/** Decides which loops of a `@parallel` export are shared among threads: the outermost ones, if they are independent. */
import type { For } from "../../analysis/loops.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { iterationTime, tripsOf } from "../../analysis/cost.ts";
import { recomputer } from "../../ir/recompute.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { keyOfSpan } from "../../../grammar/source.ts";
import { Builder } from "../../ir/builder.ts";
import {
  constantTrips,
  FALSE,
  isLoop,
  type IrBuffer,
  type IrFunction,
  type Loop,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { buffersBegunBy, placesIn, someStatement, statementsIn } from "../../ir/walk.ts";
import { carriedBy, type Reduction } from "../../analysis/reductions.ts";
import { collisionsIn, type Guard } from "./dependence.ts";
import { factsOf, type FunctionFacts } from "./facts.ts";
import {
  carries,
  collides,
  leavesEarly,
  needsOwnMemory,
  passesOn,
  uncounted,
  type Obstacle,
} from "./explain/obstacles.ts";
import { allocatesUnreserved, type Scratch } from "./scratch.ts";

export interface SharedLoop {
  readonly reductions: readonly Reduction[];
  readonly guard: Guard;
}

export interface Sharing {
  readonly shared: ReadonlyMap<Statement, SharedLoop>;
  /** Why iterations of an outer loop depend on each other. */
  readonly dependences: readonly Obstacle[];
  /** Why an independent loop stays on one thread all the same. */
  readonly limits: readonly Obstacle[];
}

/** `written` is the function before it was optimized. */
export function shareLoops(
  facts: FunctionFacts,
  written: IrFunction,
  scratch: Scratch,
  functions: readonly IrFunction[],
  target: WebAssemblyTarget,
): Sharing {
  const shared = new Map<Statement, SharedLoop>();
  const dependences: Obstacle[] = [];
  const limits: Obstacle[] = [];
  const setUp: Obstacle[] = [];
  /** The loops that the calling thread runs, around any that it shares. */
  const inOrder = new Set<Statement>();
  const runsOnCaller = (outer: Loop): boolean => !outer.hints.cold && (inOrder.has(outer) || isSeenThrough(outer));
  for (const { statement, within } of placesIn(facts.fn.body)) {
    if (!isLoop(statement) || statement.hints.cold || isSeenThrough(statement)) continue;
    if (!within.filter(isLoop).every(runsOnCaller)) continue;
    const verdict =
      statement.kind === "for" ? independenceOf(facts, written, statement, functions) : uncounted(statement);
    if ("reason" in verdict && (statement.kind === "loop" || isWrittenAsWhile(written, statement))) {
      inOrder.add(statement);
      setUp.push(verdict);
      continue;
    }
    const isFixed = !someStatement([statement], (inner) => isLoop(inner) && constantTrips(inner) === undefined);
    const isSetUp = isFixed && tripsOf(statement) * iterationTime(statement, target.times) < target.worthSharing;
    if ("reason" in verdict) (isSetUp ? setUp : dependences).push(verdict);
    else if (someStatement(statement.body, (inner) => allocatesUnreserved(inner, scratch.reserved, functions))) {
      limits.push(needsOwnMemory(statement));
    } else if (!isSetUp) shared.set(statement, verdict);
  }
  // What only sets things up is to blame where there is no other loop.
  const hasOthers = shared.size + limits.length + dependences.length > 0;
  return { shared, dependences: hasOthers ? dependences : setUp, limits };
}

/** The optimizer makes a `for` of a `while` that it can count, such as one of time steps around other loops. */
function isWrittenAsWhile(written: IrFunction, { span, body }: Loop): boolean {
  return (
    someStatement(body, isLoop) &&
    someStatement(written.body, (other) => other.kind === "loop" && keyOfSpan(other.span) === keyOfSpan(span))
  );
}

/** A loop of two rounds around others, such as the one that visits both borders, has too few iterations to share. */
function isSeenThrough(loop: Loop): boolean {
  return (constantTrips(loop) ?? Infinity) <= 2 && someStatement(loop.body, isLoop);
}

function independenceOf(
  facts: FunctionFacts,
  written: IrFunction,
  loop: For,
  functions: readonly IrFunction[],
): SharedLoop | Obstacle {
  const statements = statementsIn(loop.body);
  const escapes = effectsOf(loop.body).exits;
  const exit = statements.find((statement) => statement.kind === "exit" && escapes.has(statement.label));
  if (exit) return leavesEarly(exit.span);
  const found = collisionsIn(facts, loop, "threads");
  const guard = found.collisions.length === 0 ? found.guard : guardAsWritten(written, loop);
  if (!guard) return collides(found.collisions[0]);
  const hidden = hiddenAccess(statements, functions);
  if (hidden) return hidden;
  const carried = carriedBy(loop.body);
  const inOrder = carried.find((variable) => variable.kind !== "reduction");
  if (inOrder) return carries(inOrder);
  return { guard, reductions: carried.filter((variable) => variable.kind === "reduction") };
}

/**
 * Splitting an inner loop at its borders hides its range from the dependence test, and changes no access. So the loop may
 * be proven from how it was written, unless the optimizer could have unrolled it or moved its buffers.
 */
function guardAsWritten(written: IrFunction, { span }: For): Guard | undefined {
  const facts = factsOf(written);
  const originals = placesIn(written.body).flatMap(({ statement, within }) => {
    const isSame = (other: Statement): boolean => other.kind === "for" && keyOfSpan(other.span) === keyOfSpan(span);
    return statement.kind === "for" && isSame(statement) && !within.some(isSame) ? [statement] : [];
  });
  const build = new Builder({ span });
  const conditions = [];
  for (const loop of originals) {
    const isOpaque = someStatement(loop.body, (inner) => inner.kind === "allocate" || inner.kind === "call");
    if (isOpaque || constantTrips(loop) !== undefined) return undefined;
    const { collisions, guard } = collisionsIn(facts, loop, "threads");
    if (collisions.length > 0) return undefined;
    // The optimized function has the same parameters, and perhaps no other value.
    const { definitions, isKnownOnEntry } = factsOf({ ...written, body: [...written.body, ...guard.statements] });
    conditions.push(isKnownOnEntry(guard.condition) ? recomputer(build, definitions)(guard.condition) : FALSE);
  }
  const condition = build.all(conditions);
  return originals.length > 0 ? { statements: build.statements, condition } : undefined;
}

/** The dependence test does not look into calls, so none may be given a shared buffer that anything writes. */
function hiddenAccess(statements: readonly Statement[], functions: readonly IrFunction[]): Obstacle | undefined {
  const own = new Set<IrBuffer>();
  const written = new Set<IrBuffer>();
  const calls: StatementOf<"call">[] = [];
  for (const statement of statements) {
    for (const buffer of buffersBegunBy(statement)) own.add(buffer);
    if (statement.kind === "store") written.add(statement.access.buffer);
    if (statement.kind !== "call") continue;
    calls.push(statement);

    const callee = functions.find((fn) => fn.name === statement.callee);
    callee?.bufferParameters.forEach(({ role }, place) => {
      if (role === "mutable") written.add(statement.bufferParameters[place]);
    });
  }
  for (const call of calls) {
    const buffer = call.bufferParameters.find((passed) => written.has(passed) && !own.has(passed));
    if (buffer) return passesOn(call, buffer);
  }
  return undefined;
}
