/**
 * Systems of linear equations and inequalities over the integers, solved by Fourier–Motzkin elimination.
 *
 * Each step rounds its bounds inwards to whole numbers, as the Omega test does. Where work runs out, constraints are
 * dropped. So "no solution" is always true, and a bound is always a bound, though it may not be reached.
 */
import type { Value } from "../../ir/ir.ts";
import { atom, factorOf, isWithin, plus, scale, substitute, tightest, type IndexForm } from "../index-form.ts";
import type { Range } from "../ranges/range.ts";

export interface System {
  /** Each is 0. */
  readonly equations: readonly IndexForm[];
  /** Each is at least 0. */
  readonly inequalities: readonly IndexForm[];
}

const MOST_INEQUALITIES = 64;
/** Two forms within these limits can be combined without rounding. */
const MOST_TERMS = 32;
const LARGEST_FACTOR = 2 ** 24;
const LARGEST_CONSTANT = 2 ** 28;

export function constrain(system: System, { equations = [], inequalities = [] }: Partial<System>): System {
  return { equations: [...system.equations, ...equations], inequalities: [...system.inequalities, ...inequalities] };
}

export function isSolvable(system: System): boolean {
  return project(system, () => false) !== undefined;
}

/** The values that `unknown` can have. An end that has no bound is infinite. */
export function rangeIn(system: System, unknown: Value): Range {
  let [lowest, highest] = [-Infinity, Infinity];
  for (const form of project(system, (value) => value === unknown) ?? []) {
    if (factorOf(form, unknown) > 0) lowest = 0 - form.constant;
    else highest = form.constant + 0;
  }
  return [lowest, highest];
}

/** Inequalities that every solution meets, over just the values that are kept. Undefined if there is no solution. */
export function project(system: System, keeps: (value: Value) => boolean): IndexForm[] | undefined {
  let inequalities = withoutEquations(system, keeps);
  while (inequalities) {
    const rounded = inequalities.map(roundedInwards);
    if (rounded.some((form) => form.terms.size === 0 && form.constant < 0)) return undefined;
    const open = tightest(rounded.filter((form) => form.terms.size > 0))
      .sort((a, b) => a.terms.size - b.terms.size)
      .slice(0, MOST_INEQUALITIES);
    const unknown = cheapestToEliminate(open, keeps);
    if (!unknown) return open;
    inequalities = eliminate(open, unknown);
  }
  return undefined;
}

/** Solves each equation for a value whose factor is 1 or −1. One that has none becomes two inequalities. */
function withoutEquations(system: System, keeps: (value: Value) => boolean): readonly IndexForm[] | undefined {
  let [equations, inequalities] = [system.equations.flatMap(ifExact), system.inequalities.flatMap(ifExact)];
  while (equations.length > 0) {
    const [first, ...others] = equations;
    equations = others;
    const equation = roundedInwards(first);
    if (first.terms.size === 0 ? first.constant !== 0 : first.constant % divisorOf(first) !== 0) return undefined;

    const [unknown, factor] = [...equation.terms].find(([value, by]) => Math.abs(by) === 1 && !keeps(value)) ?? [];
    if (unknown && factor) {
      const solution = plus(atom(unknown), equation, -factor);
      const solved = (forms: readonly IndexForm[]): IndexForm[] =>
        forms.flatMap((form) => (form.terms.has(unknown) ? ifExact(substitute(form, unknown, solution)) : form));
      [equations, inequalities] = [solved(equations), solved(inequalities)];
    } else {
      inequalities = [...inequalities, equation, scale(equation, -1)];
    }
  }
  return inequalities;
}

/** The value with the fewest pairs of a lower and an upper bound. */
function cheapestToEliminate(inequalities: readonly IndexForm[], keeps: (value: Value) => boolean): Value | undefined {
  const bounds = new Map<Value, { lower: number; upper: number }>();
  for (const { terms } of inequalities) {
    for (const [value, factor] of terms) {
      const count = bounds.get(value) ?? { lower: 0, upper: 0 };
      count[factor > 0 ? "lower" : "upper"]++;
      bounds.set(value, count);
    }
  }
  let cheapest: Value | undefined;
  let fewestPairs = Infinity;
  for (const [value, { lower, upper }] of bounds) {
    if (lower * upper < fewestPairs && !keeps(value)) [cheapest, fewestPairs] = [value, lower * upper];
  }
  return cheapest;
}

/** No lower bound of `unknown` is above any of its upper bounds. */
function eliminate(inequalities: readonly IndexForm[], unknown: Value): IndexForm[] {
  const lowers = inequalities.filter((form) => factorOf(form, unknown) > 0);
  const uppers = inequalities.filter((form) => factorOf(form, unknown) < 0);
  const combined = lowers.flatMap((lower) =>
    uppers.flatMap((upper) => ifExact(plus(scale(lower, -factorOf(upper, unknown)), upper, factorOf(lower, unknown)))),
  );
  return [...inequalities.filter((form) => !form.terms.has(unknown)), ...combined];
}

/** `2·x - 3 >= 0` is `x - 2 >= 0`. */
function roundedInwards(form: IndexForm): IndexForm {
  const divisor = divisorOf(form);
  if (divisor <= 1) return form;
  const terms = new Map([...form.terms].map(([value, factor]) => [value, factor / divisor]));
  return { terms, constant: Math.floor(form.constant / divisor) };
}

/** The greatest common divisor of the factors. */
export function divisorOf({ terms }: IndexForm): number {
  let divisor = 0;
  for (let rest of terms.values()) {
    while (rest !== 0) [divisor, rest] = [rest, divisor % rest];
  }
  return Math.abs(divisor);
}

/** Drops a form whose numbers have grown so large that doubles may have rounded them. */
function ifExact(form: IndexForm): IndexForm[] {
  return isWithin(form, MOST_TERMS, LARGEST_FACTOR) && Math.abs(form.constant) <= LARGEST_CONSTANT ? [form] : [];
}
