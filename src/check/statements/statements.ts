/** Statements and bodies. Along the way it follows which code is reachable, and which optionals are not null. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression, Statement, StatementOf } from "../../typed/tree.ts";
import { withoutOptional, type Type } from "../../typed/types.ts";
import { sequenceOf, type Sequence } from "../builtins/sequences.ts";
import { resultOf } from "../calls/arguments.ts";
import { innerScope, type Body, type Frame, type Presence, type Scope } from "../context.ts";
import { checkMatchStatement } from "../enums/match.ts";
import { checkCondition, type Condition } from "../expressions/conditions.ts";
import { constant, isInvalid, newLocal, read, when } from "../expressions/nodes.ts";
import { applyUnary } from "../expressions/operators.ts";
import { join, markLambdas, presenceInEveryTurn } from "../narrowing.ts";
import { quoted, report, warn } from "../report.ts";
import { coerce, settle, unify } from "../types/coerce.ts";
import { asRead, convert } from "../types/convert.ts";
import * as Types from "../types/type-rules.ts";
import { aliasLoop, checkAlias } from "./aliases.ts";
import { checkAssert } from "./assert.ts";
import { checkAssignment } from "./assignments.ts";
import { bindLocal } from "./locals.ts";
import { untilSettled } from "./rechecking.ts";
import { checkReturnedFunction } from "./returned-functions.ts";
import { checkVariable, declare, originOf, soleKeyword, storedForm } from "./variables.ts";

/** The body of the function or lambda that `scope.frame` is for. `span` is where a missing `return` is reported. */
export function checkFunctionBody(node: Syntax.Block | Syntax.Expression, scope: Scope, span: Span): Body {
  const { frame } = scope;
  const body = untilSettled(node.span, scope, () =>
    node.kind === "block" ? checkBlock(node, scope) : checkResult(node, scope),
  );
  const result = frame.result ?? inferResult(scope);
  if (result.kind === "void" || result.kind === "error") return { body, result };
  if (Types.holdsFunction(result)) checkReturnedFunction(body, scope);
  for (const bare of frame.returns.filter(({ value }) => !value)) {
    report(scope, statementProblems.bareReturn, bare.span, { type: spellType(result) });
  }
  if (frame.reachable) report(scope, statementProblems.missingReturn, span, { type: spellType(result) });
  return { body, result };
}

/** `= value` and `=> value`. */
function checkResult(node: Syntax.Expression, scope: Scope): Statement[] {
  return checkReturn({ kind: "return", value: node, span: node.span }, scope).filter(
    (each) => each.kind !== "return" || each.value,
  );
}

/** The `return`s meet by the mixing rules, and are converted in place. */
function inferResult(scope: Scope): Type {
  const { returns, hint } = scope.frame;
  const given = returns.flatMap(({ value }) => value ?? []);
  if (given.length === 0) return Types.VOID;
  let values = unify(given, scope, hint).map((value) => settle(value, scope, hint));
  if (values[0].type.kind === "null" && hint?.kind === "optional") {
    values = values.map((value) => coerce(value, hint, scope));
  }
  returns.filter(({ value }) => value).forEach((statement, i) => (statement.value = values[i]));
  const { type, span } = values[0];
  if (values.some(isInvalid)) return Types.ERROR;
  if (type.kind !== "null" && type.kind !== "string") return type;
  return report(scope, statementProblems.untypedResult, span, { type: spellType(type) }).type;
}

/** What cannot be reached is left out. In a template it is not checked either, as a `const` argument may be the cause. */
function checkBlock({ statements, span }: Syntax.Block, outer: Scope): Statement[] {
  const scope = innerScope(outer, span.end);
  const { frame } = scope;
  const body: Statement[] = [];
  for (const statement of statements) {
    if (frame.reachable) for (const checked of checkStatement(statement, scope)) body.push(checked);
    else if (!frame.unit.template) {
      frame.reachable = true;
      checkStatement(statement, scope);
      frame.reachable = false;
    }
  }
  return body;
}

