/**
 * `match` becomes tests of its subject, so later stages see an `if` or a `?:`. A pass makes a `switch` of them again.
 *
 *     match (s) { Ball { r } => r, Point => 0 }   →   s is Ball ? (const { r } = s as Ball; r) : 0
 */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { spellType } from "../../typed/spell.ts";
import type { ConstantVariant, Expression, Statement } from "../../typed/tree.ts";
import { enumOf, type Type } from "../../typed/types.ts";
import { checkValue, valueOf } from "../calls/arguments.ts";
import { innerScope, type Presence, type Scope } from "../context.ts";
import { tryEvaluate } from "../expressions/compile-time.ts";
import { logical } from "../expressions/conditions.ts";
import { constant, declarations, hold, invalid, isInvalid, isPresent, letIn } from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { inBoth, join } from "../narrowing.ts";
import { quoted, report } from "../report.ts";
import { declare } from "../statements/variables.ts";
import { reportMaybeNull, settle } from "../types/coerce.ts";
import { asNumbers } from "../types/convert.ts";
import { BOOL, isIntegral, isNumber } from "../types/type-rules.ts";
import { branchesOf, type Branch } from "./cases.ts";

/** What is left to do once the cases are known. */
interface Plan<Body> {
  /** To evaluate first. */
  readonly bindings: readonly LetBinding[];
  /** The last is taken if no other is. */
  readonly branches: readonly Branch<Body>[];
  readonly isSound: boolean;
  test(branch: Branch<Body>): Expression;
  /** Brings the fields that a branch names into a scope of its own. */
  open(branch: Branch<Body>): { scope: Scope; fields: Statement[] };
}

/** The branches of a `match` that is an expression, for the caller to make meet. Undefined if it is at fault. */
export function checkMatchValues(
  node: Syntax.Match<Syntax.Expression>,
  outer: Scope,
  hint?: Type,
):
  | { bindings: readonly LetBinding[]; arms: { condition: Expression; argument: Expression }[]; otherwise: Expression }
  | undefined {
  const { frame } = outer;
  const plan = planMatch(node, outer);
  const before = frame.present;
  const ends: Presence[] = [];
  const values = plan.branches.map((branch) => {
    frame.present = before;
    const { scope, fields } = plan.open(branch);
    const value = valueOf(scope.checker.argument(branch.arm.body, scope, hint), scope, hint);
    ends.push(frame.present);
    return letIn(
      fields.filter((field) => field.kind === "declare"),
      value,
    );
  });
  if (!plan.isSound) return undefined;
  frame.present = ends.reduce(inBoth);
  const arms = plan.branches.slice(0, -1).map((branch, i) => ({ condition: plan.test(branch), argument: values[i] }));
  return { bindings: plan.bindings, arms, otherwise: values[values.length - 1] };
}

export function checkMatchStatement(
  node: Syntax.Match<Syntax.Statement>,
  outer: Scope,
  checkBody: (body: Syntax.Statement, scope: Scope) => Statement[],
): Statement[] {
  const { frame } = outer;
  const { span } = node;
  const plan = planMatch(node, outer);
  const before = frame.present;
  const ends: Presence[] = [];
  const bodies = plan.branches.map((branch) => {
    Object.assign(frame, { present: before, reachable: true });
    const { scope, fields } = plan.open(branch);
    const body = [...fields, ...checkBody(branch.arm.body, scope)];
    if (frame.reachable) ends.push(frame.present);
    return body;
  });
  if (bodies.length > 0) join(frame, ends);
  if (!plan.isSound) return [{ kind: "evaluate", value: invalid(span), span }];
  const otherwise = bodies[bodies.length - 1];
  const arms = plan.branches.slice(0, -1).map((branch, i) => ({ condition: plan.test(branch), body: bodies[i] }));
  const held = declarations(plan.bindings, span);
  return [...held, arms.length > 0 ? { kind: "if", arms, otherwise, span } : { kind: "block", body: otherwise, span }];
}

function planMatch<Body>(node: Syntax.Match<Body>, outer: Scope): Plan<Body> {
  const { unit } = outer.frame;
  const reads = unit.templateReads;
  const given = checkSubject(node.subject, outer);
  const fromTemplate = unit.templateReads > reads;
  const { type } = given;
  const known = tryEvaluate(given, outer)?.value;
  const taken = type.kind === "enum" ? (known as ConstantVariant | undefined)?.variant : (known as number | undefined);
  const { branches, isSound, hasRest } = branchesOf(node, type, taken, outer);
  const bindings: LetBinding[] = [];
  const subject = taken === undefined ? hold(comparable(given, hasRest), bindings) : given;
  return {
    bindings,
    branches,
    isSound,
    test: ({ cases }) => anyOf(cases.map(({ key, span }) => isCase(subject, key, span))),
    open({ arm, cases: [first], fields }) {
      const scope = innerScope(outer, arm.span.end);
      if (!fields) return { scope, fields: [] };
      const payload = first ? payloadOf(subject, first.key, first.span) : invalid(fields.span);
      return { scope, fields: declare(fields, payload, { keyword: "const", fromTemplate }, scope) };
    },
  };
}

function checkSubject(node: Syntax.Expression, scope: Scope): Expression {
  const value = settle(checkValue(node, scope), scope);
  const { type } = value;
  if (isInvalid(value) || enumOf(type) || (isNumber(type) && isIntegral(type))) return value;
  if (type.kind === "optional") return reportMaybeNull(value, scope);
  const hint = isNumber(type) ? "convert it with `i32(…)`, or use `if`" : undefined;
  return report(scope, enumProblems.badSubject, node.span, { value: quoted(value), type: spellType(type) }, hint);
}

/** An enum without fields may have come in as any number, which only `_` matches. */
function comparable(subject: Expression, hasRest: boolean): Expression {
  const operand = asNumbers(subject);
  const enumeration = subject.type.kind === "scalar" ? subject.type.enumeration : undefined;
  return enumeration && !hasRest
    ? { kind: "knownVariant", operand, enumeration, type: operand.type, span: subject.span }
    : operand;
}

function isCase(subject: Expression, key: number, span: Span): Expression {
  if (subject.type.kind === "enum") return isPresent(subject, span, key);
  return {
    kind: "elementwise",
    operation: "equal",
    operands: [subject, constant(key, subject.type, span)],
    type: BOOL,
    span,
  };
}

/** Balanced, so that the tree stays shallow. */
function anyOf(tests: readonly Expression[]): Expression {
  const half = Math.ceil(tests.length / 2);
  return tests.length === 1
    ? tests[0]
    : logical("||", anyOf(tests.slice(0, half)), anyOf(tests.slice(half)), tests[0].span);
}

function payloadOf(subject: Expression, variant: number, span: Span): Expression {
  if (subject.type.kind !== "enum") return invalid(span);
  const type = subject.type.variants[variant];
  if (subject.kind === "constant") return constant((subject.value as ConstantVariant).fields, type, span);
  return { kind: "unwrap", operand: subject, variant, type, span };
}
