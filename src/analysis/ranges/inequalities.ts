/**
 * A set of inequalities `form >= 0` over integers, and what follows from them.
 *
 * Each is filed under its latest value, as a bound on that value in terms of earlier ones. A proof replaces the
 * latest value of its goal by one of those bounds until a number is left, and has a fixed amount of work to do it in.
 */
import type { Value } from "../../ir/ir.ts";
import {
  atom,
  constant,
  factorOf,
  isManageable,
  minus,
  offset,
  plus,
  sameTerms,
  scale,
  substitute,
  type IndexForm,
} from "../index-form.ts";
import type { Scopes } from "../scopes.ts";
import { rangeOfType, type Range } from "./range.ts";

const STEPS_IN_A_PROOF = 60;
const BOUNDS_OF_A_VALUE = 12;

export interface Inequalities {
  /** Takes `form >= 0` as true for the rest of the scope. */
  assume(form: IndexForm): void;
  /** Takes `value` to be one of these. */
  assumeOneOf(value: Value, options: readonly IndexForm[]): void;
  /** Whether `form >= 0` is certain. */
  implies(form: IndexForm): boolean;
  /** From each value's own range. Quick, but blind to how values are related. */
  rangeOf(form: IndexForm): Range;
  /** The value's range, and the inequalities that are filed under it. */
  boundsOf(value: Value): IndexForm[];
}

/** `rankOf` orders values by when they are defined. */
export function createInequalities(scopes: Scopes, rankOf: (value: Value) => number): Inequalities {
  const ranges = scopes.map<Value, Range>();
  const bounds = scopes.map<Value, readonly IndexForm[]>();
  const choices = scopes.map<Value, readonly IndexForm[]>();
  let steps = 0;

  const rangeOfValue = (value: Value): Range => ranges.get(value) ?? rangeOfType({ type: value.type });

  function rangeOf(form: IndexForm): Range {
    let [lowest, highest] = [form.constant, form.constant];
    for (const [value, factor] of form.terms) {
      const range = rangeOfValue(value);
      lowest += factor * range[factor > 0 ? 0 : 1];
      highest += factor * range[factor > 0 ? 1 : 0];
    }
    return [lowest, highest];
  }

  function latestIn(form: IndexForm): Value {
    return [...form.terms.keys()].reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
  }

  function assume(form: IndexForm, depth: number): void {
    if (!isManageable(form) || rangeOf(form)[0] >= 0 || form.terms.size === 0) return;
    narrowRanges(form);
    const value = latestIn(form);
    const known = bounds.get(value) ?? [];
    if (known.some((bound) => sameTerms(bound, form) && bound.constant <= form.constant)) return;
    if (form.terms.size > 1) {
      const others = known.filter((bound) => !sameTerms(bound, form));
      bounds.set(value, [form, ...others.slice(0, BOUNDS_OF_A_VALUE - 1)]);
    }
    if (depth === 0) return;
    // A lower and an upper bound on one value also bound each other.
    const factor = factorOf(form, value);
    for (const bound of known.filter((other) => factorOf(other, value) * factor < 0).slice(0, 3)) {
      assume(plus(scale(form, Math.abs(factorOf(bound, value))), bound, Math.abs(factor)), depth - 1);
    }
  }

  function narrowRanges(form: IndexForm): void {
    for (const [value, factor] of form.terms) {
      const rest = rangeOf(substitute(form, value, constant(0)))[1];
      const [lowest, highest] = rangeOfValue(value);
      const limit = factor > 0 ? Math.ceil(-rest / factor) : Math.floor(rest / -factor);
      // A contradiction means dead code, where anything holds; but ranges must stay finite and in order.
      if (factor > 0 && limit > lowest) ranges.set(value, [Math.min(limit, highest), highest]);
      if (factor < 0 && limit < highest) ranges.set(value, [lowest, Math.max(limit, lowest)]);
    }
  }

  function prove(form: IndexForm): boolean {
    if (!isManageable(form)) return false;
    const [lowest, highest] = rangeOf(form);
    if (lowest >= 0) return true;
    if (highest < 0 || steps-- <= 0) return false;
    const value = latestIn(form);
    const factor = factorOf(form, value);
    for (const bound of bounds.get(value) ?? []) {
      const times = factorOf(bound, value) * Math.sign(factor);
      // Over the integers, `form >= 0` follows from `times * form > -times`.
      if (times > 0 && prove(minus(plus(constant(times - 1), form, times), scale(bound, Math.abs(factor)))))
        return true;
    }
    if (choices.get(value)?.every((option) => prove(substitute(form, value, option)))) return true;
    return prove(substitute(form, value, constant(rangeOfValue(value)[factor > 0 ? 0 : 1])));
  }

  return {
    assume: (form) => assume(form, 2),
    assumeOneOf: (value, options) => choices.set(value, options),
    implies(form) {
      steps = STEPS_IN_A_PROOF;
      return prove(form);
    },
    rangeOf,
    boundsOf(value) {
      const [lowest, highest] = rangeOfValue(value);
      return [offset(atom(value), -lowest), minus(constant(highest), atom(value)), ...(bounds.get(value) ?? [])];
    },
  };
}