function checkNested(node: Syntax.Statement, scope: Scope): Statement[] {
  return checkBlock(node.kind === "block" ? node : { kind: "block", statements: [node], span: node.span }, scope);
}

function checkStatement(node: Syntax.Statement, scope: Scope): Statement[] {
  const { span } = node;
  switch (node.kind) {
    case "block":
      return [{ kind: "block", body: checkBlock(node, scope), span }];
    case "variables":
      return node.variables.flatMap((variable) =>
        node.keyword === "mut" ? checkAlias(variable, scope, soleKeyword(node)) : checkVariable(variable, node, scope),
      );
    case "assign":
      return checkAssignment(node, scope);
    case "expression":
      return node.value.kind === "step"
        ? checkAssignment(asAssignment(node.value), scope)
        : checkEvaluation(node, scope);
    case "if":
      return checkIf(node, scope);
    case "matchStatement":
      return checkMatchStatement(node, scope, checkNested);
    case "while":
      return [checkLoop({ ...node, step: [] }, scope)];
    case "doWhile":
      return [checkDoWhile(node, scope)];
    case "for": {
      const inner = innerScope(scope, span.end);
      const start = node.start.flatMap((statement) => checkStatement(statement, inner));
      return [{ kind: "block", body: [...start, checkLoop(node, inner)], span }];
    }
    case "forOf":
      return checkForOf(node, scope);
    case "break":
    case "continue":
      return checkJump(node, scope);
    case "return":
      return checkReturn(node, scope);
    case "assert":
      return checkAssert(node, scope);
    case "invalidStatement":
      scope.frame.unit.failed = true;
      return [];
  }
}

/** `x++;` is `x += 1;`, and so takes floats and vectors too. */
function asAssignment({ operator, target, span }: Syntax.ExpressionOf<"step">): Syntax.StatementOf<"assign"> {
  const value = { kind: "number", value: 1, decimal: false, span } as const;
  return { kind: "assign", operator: operator === "++" ? "+" : "-", target, value, span };
}

function checkEvaluation({ value: node, span }: Syntax.StatementOf<"expression">, scope: Scope): Statement[] {
  const argument = scope.checker.argument(node, scope);
  const value = argument.kind === "pending" ? undefined : resultOf(argument, scope);
  if (value && node.kind === "call" && onlyGivesValue(value)) {
    warn(scope, { entry: statementProblems.unusedResult, span: node.span, details: { value: quoted(node) } });
  }
  if (value && (node.kind === "call" || isInvalid(value))) return [{ kind: "evaluate", value, span }];
  const isComparison = node.kind === "binary" && node.operator === "==";
  report(
    scope,
    statementProblems.noEffect,
    node.span,
    { value: quoted(node) },
    isComparison ? "to assign, write `=`" : undefined,
  );
  return [];
}

/** A call that is given a function or a `mut` argument may be made for what it changes. */
function onlyGivesValue(call: Expression): boolean {
  if (call.kind === "let") return onlyGivesValue(call.value);
  if (call.kind === "convert") return onlyGivesValue(call.operand);
  if (call.type.kind === "void" || isInvalid(call)) return false;
  if (call.kind !== "call") return call.kind === "map" || call.kind === "view" || call.kind === "elementwise";
  return call.target.parameters.every(({ mode, type }) => mode !== "mut" && !Types.holdsFunction(type));
}

