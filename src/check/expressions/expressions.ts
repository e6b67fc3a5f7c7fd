/** Checks an expression of any kind. Chains of operators and of `?:` are walked with loops, so they may be any length. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { checkValue, isValue, valueOf } from "../calls/arguments.ts";
import { checkCall, isMathObject, reportMathObject } from "../calls/calls.ts";
import { checkLambda } from "../calls/lambdas.ts";
import type { Argument, Presence, Scope } from "../context.ts";
import { checkMatchValues } from "../enums/match.ts";
import { checkVariantLiteral, checkVariantName } from "../enums/values.ts";
import { checkName } from "../modules/names.ts";
import { inBoth } from "../narrowing.ts";
import { quoted, report, warn } from "../report.ts";
import { isDecidedAtRunTime } from "../statements/returned-functions.ts";
import { coerce, unify } from "../types/coerce.ts";
import { asRead, asStored } from "../types/convert.ts";
import { asCount, asWhole, stepsInIntegers } from "../types/integer-places.ts";
import * as Types from "../types/type-rules.ts";
import { markSignShift } from "../warnings/sign-shifts.ts";
import { checkMember } from "./access.ts";
import { tryEvaluate } from "./compile-time.ts";
import { checkCondition, checkTest, isTest, LONGEST_CHAIN } from "./conditions.ts";
import { commonScalar } from "./elementwise.ts";
import { checkArrayLiteral } from "./literals.ts";
import {
  conditional,
  constant,
  hold,
  invalid,
  isInvalid,
  isPresent,
  letIn,
  unwrap,
  type LetBinding,
  unpresumed,
} from "./nodes.ts";
import { applyBinary, applyUnary, type ValueOperator } from "./operators.ts";
import { checkOptionalChain, isOptionalChain } from "./optional-chains.ts";
import { checkStep } from "./steps.ts";
import { checkStructLiteral } from "./struct-literals.ts";
import { checkIndex } from "./subscripts.ts";

type BinaryNode = Syntax.ExpressionOf<"binary">;

/** `hint` is the type that the result is about to be converted to, which literals and lambdas inside it may go by. */
export function checkArgument(node: Syntax.Expression, scope: Scope, hint?: Type): Argument {
  const result = dispatch(node, scope, hint);
  return isValue(result) ? asRead(result) : result;
}

function dispatch(node: Syntax.Expression, scope: Scope, hint?: Type): Argument {
  const { span } = node;
  if (isTest(node)) {
    const { value, whenTrue, whenFalse } = checkTest(node, scope);
    scope.frame.present = inBoth(whenTrue, whenFalse);
    return value;
  }
  if (isOptionalChain(node)) return checkOptionalChain(node, scope, hint);
  switch (node.kind) {
    case "number":
      return constant(node.value, node.decimal ? Types.UNTYPED_DECIMAL : Types.UNTYPED_INTEGER, span);
    case "boolean":
      return constant(node.value, Types.BOOL, span);
    case "string":
      return constant(node.value, Types.STRING, span);
    case "null":
      return constant(null, Types.NULL, span);
    case "placeholder":
      return { kind: "hole", span };
    case "name":
      return checkName(node, scope);
    case "unary":
      return applyUnary(node.operator, checkValue(node.operand, scope), span, scope);
    case "binary":
      return checkChain(node, scope, hint);
    case "conditional":
      return checkConditional(node, scope, hint);
    case "array":
      return checkArrayLiteral(node, scope, hint);
    case "structLiteral":
      return node.variant ? checkVariantLiteral(node, node.variant, scope) : checkStructLiteral(node, scope, hint);
    case "match": {
      const match = checkMatchValues(node, scope, hint);
      if (!match) return invalid(span);
      const chosen = choose(match.arms, match.otherwise, span, scope, hint);
      return letIn(match.bindings, chosen.kind === "conditional" ? { ...chosen, isMatch: true } : chosen);
    }
    case "member":
      return isMathObject(node.target, scope)
        ? reportMathObject(node, scope)
        : (checkVariantName(node, scope) ?? checkMember(node, scope));
    case "index":
      return checkIndex(node, scope);
    case "call":
      return checkCall(node, scope, hint);
    case "lambda":
      return checkLambda(node, scope);
    case "step":
      return checkStep(node, scope);
    case "typeName":
    case "openRange":
    case "invalid":
      return scope.checker.standIns.get(node) ?? invalid(span);
  }
}

function checkChain(node: BinaryNode, scope: Scope, hint?: Type): Expression {
  const steps: BinaryNode[] = [];
  let first: Syntax.Expression = node;
  for (; first.kind === "binary" && !isTest(first); first = first.left) steps.push(first);
  const bindings: LetBinding[] = [];
  const integral = stepsInIntegers(steps, hint);
  let result = checkValue(first, scope);
  for (const [i, step] of steps.reverse().entries()) {
    const { operator, span } = step;
    const left = i % LONGEST_CHAIN === LONGEST_CHAIN - 1 ? hold(result, bindings) : result;
    if (operator === "??") {
      result = withDefault(left, step.right, span, scope, hint);
      continue;
    }
    const isIntegral = integral.has(step);
    const right = checkValue(step.right, scope, isIntegral && step.right.kind === "binary" ? Types.I32 : undefined);
    const [a, b] = isIntegral ? [asWhole(left, step.left, scope), asWhole(right, step.right, scope)] : [left, right];
    result =
      operator === ".."
        ? range(asCount(a, scope), asCount(b, scope), span, scope)
        : applyBinary(operator as ValueOperator, a, b, span, scope);
    if (operator === ">>") result = markSignShift(result, [a, b], step);
  }
  return letIn(bindings, result.span === node.span ? result : { ...result, span: node.span });
}

