/**
 * Moves a test into the branches of the `if` before it, where those settle it. This is what is left of `&&`, `||`
 * and helpers that return an optional.
 *
 *     if (a) { A; t = true } else { B; t = false } if (t) C else D   →   if (a) { A; C } else { B; D }
 */
import { sizeOf } from "../../analysis/cost.ts";
import { alwaysExits, effectsOf, isCompound } from "../../analysis/effects.ts";
import { countUses } from "../../ir/definitions.ts";
import {
  sameOperand,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { append, changeBodies, cloneBody, orSame, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, operandsOf, resultsOf } from "../../ir/walk.ts";

/** How much may be written twice to save a test. */
const REPEATED_SIZE = 4;
/** How many reads and operations may stand between the two. */
const GAP = 12;
const NESTING = 6;
/** Past this, an `if` takes in no more, so that a long run of them takes linear time. */
const FIRST_SIZE = 200;

type If = StatementOf<"if">;

export function threadTests(fn: IrFunction): IrFunction {
  const uses = countUses(fn.body, fn.results);

  function threadBody(body: Body): Body {
    const out: Statement[] = [];
    for (const old of body) {
      const statement = changeBodies(old, threadBody);
      const threaded =
        statement.kind === "if"
          ? thread(out, statement, (between) => isUsedOnlyIn(between, [...between, old], uses))
          : undefined;
      append(out, threaded ?? [statement]);
    }
    return orSame(out, body);
  }
  return withBody(fn, threadBody(fn.body));
}

/** If it succeeds, it takes the earlier `if` and all after it off `out`. */
function thread(out: Statement[], second: If, canMove: (between: Body) => boolean): Body | undefined {
  const recent = out.slice(-GAP);
  const position = recent.findLastIndex((statement) => !isGlue(statement));
  const first = recent[position];
  if (first?.kind !== "if" || sizeOf(first) > FIRST_SIZE) return undefined;
  const after = recent.slice(position + 1);
  const between = after.filter(({ kind }) => kind !== "declare");
  const threaded = sameOperand(first.condition, second.condition)
    ? joinRepeated(first, between, second)
    : threadFlag(out.slice(-4 * GAP, out.length - after.length - 1), first, between, second);
  if (!threaded || !canMove(between)) return undefined;
  out.length -= after.length + 1;
  return [...after.filter(({ kind }) => kind === "declare"), threaded];
}

function joinRepeated(first: If, between: Body, second: If): Statement | undefined {
  if (sizeOf(between) > REPEATED_SIZE) return undefined;
  return changeBodies(first, (arm, at) => followedBy(arm, [...between, ...bodiesOf(second)[at]]));
}

/** `earlier` is what leads up to `first`, and may give the flag its first value. */
function threadFlag(earlier: Body, first: If, between: Body, second: If): Statement | undefined {
  const flag = between.find(
    (statement): statement is StatementOf<"get"> =>
      statement.kind === "get" && statement.variable.type === "bool" && effectsOf(first).sets.has(statement.variable),
  );
  if (!flag) return undefined;
  const { variable } = flag;
  const tail = [...between, second];
  const outcomes: (boolean | undefined)[] = [];
  const extend = (arm: Body, held: boolean | undefined, depth: number): Body => {
    const last = arm.at(-1);
    if (alwaysExits(arm)) return arm;
    if (last?.kind === "if" && depth > 0 && effectsOf(last).sets.has(variable)) {
      const start = literalIn(arm.slice(0, -1), variable, held);
      return [...arm.slice(0, -1), changeBodies(last, (inner) => extend(inner, start, depth - 1))];
    }
    const outcome = evaluate(second.condition, between, new Map([[flag.result, literalIn(arm, variable, held)]]));
    outcomes.push(outcome);
    return followedBy(arm, outcome === undefined ? tail : [...between, ...bodiesOf(second)[outcome ? 0 : 1]]);
  };
  const before = literalIn(earlier, variable);
  const threaded = changeBodies(first, (arm) => extend(arm, before, NESTING));
  const sizes = outcomes.map((outcome) => sizeOf(outcome === undefined ? tail : bodiesOf(second)[outcome ? 0 : 1]));
  const repeated = sizes.reduce((a, b) => a + b, 0) - sizeOf(tail);
  if (repeated > REPEATED_SIZE || outcomes.every((outcome) => outcome === undefined)) return undefined;
  return threaded;
}

function isGlue(statement: Statement): boolean {
  if (statement.kind === "declare") return statement.initial.kind === "literal";
  return statement.kind === "get" || statement.kind === "compute";
}

function followedBy(arm: Body, more: Body): Body {
  return alwaysExits(arm) ? arm : [...arm, ...cloneBody(more)];
}

/** The value of `condition`, if the logic in `between` settles it from the truths that are given. */
function evaluate(condition: Operand, between: Body, truths: Map<Operand, boolean | undefined>): boolean | undefined {
  for (const statement of between) {
    if (statement.kind !== "compute") continue;
    const { operation, operands, result } = statement;
    const parts = operands.map((operand) => truths.get(operand));
    if (operation === "not" && parts[0] !== undefined) truths.set(result, !parts[0]);
    else if (operation === "and" && parts.includes(false)) truths.set(result, false);
    else if (operation === "or" && parts.includes(true)) truths.set(result, true);
  }
  return truths.get(condition);
}

/** What a `bool` variable certainly holds after `body`, if it held `before` ahead of it. */
function literalIn(body: Body, variable: Variable, before?: boolean): boolean | undefined {
  for (const statement of body.toReversed()) {
    if (isCompound(statement) && effectsOf(statement).sets.has(variable)) return undefined;
    if ((statement.kind !== "set" && statement.kind !== "declare") || statement.variable !== variable) continue;
    const [written] = operandsOf(statement);
    return written.kind === "literal" ? written.value === 1 : undefined;
  }
  return before;
}

function isUsedOnlyIn(definers: Body, users: Body, uses: ReadonlyMap<Operand, number>): boolean {
  if (definers.length === 0) return true;
  const inside = countUses(users);
  return definers.flatMap(resultsOf).every((value) => uses.has(value) && inside.get(value) === uses.get(value));
}
