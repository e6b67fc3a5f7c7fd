/**
 * Splits a loop at the one iteration that all its dependences start or end in. The parts on either side can take lanes.
 *
 *     for (j of 0..n) row[j] -= row[k] * other[j]   →   for (j of 0..k) …;  for (j of k..k + 1) …;  for (j of k + 1..n) …
 */
import { sizeOf } from "../../analysis/cost.ts";
import { conflictingIndex } from "../../analysis/dependence/conditions.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { isLinear, minus, offset, sameForm, type IndexForm } from "../../analysis/index-form.ts";
import type { For } from "../../analysis/loops.ts";
import { computeForm } from "../../analysis/ranges/conditions.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { Builder, named } from "../../ir/builder.ts";
import type { Body, IrFunction, Operand } from "../../ir/ir.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { cloneBody } from "../../ir/rewrite.ts";
import { tidy } from "../cleanup/tidy.ts";
import { hoistInvariants } from "../loops/hoist.ts";
import { dependencesIn, hasLanes, holdsLoop, reportDone, rewriteNests, updatesInPlace } from "./nest.ts";
import type { NestContext } from "./nest.ts";

export function splitAtConflicts(fn: IrFunction, context: NestContext): IrFunction {
  const changed = rewriteNests(fn, context, {
    applies: (loop) =>
      loop.step === 1 && !holdsLoop(loop.body) && updatesInPlace(loop) && effectsOf(loop).sets.size === 0,
    rewrite(loop, facts, around) {
      const conflict = onlyConflictIn(loop, facts);
      if (!conflict || around.some((outer) => hasLanes(outer, facts, context))) return undefined;
      if (!context.budget.spend(2 * sizeOf(loop))) return undefined;
      reportDone(context, loop, "the one iteration that others depend on runs apart, so that they can take lanes");
      return split(loop, conflict, facts);
    },
  });
  // In each part, the element that they conflicted over stays the same.
  return changed === fn ? fn : hoistInvariants(tidy(changed), { ...context, report() {} });
}

function onlyConflictIn(loop: For, facts: Facts): IndexForm | undefined {
  let found: IndexForm | undefined;
  for (const dependence of dependencesIn(loop, facts).all(0)) {
    const index = conflictingIndex(dependence);
    found ??= index;
    if (!index || !found || !sameForm(index, found)) return undefined;
  }
  return found && isLinear(found) && facts.isWithin(found, INTEGER_RANGES.i32) ? found : undefined;
}

/** The three ranges make up the loop's own, wherever `conflict` lies. */
function split(loop: For, conflict: IndexForm, facts: Facts): Body {
  const { span, start, end, hints } = loop;
  const build = new Builder({ span }, facts.definitions);
  const at = computeForm(conflict, facts, build, "i32");
  const isBeforeEnd = facts.implies(offset(minus(facts.formOf(end), conflict), -1));
  const isFromStart = facts.implies(minus(conflict, facts.formOf(start)));
  const fromStart = (index: Operand): Operand => (isFromStart ? index : build.compute("max", index, start));
  const before = named(isBeforeEnd ? at : build.compute("min", at, end), "conflict");
  // One more than an index that is below `end` cannot wrap.
  const after = isBeforeEnd
    ? build.compute("add", at, 1)
    : build.compute("select", build.compute("less", at, end), build.compute("add", at, 1), end);
  const free: For["hints"] = { ...hints, independent: true };
  const parts: For[] = [
    { ...loop, end: before, hints: free },
    { ...loop, start: fromStart(before), end: after, hints: { ...hints, cold: true } },
    { ...loop, start: fromStart(after), hints: free },
  ];
  return [...build.statements, ...parts.flatMap((part) => cloneBody([part]))];
}
