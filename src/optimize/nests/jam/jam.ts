/**
 * Unroll and jam: runs several iterations of an outer loop through its inner loops together. They share what they
 * load, and while one waits for its last sum the processor works on the others.
 *
 *     for (i) { s = 0; for (k) s += f(i, k); out[i] = s }
 *       →   for (i by 2) { s = 0; t = 0; for (k) { s += f(i, k); t += f(i + 1, k) } out[i] = s; out[i + 1] = t }
 *
 * Where the inner range moves with `i`, as in a triangle, they share the part that all have, and do the rest in order.
 * Where a row needs the row before it, each is skewed to stay a few steps behind, which makes a wavefront:
 *
 *     for (i) for (j) g(j, i)   →   for (i by 2) { g(0, i); g(1, i); for (j of 2..n) { g(j, i); g(j - 2, i + 1) } … }
 */
import { sizeOf } from "../../../analysis/cost.ts";
import type { Dependence, DependenceTest } from "../../../analysis/dependence/dependence.ts";
import type { For } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import { isLoop, type Body, type IrFunction, type Label, type Statement, type Variable } from "../../../ir/ir.ts";
import { someStatement } from "../../../ir/walk.ts";
import { tidy } from "../../cleanup/tidy.ts";
import { quoteVariable, type Obstacle } from "../../vectorize/explain/obstacles.ts";
import { inGroups } from "../in-groups.ts";
import {
  dependencesIn,
  firstOf,
  hasLanes,
  holdsLoop,
  isPlainNest,
  obstacleOf,
  reportDone,
  reportRefused,
  rewriteNests,
} from "../nest.ts";
import type { NestContext } from "../nest.ts";
import { groupSizeFor } from "./cost.ts";
import { joinCopies } from "./join.ts";
import { entangledVariable, isBroken } from "./legality.ts";
import { jamShapeOf, skewed, type JamShape } from "./shape.ts";

/** A skew of 1 is often legal, but leaves each row waiting for what the row before it computes in the same step. */
const SKEWS = [2, 4];

/** A second round takes the loops around those of the first, once it is plain what those have left to share. */
export function unrollAndJam(fn: IrFunction, context: NestContext): IrFunction {
  const waiting = new Set<Label>();
  const once = jamRound(fn, context, () => true, waiting);
  if (waiting.size === 0) return once;
  return jamRound(tidy(once), context, (label) => waiting.has(label), new Set());
}

/** Adds to `waiting` the loops that it passes over, for holding one that it has jammed. */
function jamRound(
  fn: IrFunction,
  context: NestContext,
  isDue: (label: Label) => boolean,
  waiting: Set<Label>,
): IrFunction {
  const jammed = new Set<Label>();
  return rewriteNests(fn, context, {
    suitsThreads: true,
    applies: (loop) => loop.step === 1 && holdsLoop(loop.body) && isDue(loop.label),
    rewrite(loop, facts, around) {
      if (someStatement(loop.body, (inner) => isLoop(inner) && jammed.has(inner.label)))
        return void waiting.add(loop.label);
      if ([loop, ...around].some((outer) => hasLanes(outer, facts, context))) return undefined;
      const body = jam(loop, facts, context);
      if (body) jammed.add(loop.label);
      return body;
    },
  });
}

function jam(loop: For, facts: Facts, context: NestContext): Body | undefined {
  const aligned = jamShapeOf(loop, facts);
  const size = facts.within(() => {
    facts.enter(loop);
    return groupSizeFor(aligned, facts, context);
  });
  if (!size) return undefined;
  const change = `run ${size} iterations at a time through the inner loop`;
  const refuse = (obstacle: Obstacle): undefined =>
    isPlainNest(loop) ? reportRefused(context, loop, change, obstacle) : undefined;
  const variable = entangledVariable(aligned);
  if (variable) return refuse(runsThrough(loop, variable));

  const test = dependencesIn(aligned.loop, facts);
  const objection = (shape: JamShape): Dependence | undefined =>
    firstOf(test.all(0), (each) => isBroken(each, shape, size) || spoilsLanes(each, size, facts, context));
  const first = objection(aligned);
  const shape = first ? wavefrontsOf(aligned, facts, context).find((other) => !objection(other)) : aligned;
  if (!shape) return first && refuse(obstacleOf(first));

  const growth = shape.staggered.size > 0 ? 2 * size : size;
  if (!context.budget.spend(growth * sizeOf(loop, context.target.sizes))) return undefined;
  const manner = shape === aligned ? "" : ", each a few steps behind the one before";
  reportDone(context, loop, `${size} iterations at a time share one run of the inner loop${manner}`);
  // What is left over keeps its lanes: there may be little else, as when a matrix has three rows.
  const keepsLanes = someStatement(loop.body, (inner) => hasLanes(inner, facts, context));
  const independent = independentLoops(shape, test, facts, context);
  return inGroups(
    loop,
    size,
    facts,
    (copies, indices) => joinCopies({ loop, shape, copies, indices, independent }, facts),
    {
      rest: keepsLanes ? { leftover: true } : { cold: true },
      model: shape.loop.body,
    },
  );
}

function runsThrough({ span }: For, { name = "total" }: Variable): Obstacle {
  return {
    span,
    reason: `each run of the inner loop needs ${quoteVariable(name)} as the one before left it`,
    hint: "give each iteration a variable of its own, and combine those after the inner loop",
  };
}

/** Whether the copies in a group would make the steps of a loop that has lanes depend on each other. */
function spoilsLanes(dependence: Dependence, size: number, facts: Facts, context: NestContext): boolean {
  const crosses = (loop: Statement, depth: number): boolean =>
    hasLanes(loop, facts, context) && dependence.distances[depth].some((end) => end !== 0);
  return dependence.loops.some(crosses) && dependence.distances[0][0] < size;
}

/** The joined loops with lanes that carry no dependence. The vectorizer then need not test each pair of copies. */
function independentLoops(shape: JamShape, test: DependenceTest, facts: Facts, context: NestContext): Set<Statement> {
  const carriesNone = (inner: Statement): boolean => {
    const site = test.sites.find(({ within }) => within.includes(inner));
    const level = site?.loops.findIndex((loop) => loop === inner);
    return level === undefined || !firstOf(test.all(level), ({ carrier }) => carrier === inner);
  };
  return new Set([...shape.joined].filter((inner) => hasLanes(inner, facts, context) && carriesNone(inner)));
}

function wavefrontsOf(shape: JamShape, facts: Facts, context: NestContext): JamShape[] {
  if ([...shape.joined].some((inner) => hasLanes(inner, facts, context))) return [];
  const wavefronts = SKEWS.flatMap((skew) => skewed(shape, skew, facts) ?? []);
  return wavefronts.length > 0 && groupSizeFor(wavefronts[0], facts, context) ? wavefronts : [];
}
