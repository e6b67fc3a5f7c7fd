/** How the loops of a nest move its indices. */
import { sameLayout } from "../../analysis/aliasing.ts";
import { coefficientOf, minus, modularFormOf, plus, type IndexForm } from "../../analysis/index-form.ts";
import { invarianceIn, type For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Definitions } from "../../ir/definitions.ts";
import type { Access, Operand } from "../../ir/ir.ts";
import { recomputer } from "../../ir/recompute.ts";
import { walk } from "../../ir/walk.ts";
import type { NestTarget } from "../../target/nests.ts";

export function formOfIndex(operand: Operand, definitions: Definitions): IndexForm {
  return modularFormOf(definitions, operand, { withProducts: true });
}

/** Whether `behind` is, in the loop's next iteration, where `ahead` is in this one, all else being the same. */
export function isOneBehind(behind: Access, ahead: Access, { index, step }: For, { definitions }: Facts): boolean {
  if (behind.buffer !== ahead.buffer || !sameLayout(behind, ahead)) return false;
  const [from, to] = [behind, ahead].map(({ indices, field }) =>
    [...indices, field].map((operand) => formOfIndex(operand, definitions)),
  );
  return from.every((form, axis) => {
    const stride = coefficientOf(form, index);
    const gap = minus(plus(form, stride, step), to[axis]);
    return isZero(gap) && isZero(coefficientOf(stride, index));
  });
}

function isZero({ terms, constant }: IndexForm): boolean {
  return terms.size === 0 && constant === 0;
}

/** Whether a step of the loop takes the access to another row, or by a stride that is known only at run time. */
export function leaps(
  { indices: [x, ...others] }: Access,
  { index }: For,
  { definitions }: Facts,
  { leap }: NestTarget,
): boolean {
  const strideOf = (operand: Operand): IndexForm => coefficientOf(formOfIndex(operand, definitions), index);
  const { terms, constant } = strideOf(x);
  return others.some((other) => !isZero(strideOf(other))) || terms.size > 0 || Math.abs(constant) >= leap;
}

/** Tells the operands that follow by arithmetic alone from `roots`, and from values that are defined before `loop`. */
export function functionsOf(roots: readonly Operand[], loop: For): (operand: Operand) => boolean {
  const isInvariant = invarianceIn(loop);
  const found = new Set(roots);
  const follows = (operand: Operand): boolean => found.has(operand) || isInvariant(operand);
  walk(loop.body, (statement) => {
    if (statement.kind === "compute" && statement.operands.every(follows)) found.add(statement.result);
  });
  return follows;
}

/** Computes again one of the `functionsOf` some roots, for the values that `given` has for those. */
export function recompute(operand: Operand, given: ReadonlyMap<Operand, Operand>, loop: For, build: Builder): Operand {
  return recomputer(build, build.definitions, { given, isInScope: invarianceIn(loop) })(operand);
}
