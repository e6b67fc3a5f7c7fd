/** The values that a program need not write out: that of `let x: T;`, and an array that one element fills. */
import type { Span } from "../../../grammar/source.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import type { Advice } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { isListType, scalarCount, type ArrayType, type Type } from "../../typed/types.ts";
import type { Scope } from "../context.ts";
import * as Nodes from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { coerce, conversionCost } from "./coerce.ts";
import { convert } from "./convert.ts";
import { coreOf, holdsFunction, I32, isBool, isNumber } from "./type-rules.ts";

/** A constant array with more scalars than this would become a table to copy from, where a loop can fill it. */
const MOST_LISTED = 16;

/** Each field's default, and else zero, `false`, `null`, an empty list or the first variant. */
export function defaultValue(type: Type, span: Span, scope: Scope): Expression {
  switch (type.kind) {
    case "scalar":
      return Nodes.constant(isBool(type) ? false : (type.enumeration?.variants[0].value ?? 0), type, span);
    case "optional":
      return Nodes.constant(null, type, span);
    case "array":
      return repeated(defaultValue(type.element, span, scope), type);
    case "enum":
      return convert(defaultValue(type.variants[0], span, scope), type);
    case "struct": {
      const defaults = scope.checker.structs.get(type)?.defaults;
      const parts = type.fields.map((field, i) => defaults?.[i] ?? defaultValue(field.type, span, scope));
      return Nodes.construct(parts, type, span);
    }
    case "error":
      return Nodes.invalid(span);
    default:
      if (isListType(type)) return Nodes.constant({ extents: [0], elements: [] }, type, span);
      return report(scope, statementProblems.noDefault, span, { type: spellType(type) });
  }
}

/** As `coerce`, where a scalar or one element also fills a plain fixed array. */
export function coerceOrFill(value: Expression, type: Type, scope: Scope, hint?: Advice): Expression {
  const isPlain = type.kind === "array" && type.role === "plain" && !holdsFunction(type);
  return isPlain && fills(value.type, type) ? fill(value, type, scope) : coerce(value, type, scope, hint);
}

/** Any number counts as meant for an array of numbers, so that a wrong one is reported as a wrong element. */
function fills(from: Type, to: Type): to is ArrayType {
  if (to.kind !== "array" || conversionCost(from, to) !== undefined) return false;
  if (isNumber(from) && isNumber(coreOf(to))) return true;
  return conversionCost(from, to.element) !== undefined || fills(from, to.element);
}

function fill(value: Expression, type: Type, scope: Scope): Expression {
  return fills(value.type, type) ? repeated(fill(value, type.element, scope), type) : coerce(value, type, scope);
}

/** The element is evaluated once. */
function repeated(element: Expression, type: ArrayType): Expression {
  const { span } = element;
  if (Nodes.isInvalid(element)) return element;
  if (element.kind === "constant" && scalarCount(type) <= MOST_LISTED) {
    return Nodes.construct(Array<Expression>(type.length).fill(element), type, span);
  }
  if (element.type.kind === "scalar") return { kind: "convert", operand: element, explicit: false, type, span };
  const bindings: Nodes.LetBinding[] = [];
  const callback = Nodes.lambdaGiving([], Nodes.hold(element, bindings), span);
  const counts = [Nodes.constant(type.length, I32, span)];
  return Nodes.letIn(bindings, { kind: "generate", counts, callback, type, span });
}
