/**
 * Moves a test that no iteration can change out of its loop, as far as the function's budget goes. A setting that
 * the caller chose, such as a mode or whether an optional is there, always leaves. Any other test must take enough of
 * the loop's time to pay for the copy.
 *
 *     for (…) { if (c) A else B }   →   if (c) { for (…) A } else { for (…) B }
 */
import { keyOfSpan } from "../../../grammar/source.ts";
import { iterationTime, priceOf, sizeOf, timeOf } from "../../analysis/cost.ts";
import { invarianceIn, walkHot } from "../../analysis/loops.ts";
import { Builder } from "../../ir/builder.ts";
import { computeOf, definitionsIn } from "../../ir/definitions.ts";
import {
  isLoop,
  literal,
  type Body,
  type IrFunction,
  type Loop,
  type Operand,
  type Statement,
  type Value,
} from "../../ir/ir.ts";
import { changeBodies, cloneBody, orSame, rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, mapOperands, operandsOf, walk } from "../../ir/walk.ts";
import type { Prices } from "../../target/prices.ts";
import { isFloat } from "../../typed/types.ts";
import type { PassContext } from "../pass.ts";

/** A value that picks one of `count` ways, and the statement that asks. */
interface Choice {
  readonly selector: Value;
  readonly count: number;
  readonly statement: Statement;
  /** How many loops it is inside. */
  readonly depth: number;
}

/** A loop once for each way of a choice, and how much more code that is. */
interface Split {
  readonly choice: Choice;
  readonly versions: readonly Statement[];
  readonly growth: number;
}

/** Each try copies the loop, so only this many tests are tried. */
const MOST_TRIES = 4;

interface Unswitcher extends PassContext {
  /** How many copies of each loop earlier passes have made. */
  readonly existing: ReadonlyMap<string, number>;
  readonly settings: ReadonlySet<Operand>;
}

export function unswitchLoops(fn: IrFunction, context: PassContext): IrFunction {
  const existing = new Map<string, number>();
  walkHot(fn.body, (statement, around) => {
    const { span } = statement;
    if (!isLoop(statement) || around.at(-1)?.span === span) return;
    existing.set(keyOfSpan(span), (existing.get(keyOfSpan(span)) ?? 0) + 1);
  });
  const unswitcher = { ...context, existing, settings: settingsOf(fn) };
  return withBody(fn, unswitchBody(fn.body, context.targets.shared.copiesOfALoop, unswitcher));
}

/** The parameters, and what is worked out from them and from literals by tests alone, or by integer arithmetic. */
function settingsOf(fn: IrFunction): Set<Operand> {
  const settings = new Set<Operand>(fn.parameters);
  walk(fn.body, (statement) => {
    if (statement.kind !== "compute" || isFloat(statement.result.type)) return;
    const isSet = statement.operands.every((operand) => operand.kind === "literal" || settings.has(operand));
    if (isSet) settings.add(statement.result);
  });
  return settings;
}

/** Outermost loops first, so that a test leaves a whole nest at once. */
function unswitchBody(body: Body, copies: number, unswitcher: Unswitcher): Body {
  const rewritten = body.flatMap((statement) => {
    if (!isLoop(statement)) return changeBodies(statement, (inner) => unswitchBody(inner, copies, unswitcher));
    const share = unswitcher.targets.shared.copiesOfALoop / (unswitcher.existing.get(keyOfSpan(statement.span)) ?? 1);
    return unswitch(statement, Math.min(copies, share), unswitcher);
  });
  return orSame(rewritten, body);
}

function unswitch(loop: Loop, copies: number, unswitcher: Unswitcher): Body {
  if (loop.hints.cold) return [loop];
  const split = bestSplit(loop, copies, unswitcher);
  if (!split || !unswitcher.budget.spend(Math.max(0, split.growth))) {
    return [changeBodies(loop, (body) => unswitchBody(body, copies, unswitcher))];
  }
  const { choice, versions, growth } = split;
  const { selector, count } = choice;
  const { span } = choice.statement;
  unswitcher.report("test-hoisted", span, "tested once before the loop, which cannot change it");
  // A way in which the loop has next to nothing to do needs no share of the copies.
  const isGuard = growth <= 2 && versions.some((version) => sizeOf(version) <= 2);
  const cases = versions.map((version) =>
    unswitchBody(cloneBody([version]), isGuard ? copies : copies / count, unswitcher),
  );
  const [whenFalse, whenTrue] = cases;
  if (selector.type === "bool")
    return [{ kind: "if", span, condition: selector, then: whenTrue, otherwise: whenFalse }];

  // Out here, whatever kept the index in range has not run yet.
  const build = new Builder({ span });
  const condition = build.compute("inRange", selector, count);
  const otherwise: Body = [{ ...loop, hints: { ...loop.hints, cold: true } }];
  return [
    ...build.statements,
    { kind: "if", span, condition, then: [{ kind: "switch", span, index: selector, cases }], otherwise },
  ];
}

