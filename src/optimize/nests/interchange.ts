/**
 * Swaps two loops, so that the inner one walks along memory.
 *
 *     for (x) for (y) out[x, y] = a[x, y]   →   for (y) for (x) out[x, y] = a[x, y]
 */
import { sum, timeOf } from "../../analysis/cost.ts";
import { constrain, isSolvable } from "../../analysis/dependence/system.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { offset } from "../../analysis/index-form.ts";
import { invarianceIn, type For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { carriedBy } from "../../analysis/reductions.ts";
import { isLoadOrStore, type Body, type IrFunction } from "../../ir/ir.ts";
import { statementsIn } from "../../ir/walk.ts";
import { tidy } from "../cleanup/tidy.ts";
import { hoistInvariants } from "../loops/hoist.ts";
import { promoteScalars } from "../loops/promote-scalars.ts";
import { carries, type Obstacle } from "../vectorize/explain/obstacles.ts";
import { leaps } from "./indices.ts";
import {
  dependencesIn,
  firstOf,
  isLong,
  isPlainNest,
  leadIn,
  obstacleOf,
  reportDone,
  reportRefused,
  rewriteNests,
} from "./nest.ts";
import type { NestContext } from "./nest.ts";

/** Each round swaps neighbours. Three turn a nest of three inside out. */
const MOST_ROUNDS = 3;

export function interchangeLoops(fn: IrFunction, context: NestContext): IrFunction {
  let current = fn;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const swapped = rewriteNests(current, context, {
      applies: (loop) => innerOf(loop) !== undefined,
      rewrite: (loop, facts) => swap(loop, facts, round === 0 ? context : { ...context, report: onlyGains(context) }),
    });
    if (swapped === current) break;
    current = tidy(swapped);
  }
  if (current === fn) return fn;
  // Other things stay the same in the new inner loops than in the old.
  const silent = { ...context, report() {} };
  return [hoistInvariants, promoteScalars, hoistInvariants].reduce(
    (latest, pass) => tidy(pass(latest, silent)),
    current,
  );
}

/** The first round has given the refusals. */
function onlyGains({ report }: NestContext): NestContext["report"] {
  return (kind, ...rest) => kind === "restructured" && report(kind, ...rest);
}

/** The loop that ends the body, if all before it could as well be done in each of its iterations. */
function innerOf(outer: For): For | undefined {
  const inner = outer.body.at(-1);
  if (inner?.kind !== "for" || inner.hints.cold || inner.hints.strips) return undefined;
  const canSink = outer.body.slice(0, -1).every(({ kind }) => kind === "compute" || kind === "load");
  return canSink && [inner.start, inner.end].every(invarianceIn(outer)) ? inner : undefined;
}

function swap(outer: For, facts: Facts, context: NestContext): Body | undefined {
  const inner = innerOf(outer);
  if (!inner || !isLong(inner, context.target)) return undefined;
  const accesses = statementsIn(inner.body).flatMap((statement) =>
    isLoadOrStore(statement) ? [statement.access] : [],
  );
  const [outerLeaps, innerLeaps] = [outer, inner].map((loop) =>
    sum(accesses, (access) => (leaps(access, loop, facts, context.target) ? 1 : 0)),
  );
  const opening = outer.body.slice(0, -1);
  if (outerLeaps >= innerLeaps || !isCheap(opening, inner, context)) return undefined;

  const change = "swap it with its inner loop, which leaps through memory";
  const inOrder = carriedBy(outer.body).find((carried) => carried.kind !== "reduction");
  const refuse = (obstacle: Obstacle): undefined =>
    isPlainNest(outer) ? reportRefused(context, outer, change, obstacle) : undefined;
  if (inOrder) return refuse(carries(inOrder));
  const test = dependencesIn(outer, facts);
  // What is read before the inner loop will be read in each of its iterations, so nothing may write it.
  const reversed =
    firstOf(test.all(), ({ loops }) => loops.length < 2) ??
    firstOf(test.all(0), (dependence) =>
      isSolvable(constrain(dependence.overlap.system, { inequalities: [offset(leadIn(inner, dependence), -1)] })),
    );
  if (reversed) return refuse(obstacleOf(reversed));

  reportDone(context, outer, "it changes places with its inner loop, so as to walk along memory");
  return [{ ...inner, body: [{ ...outer, body: [...opening, ...inner.body] }] }];
}

/** Whether doing the opening in every iteration adds little. */
function isCheap(opening: Body, inner: For, { target: { times } }: NestContext): boolean {
  return effectsOf(inner.body).loops || timeOf(opening, times) <= timeOf(inner.body, times) / 2;
}
