/** What the dependences that a loop carries mean for running its iterations in lanes or on threads. */
import type { Surroundings } from "../../analysis/aliasing.ts";
import { testAssumptions, type Assumption } from "../../analysis/dependence/assumptions.ts";
import { testDependences, type Dependence } from "../../analysis/dependence/dependence.ts";
import type { For } from "../../analysis/loops.ts";
import { factsBefore } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import type { Body, Memory, Operand } from "../../ir/ir.ts";

export interface Collision {
  readonly store: Memory;
  /** A load or a store; `store` itself if it can write one place twice. */
  readonly other: Memory;
  /** How many iterations apart they are, if that is one number. */
  readonly distance?: number;
}

/** A test to make just before a loop. Where it fails, the iterations run one by one, in order. */
export interface Guard {
  readonly statements: Body;
  readonly condition: Operand;
}

/**
 * The collisions that there are as long as `guard` passes. Leaves out calls, and ends with the first collision that
 * rules out any number of lanes.
 */
export function collisionsIn(
  around: Surroundings,
  loop: For,
  runner: "lanes" | "threads",
): { collisions: Collision[]; guard: Guard } {
  const facts = (): ReturnType<typeof factsBefore> => factsBefore(around.fn, loop);
  const assumptions: Assumption[] = [];
  const certain = testDependences([loop], around, { facts });
  let hopeful: typeof certain | undefined;

  function* find(): Generator<Dependence> {
    for (const dependence of certain.all(0)) {
      const { source, sink } = dependence;
      if (source.statement.kind === "call" || sink.statement.kind === "call") continue;
      if (runner === "lanes" && keepsOrder(dependence)) continue;
      if (distanceOf(dependence) !== undefined) yield dependence;
      else {
        hopeful ??= testDependences([loop], around, { facts, assume: (assumption) => assumptions.push(assumption) });
        yield* hopeful.between(source, sink, 0);
      }
    }
  }

  const collisions: Collision[] = [];
  for (const dependence of find()) {
    const { source, sink } = dependence;
    const [store, other] = (source.writes ? [source, sink] : [sink, source]).map((site) => site.statement as Memory);
    const distance = distanceOf(dependence);
    collisions.push({ store, other, distance });
    if (distance === undefined) break;
  }
  const build = new Builder({ span: loop.span });
  const condition = testAssumptions(assumptions, loop, build);
  return { collisions, guard: { statements: build.statements, condition } };
}

function distanceOf({ distances: [[nearest, furthest]] }: Dependence): number | undefined {
  return nearest === furthest ? nearest : undefined;
}

/** Whether lanes reach the two in the same order as the scalar loop does. */
function keepsOrder({ source, sink }: Dependence): boolean {
  const readsAhead = !source.writes && source.position < sink.position;
  return source.loops.length === 1 && sink.loops.length === 1 && (source === sink || readsAhead);
}