function bestSplit(loop: Loop, copies: number, { settings, targets }: Unswitcher): Split | undefined {
  const { free, forEachPercent } = targets.shared.unswitchedSize;
  const choices = choicesIn(loop, copies);
  for (const [place, choice] of choices.entries()) {
    const isSetting = settings.has(choice.selector);
    if (!isSetting && place >= MOST_TRIES) continue;
    const versions = Array.from({ length: choice.count }, (_, way) => settle(loop, choice.selector, way));
    const growth = sizeOf(versions) - sizeOf(loop);
    const paidFor = (): number => forEachPercent * percentSpentOn(choice.selector, loop, targets.javascript.times);
    if (isSetting || growth <= free + paidFor()) return { choice, versions, growth };
  }
  return undefined;
}

/** How much of a loop's time goes on the statements that ask `selector`. */
function percentSpentOn(selector: Value, loop: Loop, times: Prices): number {
  const own = (statement: Statement): number =>
    operandsOf(statement).includes(selector) ? priceOf(statement, times) : 0;
  const spentIn = ({ body }: Loop): number => timeOf(body, times, spentIn, own);
  return (100 * spentIn(loop)) / iterationTime(loop, times);
}

/** The deepest come first, since they are asked most often. */
function choicesIn(loop: Loop, copies: number): Choice[] {
  if (copies < 2) return [];
  const isInvariant = invarianceIn(loop);
  const tests = valuesBehindBranches(loop);
  const choices = new Map<Value, Choice>();
  function search(body: Body, depth: number): void {
    for (const statement of body) {
      const selector = selectorsOf(statement, tests).find(
        (operand) => operand.kind === "value" && isInvariant(operand),
      );
      const count = statement.kind === "switch" ? statement.cases.length : 2;
      if (selector?.kind === "value" && depth > (choices.get(selector)?.depth ?? 0) && count <= copies) {
        choices.set(selector, { selector, count, statement, depth });
      }
      if (isLoop(statement) && statement.hints.cold) continue;
      for (const inner of bodiesOf(statement)) search(inner, isLoop(statement) ? depth + 1 : depth);
    }
  }
  search(loop.body, 1);
  return [...choices.values()].sort((a, b) => b.depth - a.depth);
}

/** The tests that decide a branch or a choice, and their parts. One that only feeds a check is not worth a copy. */
function valuesBehindBranches(loop: Loop): Set<Operand> {
  const definitions = definitionsIn(loop.body);
  const tests = new Set<Operand>();
  walk(loop.body, (statement) => {
    const isLogic = statement.kind === "compute" && statement.result.type === "bool";
    if (statement.kind === "check" || isLogic) return;
    for (const operand of operandsOf(statement)) if (operand.type === "bool") tests.add(operand);
  });
  for (const test of tests) {
    for (const part of computeOf(definitions, test)?.operands ?? []) if (part.type === "bool") tests.add(part);
  }
  return tests;
}

function selectorsOf(statement: Statement, tests: ReadonlySet<Operand>): readonly Operand[] {
  if (statement.kind === "if" || statement.kind === "switch") return operandsOf(statement);
  if (statement.kind !== "compute") return [];
  if (statement.operation === "select") return [statement.operands[0]];
  const isLogic = tests.has(statement.result) && (statement.operation === "and" || statement.operation === "or");
  return isLogic ? statement.operands : [];
}

/** The loop as it runs when `selector` is `way`. */
function settle(loop: Loop, selector: Value, way: number): Statement {
  const known = literal(selector.type, way);
  return changeBodies(loop, (body) =>
    rewriteStatements(body, (statement) => {
      if (!operandsOf(statement).includes(selector)) return undefined;
      const settled = mapOperands(statement, (operand) => (operand === selector ? known : operand));
      if (settled.kind !== "if" && settled.kind !== "switch") return [settled];
      const taken = settled.kind === "if" ? 1 - way : way;
      return [changeBodies(settled, (arm, position) => (position === taken ? arm : []))];
    }),
  );
}