/** `left ?? right`. */
export function withDefault(
  given: Expression,
  right: Syntax.Expression,
  span: Span,
  scope: Scope,
  hint?: Type,
): Expression {
  const left = unpresumed(given);
  const expected =
    Types.holdsFunction(left.type) || (!hint && right.kind === "structLiteral" && right.name.text === "")
      ? left.type
      : hint;
  const fallback = checkValue(right, scope, expected);
  if (left.type.kind !== "optional") {
    if (takesElement(left)) {
      warn(scope, { entry: typeProblems.defaultNeverUsed, span: right.span, details: { value: quoted(left) } });
    }
    return left.type.kind === "null" ? fallback : isInvalid(fallback) ? fallback : left;
  }
  const bindings: LetBinding[] = [];
  const operand = hold(left, bindings);

  const [value, otherwise] = unify([asRead(unwrap(operand)), fallback], scope, hint);
  if (isInvalid(value) || isInvalid(otherwise)) return invalid(span);
  if (operand.kind === "constant") return operand.value === null ? otherwise : value;
  return letIn(bindings, conditional(isPresent(operand, span), value, otherwise, span));
}

/** In JavaScript, these give `undefined` where there is no element. */
function takesElement(value: Expression): boolean {
  const stored = asStored(value);
  if (stored.kind === "call") return stored.target.name === "pop" && stored.target.span.file.library;
  return stored.kind === "index" && stored.target.type.kind === "buffer";
}

function range(from: Expression, to: Expression, span: Span, scope: Scope): Expression {
  const typed = [from, to].filter(({ type }) => !Types.isUntyped(type));
  const common = typed.length > 0 ? commonScalar(typed, "numbers", { name: "..", span, scope }) : Types.I32;
  if (!common) return invalid(span);
  const element = common.name === "u32" ? Types.U32 : Types.I32;
  const hint = "a range counts in integers: write `div(a, b)` for a quotient, or convert with `i32(…)`";
  const [start, end] = [from, to].map((bound) => coerce(bound, element, scope, hint));
  return isInvalid(start) || isInvalid(end)
    ? invalid(span)
    : { kind: "range", start, end, type: Types.bufferOf(element), span };
}

interface Arm {
  readonly condition: Expression;
  readonly argument: Argument;
}

function checkConditional(node: Syntax.Expression, scope: Scope, hint?: Type): Argument {
  const { frame } = scope;
  const arms: Arm[] = [];
  let joined: Presence | undefined;
  let last = node;
  while (last.kind === "conditional") {
    const { value, known, rulesOut, whenTrue, whenFalse } = checkCondition(last.condition, scope);
    if (!rulesOut) {
      frame.present = whenTrue;
      arms.push({ condition: value, argument: scope.checker.argument(last.then, scope, hint) });
      joined = inBoth(joined ?? frame.present, frame.present);
    }
    const isTaken = rulesOut && known;
    frame.present = isTaken ? whenTrue : whenFalse;
    last = isTaken ? last.then : last.otherwise;
  }
  const otherwise = scope.checker.argument(last, scope, hint);
  frame.present = inBoth(joined ?? frame.present, frame.present);
  return arms.length === 0 ? otherwise : choose(arms, otherwise, node.span, scope, hint);
}

function choose(written: readonly Arm[], last: Argument, span: Span, scope: Scope, hint?: Type): Expression {
  const choices = [...written.map((arm) => arm.argument), last].map((argument) => valueOf(argument, scope, hint));
  const values = unify(choices, scope, hint);
  if (values.some(isInvalid) || written.some((arm) => isInvalid(arm.condition))) return invalid(span);
  const { type } = values[0];
  const mustBeKnown = Types.holdsFunction(type) || type.kind === "string";
  const all = written.map(({ condition }, i) => ({
    condition: (mustBeKnown && tryEvaluate(condition, scope)) || condition,
    value: values[i],
  }));
  const is = (truth: boolean) => (arm: { condition: Expression }) =>
    arm.condition.kind === "constant" && arm.condition.value === truth;
  const taken = all.findIndex(is(true));
  const arms = (taken < 0 ? all : all.slice(0, taken)).filter((arm) => !is(false)(arm));
  const otherwise = values[taken < 0 ? written.length : taken];
  if (arms.length === 0) return otherwise;
  const open =
    mustBeKnown && arms.find(({ condition }) => type.kind === "string" || isDecidedAtRunTime(condition, scope));
  if (!open) return { kind: "conditional", arms, otherwise, type, span };
  if (type.kind !== "string") return report(scope, typeProblems.runTimeFunction, span);
  return report(scope, typeProblems.notCompileTime, open.condition.span, {
    value: quoted(open.condition),
    place: `a choice of ${spellType(type)}`,
  });
}
