/** Conditions: `&&`, `||`, `!` and null tests, what each outcome shows about optionals, and what a template decides. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import type { Expression } from "../../typed/tree.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Presence, Scope, Subject } from "../context.ts";
import { inBoth, outlasting } from "../narrowing.ts";
import { coerce } from "../types/coerce.ts";
import { asRead } from "../types/convert.ts";
import { BOOL, scalarOf } from "../types/type-rules.ts";
import { tryEvaluate } from "./compile-time.ts";
import { constant, hold, invalid, isInvalid, isPresent, letIn, unnarrowed, unwrap, type LetBinding } from "./nodes.ts";
import { applyBinary, applyUnary } from "./operators.ts";
import { isOptionalChain, subjectsBehind } from "./optional-chains.ts";

/** How many operators of a chain are nested before the result so far is bound to a local. */
export const LONGEST_CHAIN = 32;

type BinaryNode = Syntax.ExpressionOf<"binary">;

export interface Condition {
  readonly value: Expression;
  /** The optionals known not to be null after each outcome. */
  readonly whenTrue: Presence;
  readonly whenFalse: Presence;
  /** Its value, if that is known. */
  readonly known?: boolean;
  /** A `const` parameter or a generic size decides it, so the branch not taken is not checked. */
  readonly rulesOut?: boolean;
}

export function checkCondition(node: Syntax.Expression, scope: Scope): Condition {
  const reads = scope.frame.unit.templateReads;
  const condition = checkTest(node, scope, true);
  const isOptional = condition.value.type.kind === "optional" || condition.value.kind === "unwrap";
  const checked = coerce(
    condition.value,
    BOOL,
    scope,
    isOptional ? "test it with `!= null`; for a default, write `??`" : undefined,
  );
  const fromTemplate = scope.frame.unit.templateReads > reads;
  const value = (fromTemplate ? tryEvaluate(checked, scope) : undefined) ?? checked;
  if (value.kind !== "constant" || isInvalid(value)) return { ...condition, value };
  return { ...condition, value, known: value.value === true, rulesOut: fromTemplate };
}

export function isTest(node: Syntax.Expression): boolean {
  if (node.kind === "unary") return node.operator === "!";
  return node.kind === "binary" && (isLogical(node) || nullTestOperand(node) !== undefined || comparesChain(node));
}

/** As `checkCondition`, but the value need not be one `bool`, since `!` goes element by element. */
export function checkTest(node: Syntax.Expression, scope: Scope, isCondition = false): Condition {
  if (node.kind === "unary" && node.operator === "!") {
    const { value, whenTrue, whenFalse } = checkTest(node.operand, scope, isCondition);
    return { value: applyUnary("!", value, node.span, scope), whenTrue: whenFalse, whenFalse: whenTrue };
  }
  if (node.kind === "binary") {
    if (isLogical(node)) return checkLogical(node, scope);
    const operand = nullTestOperand(node);
    if (operand) {
      const narrows = operand.kind === "name" || isOptionalChain(operand) || scope.frame.unit.narrowsFields;
      const subjects = narrows ? subjectsBehind(operand, scope) : [];
      return nullTest(checkValue(operand, scope), subjects, node.operator === "==", node.span, scope);
    }
    if (comparesChain(node)) return checkChainComparison(node, scope);
  }
  const given = checkValue(node, scope);
  if (isTruthyIfPresent(given)) return nullTest(given, subjectsBehind(node, scope), false, node.span, scope);
  const value = isCondition && isEquality(node) ? asOneBool(given, node.operator) : given;
  return { value, whenTrue: scope.frame.present, whenFalse: scope.frame.present };
}

/** In JavaScript, 0 and `false` fail a test as null does, so an optional number or `bool` must say which is meant. */
function isTruthyIfPresent(value: Expression): boolean {
  const { type } = unnarrowed(value);
  return type.kind === "optional" && type.value.kind !== "scalar" && scalarOf(type)?.name !== "bool";
}

function isEquality(node: Syntax.Expression): node is BinaryNode & { operator: "==" | "!=" } {
  return node.kind === "binary" && (node.operator === "==" || node.operator === "!=");
}

/** Fixed arrays are equal if all their elements are. */
function asOneBool(compared: Expression, operator: "==" | "!="): Expression {
  const operation = operator === "==" ? "all" : "any";
  let result = compared;
  while (result.type.kind === "array") {
    result = { kind: "reduction", operation, source: result, type: result.type.element, span: compared.span };
  }
  return result;
}

