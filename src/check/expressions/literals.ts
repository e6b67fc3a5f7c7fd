/** Array literals. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Expression } from "../../typed/tree.ts";
import { withoutOptional, type Type } from "../../typed/types.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import { report } from "../report.ts";
import { coerce, conversionCost, costAsFixedArray, unify } from "../types/coerce.ts";
import { checkedArray } from "../types/resolve-type.ts";
import { elementOf, holdsFunction } from "../types/type-rules.ts";
import { withSignShift } from "../warnings/sign-shifts.ts";
import { constant, construct, invalid, isInvalid } from "./nodes.ts";

/** It takes the role of its place, so that generic code can write a `quat<T>` or a `mat<R, C, T>` out. */
export function checkArrayLiteral(
  { items, span }: Syntax.ExpressionOf<"array">,
  scope: Scope,
  hint?: Type,
): Expression {
  const place = hint && withoutOptional(hint);
  if (items.length === 0) {
    if (place?.kind === "buffer" && place.rank === 1) return constant({ extents: [0], elements: [] }, place, span);
    return place?.kind === "error" ? invalid(span) : report(scope, typeProblems.emptyArray, span, { length: 0 });
  }
  const wanted = elementOf(place);
  const values: Expression[] = [];
  for (const item of items) {
    // The first function of a table says what the others are offered.
    const model = values.length > 0 && holdsFunction(values[0].type) ? values[0].type : undefined;
    const value = checkValue(item, scope, wanted ?? model);
    values.push(wanted && costAsFixedArray(value.type, wanted) !== undefined ? coerce(value, wanted, scope) : value);
  }
  const isTable = holdsFunction(values[0].type);
  const parts = isTable
    ? values.map((value) => coerce(value, wanted ?? values[0].type, scope))
    : unify(values, scope, wanted);
  if (parts.some(isInvalid)) return invalid(span);
  const isNull = parts[0].type.kind === "null" && wanted?.kind === "optional";
  const fitted = isNull ? parts.map((part) => coerce(part, wanted, scope)) : parts;
  const fits =
    place?.kind === "array" &&
    place.length === items.length &&
    conversionCost(fitted[0].type, place.element) !== undefined;
  const type = checkedArray(fitted[0].type, items.length, span, scope, fits ? place.role : "plain");
  return type.kind === "array" ? withSignShift(construct(fitted, type, span), fitted) : invalid(span);
}
