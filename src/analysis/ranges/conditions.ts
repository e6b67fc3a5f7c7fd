/**
 * Restates what must hold deep inside a loop, in every iteration of its inner loops, as conditions `form >= 0` on
 * just the loop's index and values from before it; and computes such forms without overflow.
 */
import type { Builder } from "../../ir/builder.ts";
import { constantTrips, literal, type Operand, type Value } from "../../ir/ir.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import {
  atom,
  constant,
  factorOf,
  isManageable,
  minus,
  modularFormOf,
  offset,
  opposite,
  plus,
  substitute,
  tightest,
  type IndexForm,
} from "../index-form.ts";
import { invarianceIn, type For } from "../loops.ts";
import type { Facts } from "./facts.ts";

/** A value that the loop computes, such as an offset from a table, may stand for its range if that is this narrow. */
const NARROW = 64;

export interface Restater {
  isInvariant(operand: Operand): boolean;
  /** An integer up to wrapping. A condition that puts this form within `i32` also makes it exact. */
  formOf(operand: Operand): IndexForm;
  /** `inner` are the loops around the place, outermost first. Undefined if they depend on anything else. */
  restate(conditions: readonly IndexForm[], inner: readonly For[]): IndexForm[] | undefined;
  /** The same for every iteration of the loop itself, so without its index. Undefined too if that can never hold. */
  restateBefore(conditions: readonly IndexForm[], inner: readonly For[]): IndexForm[] | undefined;
}

export function createRestater(loop: For, facts: Facts): Restater {
  const isInvariant = invarianceIn(loop);

  function formOf(operand: Operand): IndexForm {
    const modular = modularFormOf(facts.definitions, operand, { opens: (value) => !isInvariant(value) });
    const invariants = [...modular.terms.keys()].filter(isInvariant);
    return invariants.reduce((form, value) => substitute(form, value, facts.formOf(value)), modular);
  }

  function restate(conditions: readonly IndexForm[], inner: readonly For[]): IndexForm[] | undefined {
    let forms = [...conditions];
    for (const nested of inner.toReversed()) {
      forms = forms.flatMap((form) => {
        const factor = factorOf(form, nested.index);
        if (factor === 0) return [form];
        const worst = factor * nested.step > 0 ? "start" : "end";
        const bound = formOf(nested[worst]);
        const index = worst === "start" ? bound : lastIndexOf(nested, bound);
        return [substitute(form, nested.index, index), ...(isInvariant(nested[worst]) ? [] : withinI32(bound))];
      });
    }
    const restated = forms.map(withoutNarrowValues);
    return restated.every((form) => form !== undefined) && restated.every(isManageable) ? restated : undefined;
  }

  function restateBefore(conditions: readonly IndexForm[], inner: readonly For[]): IndexForm[] | undefined {
    const [first, last] = [facts.formOf(loop.start), lastIndexOf(loop, facts.formOf(loop.end))];
    const atWorst = (form: IndexForm): IndexForm =>
      substitute(form, loop.index, factorOf(form, loop.index) * loop.step > 0 ? first : last);
    const needed = restate(conditions, inner)?.map(atWorst);
    return needed?.some((form) => facts.implies(opposite(form))) ? undefined : needed;
  }

  function withoutNarrowValues(form: IndexForm): IndexForm | undefined {
    let rest = form;
    for (const [value, factor] of form.terms) {
      if (value === loop.index || isInvariant(value)) continue;
      const [lowest, highest] = facts.rangeOf(facts.formOf(value));
      if (highest - lowest > NARROW) return undefined;
      rest = substitute(rest, value, constant(factor > 0 ? lowest : highest));
    }
    return rest;
  }

  return { isInvariant, formOf, restate, restateBefore };
}

/** The index goes no further than this. */
function lastIndexOf(loop: For, end: IndexForm): IndexForm {
  const trips = constantTrips(loop);
  return trips ? offset(atom(loop.start), (trips - 1) * loop.step) : offset(end, -Math.sign(loop.step));
}

export function withinI32(form: IndexForm): IndexForm[] {
  const [lowest, highest] = INTEGER_RANGES.i32;
  return [offset(form, -lowest), minus(constant(highest), form)];
}

/** Those conditions that follow neither from the facts in the loop nor from each other. */
export function essential(conditions: readonly IndexForm[], loop: For, facts: Facts): IndexForm[] {
  return facts.within(() => {
    facts.enter(loop);
    return tightest(conditions).filter((form) => {
      if (facts.implies(form)) return false;
      facts.assumeForm(form);
      return true;
    });
  });
}

/** As an `i32` if it certainly fits one, and otherwise as an `f64`, which holds it exactly. */
export function computeForm(
  form: IndexForm,
  facts: Facts,
  build: Builder,
  type: "i32" | "f64" = typeFor([form], facts),
): Operand {
  const term = ([value, factor]: [Value, number]): Operand =>
    build.compute("multiply", build.convert(type, value), Math.abs(factor));
  const number = (value: number): Operand => literal(type, type === "i32" ? value | 0 : value + 0);
  // What is added comes first, so that the sum reads `a - b + 1` rather than `1 - b + a`.
  const terms = [...form.terms].sort((a, b) => Math.sign(b[1]) - Math.sign(a[1]));
  const startsWithTerm = terms.some(([, factor]) => factor > 0);
  let total = startsWithTerm ? term(terms[0]) : number(form.constant);
  for (const [value, factor] of terms.slice(startsWithTerm ? 1 : 0)) {
    total = build.compute(factor > 0 ? "add" : "subtract", total, term([value, factor]));
  }
  if (!startsWithTerm || form.constant === 0) return total;
  return build.compute(form.constant > 0 ? "add" : "subtract", total, number(Math.abs(form.constant)));
}

/** Tests `form >= 0`, with what is added on one side and what is taken away on the other. */
export function computeCondition(form: IndexForm, facts: Facts, build: Builder): Operand {
  const added: IndexForm = { terms: new Map([...form.terms].filter(([, factor]) => factor > 0)), constant: 0 };
  const taken = plus(added, form, -1);
  const isStrict = taken.constant === 1 && taken.terms.size > 0;
  const sides =
    taken.terms.size === 0
      ? [taken, added]
      : [offset(taken, -taken.constant), offset(added, isStrict ? 0 : -taken.constant)];
  const [low, high] = sides.map((side) => computeForm(side, facts, build, typeFor(sides, facts)));
  return build.compute(isStrict ? "less" : "lessOrEqual", low, high);
}

function typeFor(forms: readonly IndexForm[], facts: Facts): "i32" | "f64" {
  return forms.every((form) => facts.isWithin(form, INTEGER_RANGES.i32)) ? "i32" : "f64";
}
