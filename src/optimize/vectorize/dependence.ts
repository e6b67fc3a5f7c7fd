/** What the dependences that a loop carries mean for running its iterations in lanes or on threads. */
import type { Surroundings } from "../../analysis/aliasing.ts";
import { testDependences } from "../../analysis/dependence/dependence.ts";
import type { For } from "../../analysis/loops.ts";
import { factsBefore } from "../../analysis/ranges/traverse.ts";
import type { Memory } from "../../ir/ir.ts";

export interface Collision {
  readonly store: Memory;
  /** A load or a store; `store` itself if it can write one place twice. */
  readonly other: Memory;
  /** How many iterations apart they are, if that is one number. */
  readonly distance?: number;
  /** Lanes reach the two in the same order as the scalar loop does, so only threads are kept from it. */
  readonly keepsOrder: boolean;
}

/** Leaves out calls, and ends with the first collision that rules out any number of lanes. */
export function collisionsIn(around: Surroundings, loop: For): Collision[] {
  const test = testDependences([loop], around, { facts: () => factsBefore(around.fn, loop), ignoresWrapping: true });
  const collisions: Collision[] = [];
  for (const { source, sink, distances } of test.all(0)) {
    const [store, other] = source.writes ? [source.statement, sink.statement] : [sink.statement, source.statement];
    if (store.kind === "call" || other.kind === "call") continue;
    const [[nearest, furthest]] = distances;
    const distance = nearest === furthest ? nearest : undefined;
    const readsAhead = !source.writes && source.position < sink.position;
    const keepsOrder = source.loops.length === 1 && sink.loops.length === 1 && (source === sink || readsAhead);
    collisions.push({ store, other, distance, keepsOrder });
    if (!keepsOrder && distance === undefined) break;
  }
  return collisions;
}
