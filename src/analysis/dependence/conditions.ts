/** What a dependence hangs on, for a pass that would test for it at run time, or split a loop where it happens. */
import type { Builder } from "../../ir/builder.ts";
import type { Operand } from "../../ir/ir.ts";
import { atom, constant, factorOf, isManageable, minus, offset, opposite, type IndexForm } from "../index-form.ts";
import { computeCondition } from "../ranges/conditions.ts";
import type { Facts } from "../ranges/facts.ts";
import type { Dependence } from "./dependence.ts";
import { constrain, isSolvable, project } from "./system.ts";

/**
 * A test, to be made before the nest, that is true only if none of the dependences happens within `reach` iterations
 * of its carrier. Undefined if one of them hangs on no value.
 *
 *     for (i) a[i] = a[i - delay]     →   delay <= 0 || delay > reach
 *     for (i) a[i * stride] += 1      →   stride != 0
 */
export function testIndependence(
  dependences: Iterable<Dependence>,
  facts: Facts,
  build: Builder,
  reach = Infinity,
): Operand | undefined {
  const tests: Operand[] = [];
  for (const dependence of dependences) {
    const requirements = requirementsOf(dependence, reach);
    if (requirements?.length === 0) return undefined;
    if (requirements) tests.push(build.any(requirements.map((form) => computeCondition(opposite(form), facts, build))));
  }
  return build.all(tests);
}

/**
 * Forms that are all at least 0 wherever the dependence happens, leaving out those that only say that the loops run,
 * or run for as long as `reach`. Undefined if it never happens within `reach`.
 */
function requirementsOf(dependence: Dependence, reach: number): IndexForm[] | undefined {
  const { system, background, distance } = dependence.overlap;
  const near = reach < Infinity ? [minus(constant(reach), atom(distance))] : [];
  const nearby = constrain(system, { inequalities: near });
  if (!isSolvable(nearby)) return undefined;
  const isLong = reach < Infinity ? [offset(atom(distance), -reach)] : [];
  const isTelling = (form: IndexForm): boolean =>
    isSolvable(constrain(background, { inequalities: [opposite(form), ...isLong] }));
  return (project(nearby, dependence.isKnownBefore) ?? []).filter((form) => isManageable(form) && isTelling(form));
}

/**
 * The one index of the carrier that the source or the sink is always in, if there is one. The iterations before it,
 * and those after it, are then free of this dependence.
 *
 *     for (j) path[j] = min(path[j], path[k] + …)   →   k
 */
export function conflictingIndex({ carrier, overlap, isKnownBefore }: Dependence): IndexForm | undefined {
  if (carrier?.kind !== "for") return undefined;
  for (const index of [atom(carrier.index), overlap.later(atom(carrier.index))]) {
    const [unknown] = index.terms.keys();
    const bounds = project(overlap.system, (value) => value === unknown || isKnownBefore(value)) ?? [];
    const isReached = (lower: IndexForm): boolean =>
      !isSolvable(constrain(overlap.system, { inequalities: [offset(lower, -1)] }));
    const exact = bounds.find((form) => factorOf(form, unknown) === 1 && isReached(form));
    if (exact) return minus(index, exact);
  }
  return undefined;
}
