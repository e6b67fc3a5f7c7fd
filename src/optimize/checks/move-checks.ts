/**
 * Replaces a check that every iteration makes, on an index that moves in equal steps, by one check before the loop.
 *
 *     for (i of a..b) { check(0 <= i * c + k < n); … }   →   check(b <= a || both ends are in range); for (i of a..b) …
 *
 * The new check fails just when some iteration would have. Two indices that are in range are less than 2³¹ apart, so
 * a step between them has not wrapped; and if all the steps together come to less than that, the ends speak for all.
 */
import { factorOf } from "../../analysis/index-form.ts";
import { exitsEarly, movesOnlyWith, type For } from "../../analysis/loops.ts";
import { conditionsOf, type Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import { computeOf, definitionsIn, type Compute } from "../../ir/definitions.ts";
import { literal, TRUE, type Body, type Evidence, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import { recomputer } from "../../ir/recompute.ts";
import type { PassContext } from "../pass.ts";
import { reduceTest } from "./prove.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { hasLostSuspects, mapSuspects, type Suspect } from "./evidence.ts";

/** How many operations of one check are looked at. */
const MOST_OPERATIONS = 96;
const [, HIGHEST] = INTEGER_RANGES.i32;

interface Mover {
  readonly loop: For;
  readonly facts: Facts;
  readonly build: Builder;
  readonly isInvariant: (operand: Operand) => boolean;
  operationsLeft: number;
}

export function moveChecks(fn: IrFunction, context: PassContext): IrFunction {
  return rewriteWithFacts(fn, {
    loop: (loop, facts) => (loop.kind === "for" && !exitsEarly(loop) ? moveFrom(loop, facts, context) : undefined),
  });
}

function moveFrom(loop: For, facts: Facts, { report }: PassContext): Body | undefined {
  if (!loop.body.some(({ kind }) => kind === "check") || effectsOf(loop.body).prints) return undefined;
  const build = new Builder({ span: loop.span }, facts.definitions);
  // The checks of an inner loop have just arrived here, with arithmetic that may not depend on this one either.
  const varying = definitionsIn([loop]);
  const isInvariant = (operand: Operand): boolean => !varying.has(operand);
  const body = loop.body.filter((statement) => {
    if (statement.kind !== "compute" || !statement.operands.every(isInvariant)) return true;
    varying.delete(statement.result);
    build.append(statement);
    return false;
  });
  const empty = reduceTest(build.isEmpty(loop), facts, build);
  const moved = new Map<Statement, { readonly always: Operand; readonly evidence?: Evidence }>();
  facts.within(() => {
    facts.enter(loop);
    for (const statement of loop.body) {
      if (statement.kind !== "check") continue;
      const { condition, evidence } = statement;
      // The values that an `assert` shows are those of the iteration in which it fails.
      if (evidence?.kind === "values" && !evidence.values.every(isInvariant)) continue;
      const mover = (): Mover => ({ loop, facts, build, isInvariant, operationsLeft: MOST_OPERATIONS });
      const always = forAllIterations(condition, mover());
      if (!always) continue;
      const atEnds = mapSuspects(evidence, (suspect) => suspectsAtEnds(suspect, mover()));
      if (always !== TRUE && hasLostSuspects(evidence, atEnds)) continue;
      moved.set(statement, { always, evidence: atEnds });
      facts.assume(always, true);
      facts.assume(condition, true);
    }
  });
  if (moved.size === 0) return undefined;

  const checks: Statement[] = [];
  for (const [check, { always, evidence }] of moved) {
    if (check.kind !== "check" || always === TRUE) continue;
    const holdsIfEmpty = facts.within(() => {
      facts.assume(empty, true);
      return facts.decide(always);
    });
    checks.push({ ...check, evidence, condition: holdsIfEmpty ? always : build.compute("or", empty, always) });
    report("check-hoisted", check.span, "checked once before the loop, for all its iterations");
  }
  return [...build.statements, ...checks, { ...loop, body: body.filter((statement) => !moved.has(statement)) }];
}

/** If an index that moves in equal steps is ever out of range, it is so at an end. Most often one end is known to be safe. */
function suspectsAtEnds(suspect: Suspect, mover: Mover): Suspect[] {
  const { loop, facts, isInvariant } = mover;
  if (suspect.every(isInvariant)) return [suspect];
  if (!suspect.every((operand) => slopeOf(operand, mover))) return [];
  const [position, length] = suspect;
  const at = (index: Operand): Suspect => [valueAt(position, index, mover), valueAt(length, index, mover)];
  const [first, last] = [at(loop.start), at(lastIndex(mover))];
  const form = facts.formOf(position);
  if (!isInvariant(length) || !movesOnlyWith(form, loop, isInvariant)) return [first, last];
  const [low, high] = factorOf(form, loop.index) * loop.step > 0 ? [first, last] : [last, first];
  return facts.implies(form) ? [high] : [low, high];
}

/** A test that holds just when `condition` does in every iteration, given that there is one. */
function forAllIterations(condition: Operand, mover: Mover): Operand | undefined {
  const { facts, build, isInvariant } = mover;
  if (isInvariant(condition)) return condition;
  const test = computeOf(facts.definitions, condition);
  if (!test || mover.operationsLeft-- <= 0) return undefined;
  const [a, b] = test.operands;
  switch (test.operation) {
    case "and": {
      const [first, second] = [forAllIterations(a, mover), forAllIterations(b, mover)];
      return first && second && build.compute("and", first, second);
    }
    case "or": {
      const [invariant, varying] = isInvariant(a) ? [a, b] : [b, a];
      if (!isInvariant(invariant)) return undefined;
      const always = facts.within(() => {
        facts.assume(invariant, false);
        return forAllIterations(varying, mover);
      });
      return always && build.compute("or", invariant, always);
    }
    case "inRange":
      return isInvariant(b) ? alwaysInRange(a, b, mover) : undefined;
    case "less":
    case "lessOrEqual":
    case "greater":
    case "greaterOrEqual":
      return isInteger(a.type) ? atWorstIteration(test, mover) : undefined;
    default:
      return undefined;
  }
}

function alwaysInRange(index: Operand, extent: Operand, mover: Mover): Operand | undefined {
  const { loop, facts, build, isInvariant } = mover;
  const slope = slopeOf(index, mover);
  if (!slope) return undefined;
  const all = (...tests: Operand[]): Operand => build.all(tests.map((test) => reduceTest(test, facts, build)));
  if (index === loop.index && loop.step === 1) {
    return all(build.compute("greaterOrEqual", loop.start, 0), build.compute("lessOrEqual", loop.end, extent));
  }

  const [first, last] = [valueAt(index, loop.start, mover), valueAt(index, lastIndex(mover), mover)];
  const exact = facts.formOf(index);
  if (movesOnlyWith(exact, loop, isInvariant)) {
    const [low, high] = factorOf(exact, loop.index) * loop.step > 0 ? [first, last] : [last, first];
    return all(build.compute("greaterOrEqual", low, 0), build.compute("less", high, extent));
  }
  const stride = build.compute("multiply", slope, loop.step);
  return all(
    build.compute("inRange", first, extent),
    build.compute("inRange", last, extent),
    staysShort(stride, mover),
  );
}

/** Whether all the strides together come to less than 2³¹. */
function staysShort(stride: Operand, mover: Mover): Operand {
  const { build } = mover;
  const steps = stepCount(mover);
  if (stride.kind === "literal") {
    return stride.value === 0
      ? TRUE
      : build.compute("lessOrEqual", steps, Math.floor(HIGHEST / Math.abs(stride.value)));
  }
  const reach = build.compute("multiply", build.convert("f64", steps), build.convert("f64", stride));
  return build.compute("lessOrEqual", build.compute("abs", reach), HIGHEST);
}

/** A comparison of values that cannot wrap is closest to failing at one end of the loop. */
function atWorstIteration(test: Compute, mover: Mover): Operand | undefined {
  const { loop, facts, build, isInvariant } = mover;
  const [left, right] = test.operands.map(facts.formOf);
  if (![left, right].every((form) => movesOnlyWith(form, loop, isInvariant))) return undefined;
  if (!test.operands.every((operand) => slopeOf(operand, mover))) return undefined;
  const [margin] = conditionsOf(test.operation, left, right);
  const worst = factorOf(margin, loop.index) * loop.step > 0 ? loop.start : lastIndex(mover);
  return reduceTest(valueAt(test.result, worst, mover), facts, build);
}

/** By how much an integer changes, up to wrapping, when the index grows by 1. Undefined if that is not fixed. */
function slopeOf(operand: Operand, mover: Mover): Operand | undefined {
  const { loop, facts, build, isInvariant } = mover;
  if (operand === loop.index) return literal("i32", 1);
  if (isInvariant(operand)) return literal(operand.type, 0);
  const compute = computeOf(facts.definitions, operand);
  if (!compute?.operands.every(({ type }) => isInteger(type)) || mover.operationsLeft-- <= 0) return undefined;
  const { operation, operands } = compute;
  const scales =
    operation === "multiply" ? operands.some(isInvariant) : operation === "shiftLeft" && isInvariant(operands[1]);
  if (!scales && !["add", "subtract", "negate", "convert"].includes(operation)) return undefined;
  const slopes = operands.map((part) => (scales && isInvariant(part) ? part : slopeOf(part, mover)));
  return slopes.every((slope) => slope !== undefined) ? build.repeat(compute, slopes) : undefined;
}

/** What an operand that has a slope comes to for one value of the index. */
function valueAt(operand: Operand, index: Operand, { loop, facts, build, isInvariant }: Mover): Operand {
  const given = new Map([[loop.index, index]]);
  return recomputer(build, facts.definitions, { given, isInScope: isInvariant })(operand);
}

/** One less than the number of iterations, as a `u32`. */
function stepCount({ loop: { start, end, step }, build }: Mover): Operand {
  const distance = step > 0 ? build.compute("subtract", end, start) : build.compute("subtract", start, end);
  return build.compute("quotient", build.convert("u32", build.compute("subtract", distance, 1)), Math.abs(step));
}

function lastIndex(mover: Mover): Operand {
  const { loop, build } = mover;
  if (Math.abs(loop.step) === 1) return build.compute("subtract", loop.end, loop.step);
  return build.compute("add", loop.start, build.compute("multiply", build.convert("i32", stepCount(mover)), loop.step));
}
