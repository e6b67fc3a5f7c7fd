/**
 * Literals take the type of their place, also through arithmetic. A quotient or a power of literals is a float beside an
 * integer, unless it is whole and the result has to be an integer, as in `xs[i + SIZE / 2]`.
 */
import type * as Syntax from "../../../grammar/syntax.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { tryEvaluate } from "../expressions/compile-time.ts";
import type { Scope } from "../context.ts";
import { F64, I32, sameType, scalarOf, UNTYPED_DECIMAL, UNTYPED_INTEGER } from "./type-rules.ts";

type Step = Syntax.ExpressionOf<"binary">;

const NEED_INTEGERS: readonly Syntax.BinaryOperator[] = ["&", "|", "^", "<<", ">>", ">>>", ".."];
const KEEP_INTEGERS: readonly Syntax.BinaryOperator[] = ["+", "-", "*", "%"];

/** Of a chain's steps, outermost first, those whose operands have to be integers. */
export function stepsInIntegers(steps: readonly Step[], hint: Type | undefined): Set<Step> {
  const place = hint && scalarOf(hint)?.name;
  let isNeeded = place === "i32" || place === "u32";
  const found = new Set<Step>();
  for (const step of steps) {
    isNeeded = NEED_INTEGERS.includes(step.operator) || (isNeeded && KEEP_INTEGERS.includes(step.operator));
    if (isNeeded) found.add(step);
  }
  return found;
}

/** A number that is written with a point stays a float. */
export function asWhole(operand: Expression, written: Syntax.Expression, scope: Scope): Expression {
  const known = written.kind !== "number" && sameType(operand.type, UNTYPED_DECIMAL) && tryEvaluate(operand, scope);
  return known && Number.isInteger(known.value) ? { ...known, type: UNTYPED_INTEGER } : operand;
}

/** A quotient of compile-time values, such as `N / 2`, is an `f64`. If it is whole, it serves as a count or an index. */
export function asCount(value: Expression, scope: Scope): Expression {
  const known = sameType(value.type, F64) ? tryEvaluate(value, scope) : undefined;
  const count = Number(known?.value);
  return known && count === (count | 0) ? { ...known, value: count | 0, type: I32 } : value;
}
