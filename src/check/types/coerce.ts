/** The conversions that happen unasked when a value is assigned, passed or returned, and what each costs. */
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Advice } from "../../diagnostics/problem.ts";
import { rootOf } from "../../typed/paths.ts";
import { spellType } from "../../typed/spell.ts";
import type { Constant, Expression, ExpressionOf } from "../../typed/tree.ts";
import { enumOf, holdsMemory, isFloat, isNarrow, widened, withoutOptional } from "../../typed/types.ts";
import type { FunctionType, ScalarType, Type } from "../../typed/types.ts";
import { ADVICE_FOR_CHARACTER } from "../advice/well-known.ts";
import type { Scope } from "../context.ts";
import { tryEvaluate } from "../expressions/compile-time.ts";
import {
  conditional,
  constant,
  hold,
  invalid,
  isPresent,
  lambdaGiving,
  lambdaOf,
  letIn,
  newLocal,
  read,
  unwrap,
  unpresumed,
} from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { fieldPathOf } from "../narrowing.ts";
import { quoted, report } from "../report.ts";
import { warnOfSignShift } from "../warnings/sign-shifts.ts";
import { asRead, convert } from "./convert.ts";
import {
  hasError,
  holdsFunction,
  isIntegral,
  isNumber,
  isPrefixOf,
  isUntyped,
  meet,
  sameType,
  scalarOf,
  settledType,
  withScalar,
} from "./type-rules.ts";

/** Gives `value` the type of its place, or reports why it cannot have it. `hint` replaces the usual advice. */
export function coerce(value: Expression, type: Type, scope: Scope, hint?: Advice | string): Expression {
  if (hasError(value.type) || hasError(type)) return invalid(value.span);
  if (sameType(value.type, type)) return value;
  if (sameType(unpresumed(value).type, type)) return unpresumed(value);
  if (costAsFixedArray(value.type, type) !== undefined) return asFixedArray(value, type);
  if (conversionCost(value.type, type) === undefined) return reportMismatch(value, type, scope, hint);
  const target = withoutOptional(type);
  if (value.type.kind === "function" && target.kind === "function") {
    return convert(adaptFunction(value, value.type, target, scope), type);
  }
  if (!becomesInteger(value.type, type)) return convert(value, type);
  warnOfSignShift(value, type, scope);
  const literal = scalarOf(value.type)?.untyped === "decimal" ? (tryEvaluate(value, scope) ?? value) : value;
  const flaw = flawAsInteger(literal);
  if (flaw === undefined) return convert(literal, type);
  if (flaw === "unknown") return reportMismatch(value, type, scope, hint);
  const advice = hint ?? (Number.isInteger(flaw) ? `write \`${flaw}.0\` to compute in f64` : undefined);
  return report(scope, typeProblems.notAnInteger, value.span, { value: flaw, type: spellType(type) }, advice);
}

/** Gives literals the type that they have with no place, or the scalar type of `hint` if that suits them. */
export function settle(value: Expression, scope: Scope, hint?: Type): Expression {
  if (!isUntyped(value.type)) return value;
  const wanted = hint && scalarOf(hint);
  const suits =
    wanted && !isNarrow(wanted.name) && costOfValue(value, withScalar(value.type, wanted), scope) !== undefined;
  return coerce(value, suits ? withScalar(value.type, wanted) : settledType(value.type), scope);
}

/** Converts branches, elements or results to the type in which they meet, or else to `fallback`. */
export function unify(values: readonly Expression[], scope: Scope, fallback?: Type): Expression[] {
  let type = values[0].type;
  for (const value of values) {
    const met = meet(type, value.type) ?? fallback;
    if (!met) {
      report(scope, typeProblems.noCommonType, value.span, { first: spellType(type), second: spellType(value.type) });
      return values.map(({ span }) => invalid(span));
    }
    type = met;
  }
  return values.map((value) => coerce(value, type, scope));
}

/** As `conversionCost`, but it also looks at whether literals are whole. */
export function costOfValue(value: Expression, type: Type, scope: Scope): number | undefined {
  const cost = conversionCost(value.type, type);
  if (cost === undefined || !becomesInteger(value.type, type)) return cost;
  return flawAsInteger(tryEvaluate(value, scope) ?? value) === undefined ? cost : undefined;
}

