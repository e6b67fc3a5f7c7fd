/** How many iterations to jam. They gain by doing shared work once, and by not waiting for each other's sums. */
import { largest, LOOP_OVERHEAD, priceOf, sizeOf, sum, tripsOf } from "../../../analysis/cost.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import { invarianceIn } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import { isLoop, type Body, type Loop, type Statement } from "../../../ir/ir.ts";
import { bodiesOf, operandsOf, statementsIn } from "../../../ir/walk.ts";
import { isFloat } from "../../../typed/types.ts";
import { isOneBehind } from "../indices.ts";
import { latencyOf } from "../latency.ts";
import { hasLanes, holdsLoop, isRarelyRun, type NestContext } from "../nest.ts";
import { innermostOf, type JamShape } from "./shape.ts";

/** The largest group that fits the registers, if it is worth its code. */
export function groupSizeFor(shape: JamShape, facts: Facts, context: NestContext): number | undefined {
  const { jamming, registers, worthwhile } = context.target;
  const innermost = innermostOf(shape);
  const size = largest(innermost, ({ body }) => sizeOf(body));
  if (innermost.length === 0 || size > jamming.byTwo) return undefined;
  const held = largest(innermost, (loop) => floatsHeldIn(loop, shape));
  // With lanes around the innermost loop, the registers do more good holding several vectors of each sum.
  const isInLanes = [...shape.joined].some(
    (loop) => isLoop(loop) && holdsLoop(loop.body) && hasLanes(loop, facts, context),
  );
  // Of joined `while` loops, all but the first to end go on alone.
  const hasWhile = innermost.some(({ kind }) => kind === "loop");
  if (hasWhile && innermost.length > 1) return undefined;
  const counts = size <= jamming.byFour && !isInLanes && !hasWhile ? [4, 2] : [2];
  const count = counts.find((each) => each * held <= registers);
  if (!count) return undefined;
  const timeFor = createTimer(shape, facts, context);
  return timeFor(count) < worthwhile * timeFor(1) ? count : undefined;
}

/** The registers that one iteration of the outer loop takes up all through an inner loop. */
function floatsHeldIn(inner: Loop, { isShared }: JamShape): number {
  const isInvariant = invarianceIn(inner);
  const operands = statementsIn(inner.body).flatMap((statement) => operandsOf(statement));
  const own = operands.filter((operand) => isInvariant(operand) && !isShared(operand));
  return [...new Set(own), ...effectsOf(inner.body).sets].filter(({ type }) => isFloat(type)).length;
}

/** Gives the time for one iteration of the outer loop, when `count` of them run together. */
function createTimer(shape: JamShape, facts: Facts, { target, lanesOf }: NestContext): (count: number) => number {
  const latencies = new Map<Loop, number>();

  function bodyTime(body: Body, count: number, isInLanes: boolean): number {
    return sum(body, (statement) => {
      const together = shape.joined.has(statement) ? count : 1;
      if (isLoop(statement)) return loopTime(statement, together, isInLanes);
      const isSaved = isDoneOnce(statement, shape) || (count > 2 && isReadByNeighbour(statement, body, shape, facts));
      const own = priceOf(statement, target.times) / (isSaved ? count : 1);
      return own + largest(bodiesOf(statement), (arm) => bodyTime(arm, together, isInLanes));
    });
  }

  function loopTime(loop: Loop, count: number, isInLanes: boolean): number {
    if (isRarelyRun(loop)) return 0;
    const lanes = isInLanes ? 1 : lanesOf(facts.fn, loop);
    const work = bodyTime(loop.body, count, isInLanes || lanes > 1) / lanes;
    // The vectorizer keeps enough vectors in flight by itself.
    if (isInLanes || lanes > 1 || holdsLoop(loop.body)) return tripsOf(loop) * work;
    if (!latencies.has(loop)) latencies.set(loop, latencyOf(loop, facts, target));
    const latency = latencies.get(loop)!;
    // A loop that waits for nothing can save its overhead by being unrolled itself.
    return tripsOf(loop) * Math.max(work + LOOP_OVERHEAD / (latency > 0 ? count : 1), latency / count);
  }

  return (count) => bodyTime(shape.loop.body, count, false);
}

/** An element that all of a group update is loaded by the first, and stored by the last. */
function isDoneOnce(statement: Statement, { isShared }: JamShape): boolean {
  if (statement.kind === "compute") return isShared(statement.result);
  return "access" in statement && [...statement.access.indices, statement.access.field].every(isShared);
}

/** As the rows of a stencil are, each of which the iteration before has loaded. Two rows together gain too little. */
function isReadByNeighbour(load: Statement, body: Body, { loop }: JamShape, facts: Facts): boolean {
  if (load.kind !== "load" || effectsOf(body).stores.has(load.access.buffer)) return false;
  return body.some((other) => other.kind === "load" && isOneBehind(load.access, other.access, loop, facts));
}
