/** Assignments: plain, compound, and to several places at once, as in `[a, b] = [b, a]`. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Advice } from "../../diagnostics/problem.ts";
import type { Expression, Statement, StatementOf } from "../../typed/tree.ts";
import { isFixedBuffer, withoutOptional } from "../../typed/types.ts";
import { adviceForFloat } from "../advice/floats.ts";
import { asElement } from "../builtins/sequences.ts";
import { checkAs, checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import { logical } from "../expressions/conditions.ts";
import { withDefault } from "../expressions/expressions.ts";
import { declarations, hold, newLocal, read, unnarrowed, type LetBinding } from "../expressions/nodes.ts";
import { applyBinary } from "../expressions/operators.ts";
import { forgetPresenceInside, noteStored } from "../narrowing.ts";
import { report } from "../report.ts";
import { coerce, conversionCost } from "../types/coerce.ts";
import { asRead, asStored } from "../types/convert.ts";
import { coerceOrFill } from "../types/defaults.ts";
import * as Types from "../types/type-rules.ts";
import { checkedLast } from "./holders.ts";
import { checkWritable } from "./places.ts";
import { noteAssigned } from "./rechecking.ts";
import { itemsOf } from "./variables.ts";

type AssignNode = Syntax.StatementOf<"assign">;
type Operator = AssignNode["operator"];

export function checkAssignment(node: AssignNode, scope: Scope): Statement[] {
  const { operator, span } = node;
  if (node.target.kind === "array" && !operator) return checkSeveral(node.target.items, node, scope);
  const target = checkTarget(node.target, operator, scope);
  if (!target) {
    checkValue(node.value, scope, Types.ERROR);
    return [];
  }
  if (!operator) return checkedLast(assign(target, checkValue(node.value, scope, target.type), span, scope));
  const current = newLocal(target.type, target.span);
  const value = combine(node, asRead(read(current)), scope);
  return checkedLast({ ...assign(target, value, span, scope, operator), current });
}

/** The right side is read whole. Then the places are found and written in turn, as in JavaScript. */
function checkSeveral(places: readonly Syntax.Expression[], { value, span }: AssignNode, scope: Scope): Statement[] {
  const bindings: LetBinding[] = [];
  const held = (node: Syntax.Expression): Expression => hold(checkValue(node, scope), bindings);
  // Items that are written out never become an array, so they may differ in type.
  const isWrittenOut = value.kind === "array" && value.items.length === places.length;
  const values = isWrittenOut ? value.items.map(held) : itemsOf(held(value), places, scope).map(asRead);
  const writes = places.flatMap((place, i) => {
    const target = place.kind !== "placeholder" && checkTarget(place, undefined, scope);
    return target ? checkedLast(assign(target, values[i], span, scope)) : [];
  });
  return [...declarations(bindings, span), ...writes];
}

/** Undefined once it is reported that the place cannot be written. */
function checkTarget(node: Syntax.Expression, operator: Operator, scope: Scope): Expression | undefined {
  const written = asStored(checkValue(node, scope));
  if (Types.holdsFunction(written.type)) return void report(scope, typeProblems.runTimeFunction, node.span);
  if (!checkWritable(written, scope)) return undefined;
  const target =
    (operator && operator !== "??") || isPresenceFixed(unnarrowed(written), scope) ? written : unnarrowed(written);
  if (target.kind !== "local" || !isPresenceFixed(target, scope)) return target;
  return void report(scope, statementProblems.presenceFixed, target.span, { name: target.local.name });
}

function assign(
  target: Expression,
  given: Expression,
  span: Span,
  scope: Scope,
  operator?: Operator,
): StatementOf<"assign"> {
  noteAssigned(given, target, scope);
  const value = fitted(given, target, scope, adviceForFloat(operator === "/", given, target, scope));
  forgetPresenceInside(target, scope);
  noteStored(target, given.type, scope);
  return { kind: "assign", target, value, span };
}

/** A buffer is filled and never replaced, and TypeScript's argument cannot become null or stop being so. */
function isPresenceFixed(place: Expression, scope: Scope): boolean {
  if (place.kind !== "local" || place.type.kind !== "optional") return false;
  return isFixedBuffer(place.type.value) || scope.frame.boundary.has(place.local);
}

function combine({ operator, value, span }: AssignNode, current: Expression, scope: Scope): Expression {
  if (operator === "??") return withDefault(current, value, span, scope, current.type);
  if (operator === "&&" || operator === "||") {
    return logical(operator, coerce(current, Types.BOOL, scope), checkAs(value, Types.BOOL, scope), span);
  }
  return operator ? applyBinary(operator, current, checkValue(value, scope), span, scope) : current;
}

/** Beside a buffer, a scalar or a fixed array is one element if it can be. */
function fitted(value: Expression, target: Expression, scope: Scope, hint?: Advice): Expression {
  const { type } = target;
  if (type.kind !== "buffer") return coerceOrFill(value, type, scope, hint);
  const givesElements =
    value.type.kind === "array" &&
    conversionCost(value.type, type.element) === undefined &&
    conversionCost(value.type, type) !== undefined;
  const isWhole = givesElements || withoutOptional(value.type).kind === "buffer";
  return isWhole ? coerce(value, type, scope) : asElement(value, type.element, scope);
}