function comparesChain(node: BinaryNode): boolean {
  return isEquality(node) && isOptionalChain(node.left) !== isOptionalChain(node.right);
}

/** `hit?.id == 3`. A null differs from any value. */
function checkChainComparison({ operator, left, right, span }: BinaryNode, scope: Scope): Condition {
  const bindings: LetBinding[] = [];
  const values = [left, right].map((side) => checkValue(side, scope));
  const operands = values.map((value) => hold(value, bindings));
  const side = isOptionalChain(left) ? 0 : 1;
  const subjects = outlasting(subjectsBehind([left, right][side], scope), values);
  const { value: isThere, whenTrue, whenFalse } = nullTest(operands[side], subjects, false, span, scope);
  const [a, b] = operands.with(side, asRead(unwrap(operands[side])));
  const areEqual = coerce(asOneBool(applyBinary("==", a, b, span, scope), "=="), BOOL, scope);
  const value = letIn(bindings, logical("&&", isThere, areEqual, span));
  if (operator === "==") return { value, whenTrue, whenFalse };
  return { value: applyUnary("!", value, span, scope), whenTrue: whenFalse, whenFalse: whenTrue };
}

function isLogical(node: Syntax.Expression): node is BinaryNode & { operator: "&&" | "||" } {
  return node.kind === "binary" && (node.operator === "&&" || node.operator === "||");
}

function nullTestOperand({ operator, left, right }: BinaryNode): Syntax.Expression | undefined {
  if (operator !== "==" && operator !== "!=") return undefined;
  return right.kind === "null" ? left : left.kind === "null" ? right : undefined;
}

function nullTest(
  value: Expression,
  subjects: readonly Subject[],
  wantsNull: boolean,
  span: Span,
  scope: Scope,
): Condition {
  const isThere = presenceOf(unnarrowed(value), span);
  const before = scope.frame.present;
  const known = outlasting(subjects, [value]);
  const after = known.length > 0 ? new Set([...before, ...known]) : before;
  if (!wantsNull) return { value: isThere, whenTrue: after, whenFalse: before };
  return { value: applyUnary("!", isThere, span, scope), whenTrue: before, whenFalse: after };
}

function presenceOf(operand: Expression, span: Span): Expression {
  if (isInvalid(operand)) return invalid(span);
  if (operand.kind === "constant") return constant(operand.value !== null, BOOL, span);
  if (operand.type.kind === "optional") return isPresent(operand, span);
  const bindings: LetBinding[] = [];
  hold(operand, bindings);
  return letIn(bindings, constant(true, BOOL, span));
}

function checkLogical(node: BinaryNode, scope: Scope): Condition {
  const steps: (BinaryNode & { operator: "&&" | "||" })[] = [];
  let first: Syntax.Expression = node;
  for (; isLogical(first); first = first.left) steps.push(first);
  const bindings: LetBinding[] = [];
  let result = checkCondition(first, scope);
  for (const [i, { operator, right: rightNode, span }] of steps.reverse().entries()) {
    const goesOn = operator === "&&";
    if (result.rulesOut && result.known !== goesOn) continue;
    const left = i % LONGEST_CHAIN === LONGEST_CHAIN - 1 ? hold(result.value, bindings) : result.value;
    scope.frame.present = goesOn ? result.whenTrue : result.whenFalse;
    const right = checkCondition(rightNode, scope);
    // A left side that is known is the result, unless it is the value with which the operator goes on.
    let decider: Condition | undefined;
    if (result.known !== undefined) decider = result.known === goesOn ? right : result;
    result = {
      value: decider?.value ?? logical(operator, left, right.value, span),
      known: decider?.known,
      rulesOut: decider?.known !== undefined && (result.rulesOut || right.rulesOut),
      whenTrue: goesOn ? right.whenTrue : inBoth(result.whenTrue, right.whenTrue),
      whenFalse: goesOn ? inBoth(result.whenFalse, right.whenFalse) : right.whenFalse,
    };
  }
  return {
    value: letIn(bindings, { ...result.value, span: node.span }),
    whenTrue: result.whenTrue,
    whenFalse: result.whenFalse,
  };
}

export function logical(operator: "&&" | "||", left: Expression, right: Expression, span: Span): Expression {
  return isInvalid(left) || isInvalid(right)
    ? invalid(span)
    : { kind: "logical", operator, left, right, type: BOOL, span };
}