/** How much conversion it takes to pass one type as another; undefined if it cannot be done. */
export function conversionCost(from: Type, to: Type): number | undefined {
  if (from.kind === "error" || to.kind === "error" || sameType(from, to)) return 0;
  switch (to.kind) {
    case "scalar":
      return from.kind === "scalar" ? scalarCost(from, to) : undefined;
    case "optional":
      if (from.kind === "null") return 0;
      if (from.kind === "optional") return holdsFunction(to) ? undefined : conversionCost(from.value, to.value);
      return plus(conversionCost(from, to.value), 1);
    case "array": {
      if (from.kind !== "array" || from.length !== to.length || (holdsFunction(to) && !hasError(to))) return undefined;
      const cost = conversionCost(from.element, to.element);
      if (from.role === to.role) return cost;
      return from.role === "plain" && isUntyped(from) ? plus(cost, 1) : undefined;
    }
    case "buffer":
      if (from.kind === "array") {
        return to.rank === 1 && from.role === "plain" ? plus(conversionCost(from.element, to.element), 2) : undefined;
      }
      if (from.kind !== "buffer" || (from.rank !== to.rank && !to.list)) return undefined;
      return plus(conversionCost(from.element, to.element), Number(from.list !== to.list));
    case "function":
      return from.kind === "function" ? functionCost(from, to) : undefined;
    default:
      return undefined;
  }
}

/** A buffer becomes a fixed array, with a check of its length. That is apart from the rest, since it is tried last. */
export function costAsFixedArray(from: Type, to: Type): number | undefined {
  const [source, target] = [to.kind === "optional" ? withoutOptional(from) : from, withoutOptional(to)];
  if (source.kind !== "buffer" || source.rank !== 1 || target.kind !== "array" || target.role !== "plain")
    return undefined;
  return plus(conversionCost(source.element, target.element), 2);
}

/** An optional buffer is tested first, since one that is null has no length to check. */
function asFixedArray(value: Expression, type: Type): Expression {
  if (value.type.kind !== "optional") return convert(value, type);
  const { span } = value;
  const bindings: LetBinding[] = [];
  const operand = hold(value, bindings);
  const otherwise = constant(null, type, span);
  if (operand.kind === "constant" && operand.value === null) return otherwise;
  return letIn(bindings, conditional(isPresent(operand, span), convert(unwrap(operand), type), otherwise, span));
}

/** From the cheapest: literals, widening, integers to floats, then what can lose something. */
function scalarCost(from: ScalarType, to: ScalarType): number | undefined {
  if (from.name === "bool" || to.name === "bool" || from.enumeration || to.enumeration) return undefined;
  if (isNarrow(to.name)) return 8;
  if (from.untyped === "integer") return ["i32", "u32", "f64", "f32"].indexOf(to.name);
  if (from.untyped === "decimal") return to.name === "f64" ? 0 : to.name === "f32" ? 1 : 6;
  if (!isFloat(to.name)) return widened(from.name) === to.name ? 1 : undefined;
  if (isFloat(from.name)) return to.name === "f64" ? 3 : 7;
  return to.name === "f64" ? 4 : 5;
}

function functionCost(from: FunctionType, to: FunctionType): number | undefined {
  if (from.parameters.length > to.parameters.length) return undefined;
  const discards = to.result.kind === "void" && from.result.kind !== "void";
  const start = plus(
    discards ? 1 : conversionCost(from.result, to.result),
    to.parameters.length - from.parameters.length,
  );
  return from.parameters.reduce((cost, { type }, i) => plus(cost, conversionCost(to.parameters[i].type, type)), start);
}

export function plus(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? undefined : a + b;
}

function becomesInteger(from: Type, to: Type): boolean {
  const target = scalarOf(to);
  return isUntyped(from) && (target?.name === "i32" || target?.name === "u32");
}

/** A literal in `value` that no integer can stand for, or `unknown` if it may hold a fraction at run time. */
function flawAsInteger(value: Expression): number | "unknown" | undefined {
  const first = (parts: readonly Expression[]): ReturnType<typeof flawAsInteger> =>
    parts.map(flawAsInteger).find((flaw) => flaw !== undefined);
  switch (value.kind) {
    case "constant":
      return flawIn(value.value);
    case "conditional":
      return first([...value.arms.map((arm) => arm.value), value.otherwise]);
    case "construct":
      return first(value.parts);
    case "let":
      return flawAsInteger(value.value);
    case "index":
    case "swizzle":
      return flawAsInteger(value.target);
    default:
      return scalarOf(value.type)?.untyped === "decimal" ? "unknown" : undefined;
  }
}

function flawIn(value: Constant): number | undefined {
  if (Array.isArray(value)) return value.map(flawIn).find((flaw) => flaw !== undefined);
  if (typeof value !== "number") return undefined;
  return Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32 ? undefined : value;
}