function checkIf(node: Syntax.StatementOf<"if">, scope: Scope): Statement[] {
  const { frame } = scope;
  const arms: StatementOf<"if">["arms"][number][] = [];
  const ends: Presence[] = [];
  /** The body of an arm that is certain to be taken if it is reached, after which nothing is live. */
  let otherwise: Statement[] | undefined;
  const branch = (body: Syntax.Statement | undefined, present: Presence, isLive: boolean): Statement[] => {
    Object.assign(frame, { present, reachable: true });
    const checked = body ? checkNested(body, scope) : [];
    if (isLive && frame.reachable) ends.push(frame.present);
    return checked;
  };
  let skipsRest = false;
  for (const arm of node.arms) {
    const { value, known, rulesOut, whenTrue, whenFalse } = checkCondition(arm.condition, scope);
    const isLive = !otherwise && known !== false;
    const body = rulesOut && !known ? [] : branch(arm.body, whenTrue, isLive);
    if (isLive && known) otherwise = body;
    else if (isLive) arms.push({ condition: value, body });
    frame.present = whenFalse;
    skipsRest = known === true && rulesOut === true;
    if (skipsRest) break;
  }
  const last = skipsRest ? [] : branch(node.otherwise, frame.present, !otherwise);
  otherwise ??= last;
  join(frame, ends);
  if (arms.length > 0) return [{ kind: "if", arms, otherwise, span: node.span }];
  return otherwise.length > 0 ? [{ kind: "block", body: otherwise, span: node.span }] : [];
}

/**
 * Checks one turn of a loop. If the turn can make an optional null again, what was known on entry did not hold
 * for later turns, so it is checked once more without that.
 */
function checkTurns<Result>(scope: Scope, turn: (exits: Presence[]) => Result): Result {
  const { frame, checker } = scope;
  const outer = frame.loop;
  const forgetLambdas = markLambdas(checker);
  for (let entry = frame.present; ;) {
    const loop = { breaks: [], continues: [] };
    Object.assign(frame, { loop, present: entry, reachable: true });
    const result = turn(loop.breaks);
    const kept = presenceInEveryTurn(entry, scope);
    if (kept === entry) {
      frame.loop = outer;
      join(frame, loop.breaks);
      return result;
    }
    entry = kept;
    forgetLambdas();
  }
}

function checkLoopBody(node: Syntax.Statement, scope: Scope): Statement[] {
  const { frame } = scope;
  const body = checkNested(node, scope);
  join(frame, [...(frame.loop?.continues ?? []), ...(frame.reachable ? [frame.present] : [])]);
  return body;
}

function checkLoop(node: Omit<Syntax.StatementOf<"for">, "kind" | "start">, scope: Scope): Statement {
  const { frame } = scope;
  const { span } = node;
  return checkTurns(scope, (exits): Statement => {
    const always: Condition = {
      value: constant(true, Types.BOOL, span),
      known: true,
      whenTrue: frame.present,
      whenFalse: frame.present,
    };
    const {
      value: condition,
      known,
      rulesOut,
      whenTrue,
      whenFalse,
    } = node.condition ? checkCondition(node.condition, scope) : always;
    if (!known) exits.push(whenFalse);
    if (rulesOut && !known) return { kind: "block", body: [], span };
    frame.present = whenTrue;
    const body = checkLoopBody(node.body, scope);
    const step = node.step.flatMap((statement) => checkStatement(statement, scope));
    return { kind: "while", condition, body, step, span };
  });
}

/** The test is the step of a loop that is otherwise endless, so that `continue` goes to it. */
function checkDoWhile(node: Syntax.StatementOf<"doWhile">, scope: Scope): Statement {
  const { frame } = scope;
  const { span } = node;
  return checkTurns(scope, (exits): Statement => {
    const body = checkLoopBody(node.body, scope);
    const { value, known, whenTrue, whenFalse } = checkCondition(node.condition, scope);
    if (frame.reachable && !known) exits.push(whenFalse);
    frame.present = whenTrue;
    const step = known ? [] : [when(applyUnary("!", value, value.span, scope), [{ kind: "break", span }], span)];
    return { kind: "while", condition: constant(true, Types.BOOL, span), body, step, span };
  });
}

