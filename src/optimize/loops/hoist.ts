/**
 * Moves what no iteration can change to before its loop.
 *
 *     for (i of 0..n) { check(k < m); out[i] = xs[k] * (a + b) }
 *       →   check(n <= 0 || k < m); t = a + b; if (n > 0) { x = xs[k] * t; for (i of 0..n) out[i] = x }
 *
 * An operation may go from anywhere. A check may go if the first iteration is sure to reach it. A load may go if
 * the loop cannot write it, and it is in range there: by proof, or because the first iteration does it.
 */
import { effectsOf, isCompound, mayExit } from "../../analysis/effects.ts";
import { leadingTest, type Tested } from "../../analysis/loops.ts";
import { isInRange, overlapsIn } from "../../analysis/ranges/accesses.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, ifThen } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import {
  FALSE,
  isLoop,
  type Access,
  type Body,
  type IrFunction,
  type Loop,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { changeBodies, cloneBody, orSame } from "../../ir/rewrite.ts";
import { operandsOf } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";
import { hasLostSuspects, mapSuspects, type Suspect } from "../checks/evidence.ts";

export function hoistInvariants(fn: IrFunction, context: PassContext): IrFunction {
  return rewriteWithFacts(fn, { loop: (loop, facts) => facts.within(() => hoistFrom(loop, facts, context)) });
}

function hoistFrom(loop: Loop, facts: Facts, { report }: PassContext): Body | undefined {
  const { span } = loop;
  const { sets, prints } = effectsOf(loop.body);
  const varying = definitionsIn([loop]);
  const declared = new Set<Variable>();
  const build = new Builder({ span }, facts.definitions);
  const tested = loop.kind === "loop" ? leadingTest(loop) : undefined;
  const entry = tested?.head.every(({ kind }) => kind !== "load") ? tested : undefined;
  let mayBeEmpty: Operand = FALSE;
  if (loop.kind === "for") mayBeEmpty = build.isEmpty(loop);
  else if (entry) mayBeEmpty = failsAtOnce(entry, build);
  const empty = facts.decide(mayBeEmpty) === false ? FALSE : mayBeEmpty;
  const setup = build.statements.length;
  /** What may only run if the loop does. */
  const guarded: Statement[] = [];
  const guardedValues = new Set<Operand>();
  /** Whether the first iteration is sure to get to the statement in hand. */
  let reached = true;
  /** Whether every check on the way there has been hoisted. */
  let validated = true;

  function place(statement: Statement, needsGuard: boolean): void {
    const isGuarded = empty !== FALSE && (needsGuard || operandsOf(statement).some((part) => guardedValues.has(part)));
    if ("result" in statement) varying.delete(statement.result);
    if (isGuarded) {
      guarded.push(statement);
      if ("result" in statement) guardedValues.add(statement.result);
    } else if (statement.kind === "check") {
      const condition = build.compute("or", empty, statement.condition);
      build.append({ ...statement, condition });
      facts.assume(condition, true);
    } else build.append(statement);
  }

  /**
   * What varies is proven in range if the test does not vary, and so need not hold a check back. But if the test is
   * known to fail, or no index would be left to show, the check stays where it can tell the index.
   */
  function withInvariantSuspects(statement: Statement): Statement {
    if (statement.kind !== "check" || varying.has(statement.condition) || statement.condition.kind === "literal")
      return statement;
    const keep = (suspect: Suspect): Suspect[] => (suspect.some((operand) => varying.has(operand)) ? [] : [suspect]);
    const evidence = mapSuspects(statement.evidence, keep);
    return hasLostSuspects(statement.evidence, evidence) ? statement : { ...statement, evidence };
  }

  function hoists(statement: Statement, isTop: boolean): boolean {
    if (statement.kind === "declare") declared.add(statement.variable);
    if (operandsOf(statement).some((operand) => varying.has(operand))) return false;
    switch (statement.kind) {
      case "compute":
        break;
      case "get":
        if (sets.has(statement.variable) || declared.has(statement.variable)) return false;
        break;
      case "check":
        if (!isTop || !reached || prints) return false;
        report("check-hoisted", statement.span, "checked once before the loop, which cannot change it");
        break;
      case "load":
        return hoistsLoad(statement, isTop);
      default:
        return false;
    }
    place(statement, false);
    return true;
  }

  function hoistsLoad(load: StatementOf<"load">, isTop: boolean): boolean {
    if (isWritten(load.access)) return false;
    const isSafe = isInRange(load.access, facts);
    const isMadeFirstTime = (): boolean => isTop && reached && (validated || isInRangeOnceEntered(load.access));
    if (!isSafe && !isMadeFirstTime()) return false;
    place(load, !isSafe);
    report("hoisted", load.span, `this read of \`${load.access.buffer.name}\` is done once, before the loop`);
    return true;
  }

  const isWritten = (access: Access): boolean =>
    overlapsIn(loop, access, facts)?.some((statement) => statement.kind === "store") ?? true;

  const isInRangeOnceEntered = (access: Access): boolean =>
    loop.kind === "for" &&
    facts.within(() => {
      facts.enter(loop);
      return isInRange(access, facts);
    });

  function hoistFromBody(body: Body, isTop: boolean): Body {
    const kept: Statement[] = [];
    for (const statement of body) {
      if (hoists(withInvariantSuspects(statement), isTop)) continue;
      // Whatever could leave an inner loop has done so already.
      const opens = isCompound(statement) && !isLoop(statement);
      kept.push(opens ? changeBodies(statement, (inner) => hoistFromBody(inner, false)) : statement);
      if (!isTop) continue;
      if (mayExit(statement) && statement !== entry?.guard) reached = false;
      if (statement.kind === "check" || (isCompound(statement) && effectsOf(statement).throws)) validated = false;
    }
    return orSame(kept, body);
  }

  const body = hoistFromBody(loop.body, true);
  if (body === loop.body) return undefined;
  if (build.statements.slice(setup).some(({ kind }) => kind === "compute")) {
    report("hoisted", span, "arithmetic that this loop cannot change is done once, before it");
  }
  if (guarded.length === 0) return [...build.statements, { ...loop, body }];
  const runs = build.compute("not", empty);
  return [...build.statements, ifThen(span, runs, [...guarded, { ...loop, body }])];
}

/** Does the test of a `while` once more, ahead of it. */
function failsAtOnce({ head, guard: { condition } }: Tested, build: Builder): Operand {
  const copies = new Map<Value, Operand>();
  build.appendAll(cloneBody(head, copies));
  return (condition.kind === "value" && copies.get(condition)) || condition;
}