/** Wraps a function in one of another type. A lambda that only lacks some last parameters gets them instead. */
function adaptFunction(value: Expression, from: FunctionType, to: FunctionType, scope: Scope): Expression {
  if (sameType(from, to)) return value;
  if (value.kind === "let") return letIn(value.bindings, adaptFunction(value.value, from, to, scope));
  const { span } = value;
  const parameters = to.parameters.map(({ name, type }, i) => newLocal(type, span, from.parameters[i]?.name ?? name));
  if (value.kind === "lambda" && isPrefixOf(from, to)) {
    const { parameters: own, body, result } = value.lambda;
    return lambdaOf([...own, ...parameters.slice(own.length)], body, result, span);
  }
  const bindings: LetBinding[] = [];
  const passed = from.parameters.map(({ type }, i) => coerce(read(parameters[i]), type, scope));
  const result: Expression = {
    kind: "apply",
    callee: hold(value, bindings),
    arguments: passed,
    type: from.result,
    span,
  };
  if (to.result.kind !== "void") {
    return letIn(bindings, lambdaGiving(parameters, coerce(asRead(result), to.result, scope), span));
  }
  return letIn(bindings, lambdaOf(parameters, [{ kind: "evaluate", value: result, span }], to.result, span));
}

function reportMismatch(value: Expression, type: Type, scope: Scope, hint?: Advice | string): Expression {
  if (value.type.kind === "optional" && conversionCost(value.type.value, type) !== undefined) {
    return reportMaybeNull(value, scope);
  }
  const details = { expected: spellType(type), actual: spellType(value.type) };
  return report(
    scope,
    typeProblems.mismatch,
    value.span,
    details,
    hint ?? adviceFor(value.type, withoutOptional(type)),
  );
}

export function reportMaybeNull(value: Expression, scope: Scope): Expression {
  const culprit = value.kind === "conditional" ? nullableArm(value) : undefined;
  if (culprit) return reportMaybeNull(culprit, scope);
  const { frame, checker } = scope;
  frame.unit.narrowsFields = true;
  const root = rootOf(value);
  const isChangeable = root !== undefined && root.mode !== "value";
  const isUnstable = isChangeable && (frame.isLambda || checker.unstable.has(root) || checker.unstableInside.has(root));
  const isName = value.kind === "constant" || value.alias !== undefined || fieldPathOf(value) !== undefined;
  const naming =
    isChangeable && holdsMemory(value.type) ? "name it with `mut`, or copy it to a `const`," : "copy it to a `const`";
  const hint =
    isName && !isUnstable ? undefined : `${naming} and test that with \`!= null\`, or give a default with \`??\``;
  return report(scope, typeProblems.maybeNull, value.span, { value: quoted(value) }, hint);
}

/** An arm that was optional before the arms were made to meet. */
function nullableArm({ arms, otherwise }: ExpressionOf<"conditional">): Expression | undefined {
  return [...arms.map((arm) => arm.value), otherwise].find(({ kind }) =>
    ["local", "field", "index", "call"].includes(kind),
  );
}

function adviceFor(from: Type, to: Type): string | undefined {
  const [source, target] = [scalarOf(from), scalarOf(to)];
  if (from.kind === "null") return `only an optional can be null: write \`${spellType(to)}?\``;
  if (from.kind === "string" && isNumber(to)) return ADVICE_FOR_CHARACTER;
  if (from.kind === "scalar" && to.kind === "scalar" && !enumOf(from) !== !enumOf(to) && to.name !== "bool") {
    return `an enum is not a number: convert it with \`${spellType(to)}(…)\``;
  }
  if (!source || !target) return undefined;

  if (sameType(withScalar(from, target), to)) {
    if (target.name === "bool") return "compare it, as in `x != 0`";
    const cuts = isIntegral(target) && !isIntegral(source) && source.name !== "bool";
    return `convert it with \`${target.name}(…)\`${cuts ? ", which truncates" : ""}`;
  }
  if (target.name === "bool" && to.kind === "scalar") {
    return "comparisons go element by element: use `all(…)` or `any(…)`, or keep them apart with `&`, `|` and `select(c, a, b)`";
  }
  if (to.kind !== "array") return undefined;
  if (from.kind === "buffer") {
    if (from.rank > 1) return "`flatten` makes a buffer of a grid";
    return to.role !== "plain" && /^\w+$/.test(spellType(to)) ? `write \`${spellType(to)}(…)\`` : undefined;
  }
  const isRole = from.kind === "array" && from.length === to.length && from.role !== to.role;
  if (isRole && to.role === "matrix") return "make a matrix from its columns with `matrix(…)`";
  if ((isRole || from.kind === "scalar") && /^\w+$/.test(spellType(to))) return `write \`${spellType(to)}(…)\``;
  return from.kind === "scalar" ? `to repeat a value, write \`generate(${to.length}, i => …)\`` : undefined;
}
