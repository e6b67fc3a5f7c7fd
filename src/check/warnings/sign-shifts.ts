/**
 * `>>` on literals alone is JavaScript's, which copies the top bit. That surprises where the result is then used as a
 * `u32`, on which `>>` shifts in zeros. So such a shift is marked, and the mark is looked for at each way into `u32`.
 *
 *     x | 0x80000000 >> 4   →   x | 0x80000000 >>> 4
 */
import type * as Syntax from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { replacing } from "../../diagnostics/problem.ts";
import type { Expression, ExpressionOf } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import type { Scope } from "../context.ts";
import { isUntyped, scalarOf } from "../types/type-rules.ts";

type Shift = Syntax.ExpressionOf<"binary">;

/** `result` is `step`, a `>>` of the two operands. A number that is written with a minus sign is meant to keep it. */
export function markSignShift(result: Expression, [shifted, count]: readonly Expression[], step: Shift): Expression {
  const isNegated = step.left.kind === "unary" && step.left.operator === "-";
  if (!isUntyped(shifted.type) || shifted.kind !== "constant" || !hasTopBit(shifted) || isNegated) return result;
  if (count.kind === "constant" && count.value === 0) return result;
  const { file } = step.span;
  const start = file.text.lastIndexOf(">>", step.right.span.start - 2);
  return { ...result, signShift: { file, start, end: start + 2 } };
}

/** Hands the mark on from the operands of an operation, unless that clears the bits which were shifted in. */
export function withSignShift(result: Expression, operands: readonly Expression[]): Expression {
  const signShift = operands.find((operand) => operand.signShift)?.signShift;
  const isMasked = result.kind === "elementwise" && result.operation === "and";
  return signShift && !isMasked && (result.kind !== "constant" || hasTopBit(result))
    ? { ...result, signShift }
    : result;
}

/** For a value that is being given the type `to`. */
export function warnOfSignShift({ signShift: span }: Expression, to: Type, { checker, frame }: Scope): void {
  if (!span || scalarOf(to)?.name !== "u32" || frame.unit.quiet || span.file.library) return;
  checker.problems.push({ entry: typeProblems.signShift, span, fixes: [replacing(span, ">>>")] });
}

function hasTopBit({ value }: ExpressionOf<"constant">): boolean {
  return [value].flat().some((each) => typeof each === "number" && (each | 0) < 0);
}