/** Literals stay untyped, as they do when indexed, so that weights do not widen an `f32` sum and keys suit a `u32`. */
function checkForOf(node: Syntax.StatementOf<"forOf">, outer: Scope): Statement[] {
  const { pattern, keyword, span } = node;
  const given = sequenceOf(outer.checker.argument(node.sequence, outer), "for … of", outer);
  if (keyword === "mut") return checkForEachPlace(node, given, outer);
  const keywordStart = span.file.text.lastIndexOf(keyword, pattern.span.start - keyword.length);
  const origin = given && originOf(given, { ...span, start: keywordStart, end: keywordStart + keyword.length });
  const sequence = given && storedForm(given);
  const type = Types.elementOf(sequence?.type) ?? Types.ERROR;
  if (!sequence) outer.frame.unit.failed = true;
  return checkTurns(outer, (exits): Statement[] => {
    exits.push(outer.frame.present);
    const scope = innerScope(outer, span.end);
    const isPlain = pattern.kind === "name" && keyword === "const";
    const element = newLocal(type, pattern.span, isPlain ? pattern.text : "");
    const value = sequence === given ? read(element) : convert(read(element), Types.elementOf(given?.type) ?? type);
    if (isPlain) bindLocal(scope, element, "variable", false, value);
    if (given?.kind !== "range") scope.checker.copies.add(element);
    if (origin) scope.checker.origins.set(element, origin);
    const parts = isPlain ? [] : declare(pattern, asRead(value), { keyword, origin }, scope);
    const body = [...parts, ...checkLoopBody(node.body, scope)];
    return sequence ? [{ kind: "forOf", element, sequence, body, span }] : [];
  });
}

function checkForEachPlace(
  { pattern, body, span }: Syntax.StatementOf<"forOf">,
  given: Sequence | undefined,
  outer: Scope,
): Statement[] {
  const { before, indices, open } = aliasLoop(pattern, given, outer);
  if (isInvalid(indices)) outer.frame.unit.failed = true;
  return checkTurns(outer, (exits): Statement[] => {
    exits.push(outer.frame.present);
    const scope = innerScope(outer, span.end);
    const { index, names } = open(scope);
    return [
      ...before,
      { kind: "forOf", element: index, sequence: indices, body: [...names, ...checkLoopBody(body, scope)], span },
    ];
  });
}

function checkJump({ kind, span }: Syntax.StatementOf<"break" | "continue">, scope: Scope): Statement[] {
  const { frame } = scope;
  if (!frame.loop) {
    const hint = frame.isLambda ? "a lambda cannot leave the loop around it: use `return`, or a `for` loop" : undefined;
    report(scope, statementProblems.strayJump, span, { keyword: kind }, hint);
    return [];
  }
  (kind === "break" ? frame.loop.breaks : frame.loop.continues).push(frame.present);
  frame.reachable = false;
  return [{ kind, span }];
}

function checkReturn({ value: node, span }: Syntax.StatementOf<"return">, scope: Scope): Statement[] {
  const { frame } = scope;
  const expected = frame.result?.kind === "void" ? undefined : frame.result;
  const given =
    node &&
    resultOf(scope.checker.argument(node, scope, expected ?? frame.hint), scope, expected ?? functionHint(frame));
  const isDiscarded = !expected && given && (given.type.kind === "void" || (frame.result && frame.isLambda));
  const statement: Frame["returns"][number] = { kind: "return", span };
  if (given && !isDiscarded) {
    const hint =
      frame.isLambda && expected && !fitsInKind(given.type, expected)
        ? `this lambda must return ${spellType(expected)}`
        : undefined;
    statement.value = frame.result ? coerce(given, frame.result, scope, hint) : given;
  }
  frame.returns.push(statement);
  frame.reachable = false;
  return isDiscarded ? [{ kind: "evaluate", value: given, span }, statement] : [statement];
}

function functionHint({ hint }: Frame): Type | undefined {
  return hint?.kind === "function" ? hint : undefined;
}

function fitsInKind(a: Type, b: Type): boolean {
  return withoutOptional(a).kind === withoutOptional(b).kind;
}
