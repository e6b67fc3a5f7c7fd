/** What the passes over loop nests share: which loops they may rearrange, and how they ask about dependences. */
import { testDependences, type Dependence, type DependenceTest } from "../../analysis/dependence/dependence.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { atom, minus, type IndexForm } from "../../analysis/index-form.ts";
import { exitsEarly, type For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { constantTrips, isLoop, isLoadOrStore } from "../../ir/ir.ts";
import type { Body, IrFunction, Label, Loop, Statement } from "../../ir/ir.ts";
import { placesIn, statementsIn, walk } from "../../ir/walk.ts";
import type { NestTarget } from "../../target/nests.ts";
import type { PassContext } from "../pass.ts";
import { collides, type Obstacle } from "../vectorize/explain/obstacles.ts";
import { functionsOf } from "./indices.ts";

export interface NestContext extends PassContext {
  readonly target: NestTarget;
  /** How many iterations of a loop of `fn` the vectorizer would run at once. It knows the loop by its label. */
  readonly lanesOf: (fn: IrFunction, loop: Loop) => number;
}

export interface NestRewriter {
  /** A quick test, so that the range prover is not started on a function that has nothing for the pass. */
  readonly applies: (loop: For) => boolean;
  /** Sees inner loops first. `around` are the loops that hold it. Undefined keeps the loop. */
  readonly rewrite: (loop: For, facts: Facts, around: readonly Loop[]) => Body | undefined;
  /** Whether the outermost loop that `rewrite` makes is as good for threads as the one that it is given. */
  readonly suitsThreads?: true;
}

/** Rewrites the hot loops whose iterations could run in another order, as far as control flow goes. */
export function rewriteNests(fn: IrFunction, { target }: NestContext, rewriter: NestRewriter): IrFunction {
  if (!effectsOf(fn.body).loops) return fn;
  const chosen = new Map<Label, Loop[]>();
  for (const { statement: loop, within } of placesIn(fn.body)) {
    if (loop.kind !== "for" || [...within, loop].some(isRarelyRun)) continue;
    const isFree = !loop.hints.pinned || (rewriter.suitsThreads && loop.hints.independent);
    if (isFree && !loop.hints.strips && isLong(loop, target) && rewriter.applies(loop) && isRegular(loop, target))
      chosen.set(loop.label, within.filter(isLoop));
  }
  if (chosen.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      const around = chosen.get(loop.label);
      return around && loop.kind === "for" ? rewriter.rewrite(loop, facts, around) : undefined;
    },
  });
}

export function isRarelyRun(statement: Statement): boolean {
  return isLoop(statement) && (statement.hints.cold ?? statement.hints.leftover ?? false);
}

export function isLong(loop: For, { leastTrips }: NestTarget): boolean {
  return (constantTrips(loop) ?? Infinity) >= leastTrips;
}

/**
 * Whether every order of the iterations ends in the same way. Of two different checks the other might fail first, and
 * so might one check that a loop without end would never have got to.
 */
function isRegular(loop: For, { mostAccesses }: NestTarget): boolean {
  const kinds = new Set<Statement["kind"]>();
  const failures = new Set<string>();
  let accesses = 0;
  walk(loop.body, (statement) => {
    kinds.add(statement.kind);
    if (isLoadOrStore(statement)) accesses++;
    if (statement.kind !== "check") return;
    failures.add(`${statement.span.file.path} ${statement.span.start} ${statement.message}`);
  });
  if (exitsEarly(loop) || kinds.has("call") || kinds.has("allocate") || accesses > mostAccesses) return false;
  return failures.size <= (kinds.has("loop") ? 0 : 1);
}

export function hasLanes(statement: Statement, { fn }: Facts, context: NestContext): boolean {
  return isLoop(statement) && context.lanesOf(fn, statement) > 1;
}

/** Whether it stores to a buffer that it also loads from, as a loop must for a dependence to keep it from lanes. */
export function updatesInPlace(loop: Loop): boolean {
  const { loads, stores } = effectsOf(loop);
  return [...stores].some((buffer) => loads.has(buffer));
}

export function holdsLoop(code: Body | Statement): boolean {
  return effectsOf(code).loops;
}

/** `facts` are those before the loop, and must stay so while the test is in use. */
export function dependencesIn(loop: For, facts: Facts): DependenceTest {
  return testDependences([loop], facts, { facts: () => facts });
}

export function firstOf(dependences: Iterable<Dependence>, test = (_: Dependence) => true): Dependence | undefined {
  for (const dependence of dependences) if (test(dependence)) return dependence;
  return undefined;
}

/** Above 0 where the source is in a later iteration of `loop` than the sink. */
export function leadIn(loop: For, { overlap }: Dependence): IndexForm {
  const [own, later] = [atom(loop.index), overlap.later(atom(loop.index))];
  return loop.step > 0 ? minus(own, later) : minus(later, own);
}

export function reportDone({ report, target }: NestContext, loop: For, what: string): void {
  report("restructured", loop.span, target.remark + what);
}

/** For a change that the cost model asked for. `change` completes "it would be faster to …". */
export function reportRefused(context: NestContext, loop: For, change: string, obstacle: Obstacle): undefined {
  const message = `it would be faster to ${change}, but ${obstacle.reason}; ${obstacle.hint}`;
  context.report("not-restructured", loop.span, context.target.remark + message);
}

/** Whether it holds one innermost loop, and picks its data. Of a loop over time steps, no one expects another order. */
export function isPlainNest(outer: For): boolean {
  const inside = statementsIn(outer.body);
  const indices = inside.flatMap((inner) => (inner.kind === "for" ? [inner.index] : []));
  const followsInner = functionsOf(indices, outer);
  const picksData = inside.some((inner) => isLoadOrStore(inner) && !inner.access.indices.every(followsInner));
  return picksData && inside.filter((inner) => isLoop(inner) && !isRarelyRun(inner)).length === 1;
}

export function obstacleOf({ source, sink }: Dependence): Obstacle {
  const [store, other] = source.writes ? [source.statement, sink.statement] : [sink.statement, source.statement];
  if (store.kind === "call" || other.kind === "call") throw new Error("a regular nest has no call");
  return collides({ store, other });
}
