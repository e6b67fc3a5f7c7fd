/**
 * The lowest and highest value of each integer, in every lane if it is a vector. It asks the prover, and tells it what
 * only whole bodies show: what variables hold, what moves between lanes, and that a blend stays between its ends.
 *
 *     a * t + b * (255 - t), of bytes   →   0 to 65025
 */
import { match, type Compute } from "../../ir/definitions.ts";
import { isLoop, isVector, type Body, type Operand, type Statement } from "../../ir/ir.ts";
import type { Value, Variable } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import { placesIn } from "../../ir/walk.ts";
import { atom, constant, minus, offset, plus, unwrapped, type IndexForm } from "../index-form.ts";
import type { Facts } from "./facts.ts";
import { contains, hull, productRange, rangeOfType, type Range } from "./range.ts";

export interface Intervals {
  /** Takes in the next statement of the body, in the order of the text. */
  learn(statement: Statement, facts: Facts): void;
  /** Of a variable, this covers all that it ever holds. */
  rangeOf(held: Operand | Variable): Range;
  /** Like `rangeOf`, and asks the prover about a value from outside the body. */
  measure(operand: Operand, facts: Facts): Range;
}

/** The limits that are worth a proof, where adding up the ranges of a sum's terms just misses them. */
const LIMITS = [INTEGER_RANGES.u8[1], INTEGER_RANGES.i16[1], INTEGER_RANGES.u16[1]];

export function createIntervals(body: Body): Intervals {
  const ranges = new Map<Operand | Variable, Range>();
  const local = variablesOfOneIteration(body);

  function rangeOf(held: Operand | Variable): Range {
    if ("value" in held) return [held.value, held.value];
    return ranges.get(held) ?? rangeOfType(held);
  }

  /** Only what is known where a value is defined may be kept, since that holds wherever the value is used. */
  function measure(operand: Operand, facts: Facts): Range {
    return operand.kind === "value" && !ranges.has(operand) ? provenRange(operand, facts) : rangeOf(operand);
  }

  function learn(statement: Statement, facts: Facts): void {
    if (statement.kind === "declare" || statement.kind === "set") {
      const { variable } = statement;
      if (!local.has(variable)) return;
      const written = measure(statement.kind === "set" ? statement.value : statement.initial, facts);
      return void ranges.set(variable, hull([written, ranges.get(variable) ?? written]));
    }
    if (!("result" in statement) || !isInteger(statement.result.type)) return;
    const { result } = statement;
    if (statement.kind === "get") assumeWithin(facts, atom(result), rangeOf(statement.variable));
    let direct = rangeOfType(result);
    if (statement.kind === "compute") {
      const { operation, operands } = statement;
      const rangeOfAll = (parts: readonly Operand[]): Range => hull(parts.map((part) => measure(part, facts)));
      if (operation === "vector") assumeWithin(facts, atom(result), rangeOfAll(operands));
      if (operation === "shuffle") {
        const picked = rangeOfAll(operands.filter(isVector));
        if (contains(rangeOfType(result), picked)) assumeWithin(facts, atom(result), picked);
      }
      direct = rangeOfSum(statement, facts, (operand) => measure(operand, facts)) ?? direct;
      if (facts.formOf(result).terms.has(result)) assumeWithin(facts, atom(result), direct);
    }
    if (result.bits) assumeWithin(facts, atom(result), rangeOfType(result));
    ranges.set(result, provenRange(result, facts, direct));
  }
  return { learn, rangeOf, measure };
}

export function assumeWithin(facts: Facts, form: IndexForm, [lowest, highest]: Range): void {
  facts.assumeForm(offset(form, -lowest));
  facts.assumeForm(minus(constant(highest), form));
}

/** The integer variables that no loop carries, so that each read sees only what the text before it wrote. */
function variablesOfOneIteration(body: Body): Set<Variable> {
  const depths = new Map<Variable, number>();
  for (const { statement, within } of placesIn(body)) {
    if (statement.kind === "declare" && isInteger(statement.variable.type)) {
      depths.set(statement.variable, within.length);
    } else if (statement.kind === "set" && within.slice(depths.get(statement.variable)).some(isLoop)) {
      depths.delete(statement.variable);
    }
  }
  return new Set(depths.keys());
}

/** From the ranges of its operands, if it does not wrap. The prover gives up on a sum of many terms. */
function rangeOfSum(statement: Compute, facts: Facts, rangeOf: (operand: Operand) => Range): Range | undefined {
  const form = unwrapped(statement, atom);
  if (!form) return undefined;
  let [lowest, highest] = [form.constant, form.constant];
  for (const [term, factor] of form.terms) {
    const [low, high] = productRange(rangeOf(term), [factor, factor]);
    [lowest, highest] = [lowest + low, highest + high];
  }
  if (!contains(rangeOfType(statement.result), [lowest, highest])) return undefined;
  return [lowest, Math.min(highest, topOfBlend(facts.formOf(statement.result), facts, rangeOf))];
}

function provenRange(value: Value, facts: Facts, known = rangeOfType(value)): Range {
  const form = facts.formOf(value);
  const quick = facts.rangeOf(form);
  const [lowest, highest] = [Math.max(quick[0], known[0]), Math.min(quick[1], known[1])];
  const isNear = (limit: number): boolean => highest > limit && highest <= 4 * limit;
  const limit = LIMITS.find((limit) => isNear(limit) && facts.implies(minus(constant(limit), form)));
  const isNatural = lowest < 0 && lowest >= -INTEGER_RANGES.u16[1] && facts.implies(form);
  return [isNatural ? 0 : lowest, limit ?? highest];
}

/** Where two weights are not negative and add up to at most `whole`, so many times the larger end bounds the blend. */
function topOfBlend(sum: IndexForm, facts: Facts, rangeOf: (operand: Operand) => Range): number {
  const products = [...sum.terms].flatMap(([product, times]) => {
    const [a, b] = (times === 1 && match(facts.definitions, product, "multiply")) || [];
    if (!a || !b || ![a, b].every((factor) => contains([0, INTEGER_RANGES.i16[1]], rangeOf(factor)))) return [];
    return [{ product, factors: [a, b] }];
  });
  if (products.length !== 2) return Infinity;
  const [first, second] = products;
  for (const [weight, end] of [first.factors, first.factors.toReversed()]) {
    for (const [otherWeight, otherEnd] of [second.factors, second.factors.toReversed()]) {
      const [whole, top] = [hull([weight, otherWeight].map(rangeOf))[1], hull([end, otherEnd].map(rangeOf))[1]];
      if (!facts.implies(minus(constant(whole), plus(facts.formOf(weight), facts.formOf(otherWeight))))) continue;
      const blend = plus(atom(first.product), atom(second.product));
      facts.assumeForm(minus(constant(whole * top), blend));
      return whole * top + facts.rangeOf(minus(sum, blend))[1];
    }
  }
  return Infinity;
}
