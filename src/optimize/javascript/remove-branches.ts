/**
 * Turns choices between integers into arithmetic, where they hang on data that a loop has just loaded. V8 compiles
 * `Math.min`, `&&` and `?:` to branches, and on such data the processor guesses half of them wrong.
 *
 *     min(a, b)               →   b + ((a - b) & ((a - b) >> 31)), which the back end writes as `lesser(a, b)`
 *     if (a < b && c < d) …   →   if ((+(a < b) & +(c < d)) !== 0) …
 *     if (a < b) count++      →   count += +(a < b)
 *     a < b ? i + 1 : i       →   i + +(a < b)
 *
 * A clamp and a running extreme keep their branches: those nearly always go the same way, and then cost nothing.
 */
import { priceOf } from "../../analysis/cost.ts";
import { minus, modularFormOf } from "../../analysis/index-form.ts";
import { walkHot } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, copy, named } from "../../ir/builder.ts";
import { computeOf, definitionsIn, match, type Compute, type Definitions } from "../../ir/definitions.ts";
import {
  int,
  isLoop,
  sameOperand,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import { walk } from "../../ir/walk.ts";
import type { JavaScriptTarget } from "../../target/javascript.ts";
import type { PassContext } from "../pass.ts";

/** The values that differ unforeseeably from one iteration to the next. */
type Data = Set<Operand>;

export function removeBranches(fn: IrFunction, { targets }: PassContext): IrFunction {
  const { data, statements } = dataIn(fn.body);
  if (data.size === 0) return fn;
  const opening = new Builder({ span: fn.span });
  const changed = rewriteWithFacts(fn, {
    statement(statement, facts) {
      if (!statements.has(statement)) return undefined;
      if (statement.kind === "compute")
        return extreme(statement, data, facts) ?? stepping(statement, data, facts.definitions, targets.javascript);
      if (statement.kind !== "if") return undefined;
      const build = new Builder({ span: statement.span }, facts.definitions);
      const test = joinNested(statement, data, build);
      const { definitions } = facts;
      if (timeToCompute(test.condition, data, definitions, targets.javascript) > targets.javascript.eagerTests)
        return undefined;
      const replacement = counting(test, data, definitions, opening) ?? oneTest(test, data, definitions);
      return replacement && [...build.statements, ...replacement];
    },
  });
  return opening.statements.length > 0 ? { ...changed, body: [...opening.statements, ...changed.body] } : changed;
}

/** What the innermost loops load, all that they compute from it alone, and their statements. */
function dataIn(body: Body): { data: Data; statements: ReadonlySet<Statement> } {
  const [data, statements] = [new Set<Operand>(), new Set<Statement>()];
  const isData = (operand: Operand): boolean => data.has(operand);
  walkHot(body, (loop) => {
    if (!isLoop(loop) || loop.body.some(isLoop)) return;
    walk(loop.body, (statement) => {
      statements.add(statement);
      if (statement.kind === "load") data.add(statement.result);
      if (statement.kind !== "compute" || !statement.operands.some(isData)) return;
      const isRunning =
        isExtreme(statement) && statement.operands.some((each) => each.kind === "value" && !isData(each));
      if (!isRunning) data.add(statement.result);
    });
  });
  return { data, statements };
}

function isExtreme({ operation }: Compute): boolean {
  return operation === "min" || operation === "max";
}

function extreme(compute: Compute, data: Data, facts: Facts): Body | undefined {
  const { operands, result } = compute;
  if (!isExtreme(compute) || result.type !== "i32" || !operands.every((operand) => data.has(operand))) return undefined;
  const isNear = facts.isWithin(minus(facts.formOf(operands[0]), facts.formOf(operands[1])), INTEGER_RANGES.i32);
  return [{ ...compute, branchless: isNear ? "near" : "far" }];
}

/** A choice between an integer and the next, as of a child in a heap or a tree. */
function stepping(choice: Compute, data: Data, definitions: Definitions, target: JavaScriptTarget): Body | undefined {
  const { span, operation, operands, result } = choice;
  const [condition, then, otherwise] = operands;
  if (operation !== "select" || result.type !== "i32" || !data.has(condition)) return undefined;
  const step = minus(modularFormOf(definitions, then), modularFormOf(definitions, otherwise));
  if (step.terms.size > 0 || Math.abs(step.constant) !== 1) return undefined;
  if (timeToCompute(condition, data, definitions, target) > target.eagerTests) return undefined;
  const build = new Builder({ span });
  const stepped = build.compute(
    step.constant > 0 ? "add" : "subtract",
    otherwise,
    asBit(build, condition, definitions),
  );
  return [...build.statements, copy(span, result, stepped)];
}

/** `if (a) { if (b) … }`, with only arithmetic between the two tests, as `if (a && b) …`. */
function joinNested(outer: StatementOf<"if">, data: Data, build: Builder): StatementOf<"if"> {
  const [between, inner] = [outer.then.slice(0, -1), outer.then.at(-1)];
  if (inner?.kind !== "if" || outer.otherwise.length > 0 || inner.otherwise.length > 0) return outer;
  if (!data.has(outer.condition) || !data.has(inner.condition) || between.some(({ kind }) => kind !== "compute"))
    return outer;
  build.appendAll(between);
  const condition = build.all([outer.condition, inner.condition]);
  data.add(condition);
  return joinNested({ ...inner, condition }, data, build);
}

/** An `if` that adds one to a count, and may first store an integer at that count, as a filter does. `opening` starts the function. */
function counting(test: StatementOf<"if">, data: Data, definitions: Definitions, opening: Builder): Body | undefined {
  const { span, condition, then, otherwise } = test;
  const [get, set] = [then[0], then.at(-1)];
  if (!data.has(condition) || otherwise.length > 0 || get?.kind !== "get" || set?.kind !== "set") return undefined;
  const own = definitionsIn(then);
  const [count, step] = match(own, set.value, "add") ?? [];
  if (set.variable !== get.variable || count !== get.result || count.type !== "i32" || !sameOperand(step, int(1)))
    return undefined;

  const [store, ...others] = then.slice(1, -1).filter((statement) => !canGo(statement));
  if (others.length > 0 || (store && (store.kind !== "store" || !storesAtCount(store)))) return undefined;

  /** Arithmetic, which can be left out, or the check of the store's index. */
  function canGo(statement: Statement): boolean {
    if (statement.kind !== "check") return statement.kind === "compute";
    const [index, extent] = match(own, statement.condition, "inRange") ?? [];
    return index === count && then.some((other) => other.kind === "store" && other.access.extents[0] === extent);
  }

  function storesAtCount({ access, value }: StatementOf<"store">): boolean {
    const isKnownBefore = [value, access.field, ...access.extents].every((operand) => !own.has(operand));
    return isKnownBefore && isInteger(value.type) && access.indices.length === 1 && access.indices[0] === count;
  }

  const build = new Builder({ span });
  const bit = named(asBit(build, condition, definitions), "counts");
  const before = build.get(get.variable);
  const advance = (): Operand => {
    const after = build.compute("add", before, bit);
    build.set(set.variable, after);
    return after;
  };
  if (!store) {
    advance();
    return build.statements;
  }
  // An element that does not count writes the last one kept over itself. No other place is touched, even with what it
  // holds already, because another thread may own it.
  const filled = opening.declare(int(-1), "filled");
  const blend = (): void => {
    const after = advance();
    const access = { ...store.access, indices: [build.compute("subtract", after, 1)] };
    const old = named(build.load(access, store.value.type), "old");
    const mask = build.convert(old.type, build.compute("negate", bit));
    build.store(access, build.compute("xor", old, build.compute("and", build.compute("xor", old, store.value), mask)));
    build.set(filled, after);
  };
  const asWritten = (): void => {
    const noted = [...then, { kind: "set", span, variable: filled, value: set.value } as const];
    build.append({ ...test, condition: build.compute("notEqual", bit, 0), then: noted });
  };
  const hasKept = build.compute("equal", build.get(filled), before);
  build.branch(build.all([hasKept, build.compute("inRange", before, store.access.extents[0])]), blend, asWritten);
  return build.statements;
}

/** An `if` on several comparisons of different data. */
function oneTest(test: StatementOf<"if">, data: Data, definitions: Definitions): Body | undefined {
  const comparisons = partsOf(test.condition, definitions).flatMap((part) => computeOf(definitions, part) ?? []);
  const subjects = new Set(comparisons.map(({ operands }) => operands.find((operand) => data.has(operand))));
  subjects.delete(undefined);
  if (subjects.size < 2) return undefined;
  const build = new Builder({ span: test.span });
  const condition = build.compute("notEqual", asBit(build, test.condition, definitions), 0);
  return [...build.statements, { ...test, condition }];
}

function logicIn(condition: Operand, definitions: Definitions): Compute | undefined {
  const compute = computeOf(definitions, condition);
  return compute?.operation === "and" || compute?.operation === "or" ? compute : undefined;
}

function partsOf(condition: Operand, definitions: Definitions): Operand[] {
  return logicIn(condition, definitions)?.operands.flatMap((part) => partsOf(part, definitions)) ?? [condition];
}

/** The condition as 0 or 1, with `&` and `|` between its comparisons. */
function asBit(build: Builder, condition: Operand, definitions: Definitions): Operand {
  const logic = logicIn(condition, definitions);
  if (!logic) return build.convert("i32", condition);
  return build.compute(logic.operation, ...logic.operands.map((part) => asBit(build, part, definitions)));
}

function timeToCompute(value: Operand, data: Data, definitions: Definitions, { times }: JavaScriptTarget): number {
  const needed = new Set([value]);
  let time = 0;
  for (const each of needed) {
    const compute = data.has(each) ? computeOf(definitions, each) : undefined;
    if (compute) time += priceOf(compute, times);
    for (const operand of compute?.operands ?? []) needed.add(operand);
  }
  return time;
}
