/** What the dependences that a loop carries mean for running its iterations in lanes or on threads. */
import type { Surroundings } from "../../analysis/aliasing.ts";
import { testAssumptions, type Assumption } from "../../analysis/dependence/assumptions.ts";
import { testIndependence } from "../../analysis/dependence/conditions.ts";
import { testDependences, type Dependence } from "../../analysis/dependence/dependence.ts";
import { effectsOf } from "../../analysis/effects.ts";
import type { For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { factsBefore } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import { TRUE, type Body, type LoadOrStore, type Operand } from "../../ir/ir.ts";

export interface Collision {
  readonly store: LoadOrStore;
  /** A load or a store; `store` itself if it can write one place twice. */
  readonly other: LoadOrStore;
  /** How many iterations apart they are, if that is one number, or the least that the guard lets pass. */
  readonly distance?: number;
}

/** A test to make just before a loop. Where it fails, the iterations run one by one, in order. */
export interface Guard {
  readonly statements: Body;
  readonly condition: Operand;
  /** Whether it tests a value, such as a delay, that decides how far apart dependent iterations are. */
  readonly testsDistance?: boolean;
}

/** For lanes, a test of a distance asks that it be at least `mostLanes`, so that as many iterations may be in flight. */
export type Runner = "threads" | { readonly mostLanes: number };

/**
 * The collisions that there are as long as `guard` passes. Leaves out calls, and ends with the first collision that
 * rules out any number of lanes.
 */
export function collisionsIn(
  around: Surroundings,
  loop: For,
  runner: Runner,
): { collisions: Collision[]; guard: Guard } {
  if (loop.hints.independent) return { collisions: [], guard: { statements: [], condition: TRUE } };
  let before: Facts | undefined;
  const facts = (): Facts => (before ??= factsBefore(around.fn, loop));
  const assumptions: Assumption[] = [];
  const certain = testDependences([loop], around, { facts });
  let hopeful: typeof certain | undefined;

  function* find(): Generator<Dependence> {
    for (const dependence of certain.all(0)) {
      const { source, sink } = dependence;
      if (source.statement.kind === "call" || sink.statement.kind === "call") continue;
      if (runner !== "threads" && keepsOrder(dependence)) continue;
      if (distanceOf(dependence) !== undefined) yield dependence;
      else {
        hopeful ??= testDependences([loop], around, { facts, assume: (assumption) => assumptions.push(assumption) });
        yield* hopeful.between(source, sink, 0);
      }
    }
  }

  const collisions: Collision[] = [];
  const build = new Builder({ span: loop.span });
  const tests: Operand[] = [];
  // Around another loop, a test that failed would leave a nest that was arranged for lanes without them.
  const asked = runner === "threads" || effectsOf(loop.body).loops ? undefined : runner.mostLanes;

  for (const dependence of find()) {
    const { source, sink } = dependence;
    const [store, other] = (source.writes ? [source, sink] : [sink, source]).map(
      (site) => site.statement as LoadOrStore,
    );
    const known = distanceOf(dependence);
    const isOpen = known === undefined && asked !== undefined;
    const test = isOpen ? testIndependence([dependence], facts(), build, asked - 1) : undefined;
    if (test) tests.push(test);
    const distance = test ? asked : known;
    collisions.push({ store, other, distance });
    if (distance === undefined) break;
  }
  const condition = build.all([testAssumptions(assumptions, loop, build), ...tests]);
  const testsDistance = tests.some(({ kind }) => kind === "value");
  return { collisions, guard: { statements: build.statements, condition, testsDistance } };
}

function distanceOf({ distances: [[nearest, furthest]] }: Dependence): number | undefined {
  return nearest === furthest ? nearest : undefined;
}

/** Whether lanes reach the two in the same order as the scalar loop does. */
function keepsOrder({ source, sink }: Dependence): boolean {
  const readsAhead = !source.writes && source.position < sink.position;
  return source.loops.length === 1 && sink.loops.length === 1 && (source === sink || readsAhead);
}
