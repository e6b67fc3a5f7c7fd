/**
 * Turns a loop that steps a variable towards a fixed bound into a `for`, whose index later passes can reason about.
 *
 *     i = a; loop { if (!(i < n)) exit; A; i += 2 }   →   for (i of a..n by 2) A
 */
import { effectsOf, mayExit } from "../../analysis/effects.ts";
import { splitOffset } from "../../analysis/index-form.ts";
import { invarianceIn, leadingTest, onlyWrite, type For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { copy, Builder, ifThen } from "../../ir/builder.ts";
import { computeOf, match, type Definitions } from "../../ir/definitions.ts";
import {
  isLoop,
  literal,
  newValue,
  type Body,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { INTEGER_RANGES, type PrimitiveName } from "../../ir/primitives.ts";
import { OPPOSITES } from "../../ir/rules.ts";
import { someStatement, walk } from "../../ir/walk.ts";

type While = StatementOf<"loop">;

/** The loop goes on while `current + offset` is short of `bound`, or has reached it if `inclusive`. */
interface Counter {
  readonly variable: Variable;
  readonly current: Value;
  readonly offset: number;
  readonly step: number;
  readonly bound: Operand;
  readonly inclusive: boolean;
}

/** A test, and the value that it has while the loop goes on. */
type Clause = readonly [condition: Operand, truth: boolean];

const MIRRORED: Partial<Record<PrimitiveName, PrimitiveName>> = {
  less: "greater",
  lessOrEqual: "greaterOrEqual",
  greater: "less",
  greaterOrEqual: "lessOrEqual",
};

/** A counter that wraps by no more than this lands far below zero. */
const LONGEST_STEP = 2 ** 24;

type Contents = ReadonlyMap<Variable, Operand>;

export function countLoops(fn: IrFunction): IrFunction {
  const entries = contentsOnEntry(fn.body);
  return rewriteWithFacts(fn, {
    loop: (loop, facts) => (loop.kind === "loop" ? asFor(loop, entries.get(loop.label), facts) : undefined),
  });
}

/** For each loop, those of the variables that it sets which enter it as they were declared. */
function contentsOnEntry(body: Body): Map<Label, Contents> {
  const declared = new Map<Variable, Operand>();
  const entries = new Map<Label, Contents>();
  walk(body, (statement) => {
    if (statement.kind === "declare") declared.set(statement.variable, statement.initial);
    else if (statement.kind === "set") declared.delete(statement.variable);
    else if (isLoop(statement)) {
      const contents = new Map<Variable, Operand>();
      for (const variable of effectsOf(statement).sets) {
        const initial = declared.get(variable);
        if (initial) contents.set(variable, initial);
        declared.delete(variable);
      }
      entries.set(statement.label, contents);
    }
  });
  return entries;
}

function asFor(loop: While, onEntry: Contents | undefined, facts: Facts): Body | undefined {
  const { span, label, hints } = loop;
  const tested = leadingTest(loop);
  if (!tested) return undefined;
  const { head, guard, rest } = tested;
  const clauses = clausesOf([guard.condition, false], facts.definitions, 4);
  const counters = clauses.map((clause) => counterIn(clause, loop, facts.definitions));
  const counter = counters.find((found) => found !== undefined);
  if (!counter) return undefined;
  const others = clauses.filter((_, at) => counters[at] !== counter);
  const endsOtherwise = others.length > 0 || rest.some(mayExit);
  // A search that indexes nothing gains nothing, and would have to keep its counter beside the index.
  if (endsOtherwise && !someStatement(loop.body, ({ kind }) => kind === "check" || kind === "load")) return undefined;

  const before = new Builder({ span }, facts.definitions);
  const start = before.compute("add", onEntry?.get(counter.variable) ?? before.get(counter.variable), counter.offset);
  const safe = neverWraps(counter, start, before);
  if (facts.decide(safe) !== true) {
    if (endsOtherwise || !isEndlessOnceWrapped(counter, rest, facts.definitions)) return undefined;
    before.check(safe, "assert", "the loop's counter overflows");
  }
  const end = counter.inclusive ? before.compute("add", counter.bound, Math.sign(counter.step)) : counter.bound;

  const index = newValue("i32", counter.offset === 0 ? counter.variable.name : undefined);
  const top = new Builder({ span }, facts.definitions);
  const current = copy(span, counter.current, top.compute("subtract", index, counter.offset));
  const tests = new Builder({ span }, facts.definitions);
  for (const [condition, truth] of others) {
    const stops = truth ? tests.compute("not", condition) : condition;
    tests.append(ifThen(span, stops, [{ kind: "exit", span, label }]));
  }
  const newHead = head.map((statement) =>
    "result" in statement && statement.result === counter.current ? current : statement,
  );
  const body = [...top.statements, ...newHead, ...tests.statements, ...rest];
  const counted: For = { kind: "for", span, label, index, start, end, step: counter.step, body, hints };
  return [...before.statements, counted];
}

function clausesOf([condition, truth]: Clause, definitions: Definitions, depth: number): Clause[] {
  const negated = match(definitions, condition, "not");
  if (negated) return clausesOf([negated[0], !truth], definitions, depth);
  const parts = depth > 0 && match(definitions, condition, truth ? "and" : "or");
  return parts ? parts.flatMap((part) => clausesOf([part, truth], definitions, depth - 1)) : [[condition, truth]];
}

function counterIn([condition, truth]: Clause, loop: While, definitions: Definitions): Counter | undefined {
  const test = computeOf(definitions, condition);
  if (!test || !MIRRORED[test.operation] || test.operands[0].type !== "i32") return undefined;
  const isInvariant = invarianceIn(loop);
  const flipped = isInvariant(test.operands[0]);
  const [counting, bound] = flipped ? test.operands.toReversed() : test.operands;
  const written = truth ? test.operation : OPPOSITES[test.operation];
  const operation = flipped && written ? MIRRORED[written] : written;
  const { base: current, offset } = splitOffset(definitions, counting);
  const read = current && definitions.get(current);
  if (!current || read?.kind !== "get" || isInvariant(current) || !isInvariant(bound)) return undefined;

  const step = constantStep(loop.body, read, definitions);
  const rises = operation === "less" || operation === "lessOrEqual";
  const nearsBound = step !== undefined && (rises ? step > 0 : step < 0);
  if (!nearsBound || Math.abs(step) > LONGEST_STEP) return undefined;
  const inclusive = operation === "lessOrEqual" || operation === "greaterOrEqual";
  return { variable: read.variable, current, offset, step, bound, inclusive };
}

function constantStep(body: Body, read: StatementOf<"get">, definitions: Definitions): number | undefined {
  const write = onlyWrite(body, read.variable);
  const next = write && splitOffset(definitions, write.value);
  return next?.base === read.result ? next.offset : undefined;
}

/** True just when the counter fails its test before it passes the end of `i32`. */
function neverWraps({ step, bound, inclusive }: Counter, start: Operand, build: Builder): Operand {
  const edge = literal("i32", INTEGER_RANGES.i32[step > 0 ? 1 : 0]);
  let furthest: Operand = edge;
  if (Math.abs(step) > 1) {
    const room = build.convert(
      "u32",
      step > 0 ? build.compute("subtract", edge, start) : build.compute("subtract", start, edge),
    );
    const spare = build.convert("i32", build.compute("remainder", room, Math.abs(step)));
    furthest = build.compute(step > 0 ? "subtract" : "add", edge, spare);
  }
  const [low, high] = step > 0 ? [bound, furthest] : [furthest, bound];
  return build.compute(inclusive ? "less" : "lessOrEqual", low, high);
}

/**
 * Whether a loop whose counter wraps can never finish, so that it may throw at once instead. A step that divides
 * 2³² visits the same values for ever; and a rising counter wraps to an index far below zero.
 */
function isEndlessOnceWrapped({ step, current, offset }: Counter, rest: Body, definitions: Definitions): boolean {
  if (2 ** 32 % step === 0) return true;
  const indexesByCounter = (statement: Statement): boolean => {
    const index = statement.kind === "check" ? match(definitions, statement.condition, "inRange")?.[0] : undefined;
    const split = index && splitOffset(definitions, index);
    return split?.base === current && split.offset >= offset && split.offset - offset < LONGEST_STEP;
  };
  return step > 0 && rest.some(indexesByCounter);
}
