/** What holds wherever an access runs, as inequalities: the bounds of its loops, and what the range prover knows. */
import { computeOf } from "../../ir/definitions.ts";
import { newValue, type Value } from "../../ir/ir.ts";
import type { Place } from "../../ir/walk.ts";
import {
  atom,
  isLinear,
  minus,
  offset,
  plus,
  scale,
  substitute,
  valuesIn,
  type FormOf,
  type IndexForm,
} from "../index-form.ts";
import type { For } from "../loops.ts";
import type { Facts } from "../ranges/facts.ts";
import { EXACT_INDEX } from "./assumptions.ts";
import type { System } from "./system.ts";

/** How many values the prover is asked about, following each to the earlier ones that bound it. */
const MOST_VALUES = 16;
/** How many `min`, `max` and `select` operations are looked through, one inside another. */
const MOST_CHOICES = 5;

export interface Bounds extends System {
  /** An unknown that counts the iterations of each loop with a longer step than 1. */
  readonly counters: ReadonlyMap<Value, For>;
  /** Those indices of the access whose forms are proven to be their very values. */
  readonly exact: readonly IndexForm[];
}

/** `facts` hold before the statements that the place is within. `indices` are those of the access. */
export function boundsAt(place: Place, indices: readonly IndexForm[], facts: Facts, formOf: FormOf): Bounds {
  return facts.within(() => {
    const equations: IndexForm[] = [];
    const inequalities: IndexForm[] = [];
    const counters = new Map<Value, For>();
    place.within.forEach((outer, depth) => {
      if (outer.kind === "if") {
        facts.assume(outer.condition, outer.then.includes(place.within.at(depth + 1) ?? place.statement));
      }
      if (outer.kind !== "for") return;
      inequalities.push(...boundsOfLoop(outer, facts, formOf));
      facts.enter(outer);
      if (Math.abs(outer.step) === 1) return;
      const counter = newValue("i32");
      counters.set(counter, outer);
      equations.push(plus(minus(formOf(outer.start), atom(outer.index)), atom(counter), outer.step));
    });
    const proven = withProverBounds(inequalities, indices, facts);
    const exact = indices.filter((form) => isLinear(form) && facts.isWithin(form, EXACT_INDEX));
    return { equations, inequalities: proven, counters, exact };
  });
}

function withProverBounds(known: readonly IndexForm[], indices: readonly IndexForm[], facts: Facts): IndexForm[] {
  const inequalities = [...known];
  const values = new Set([...indices, ...known].flatMap(valuesIn));
  let asked = 0;
  for (const value of values) {
    if (asked++ === MOST_VALUES) break;
    for (const bound of facts.boundsOf(value)) {
      inequalities.push(bound);
      for (const earlier of valuesIn(bound)) values.add(earlier);
    }
  }
  return inequalities;
}

/**
 * A start or end that is chosen at run time, as at a border or in a slice, is tried against each thing it may be.
 * `min(n, 8)` ends a loop before both. So does `max(to, from) - from` before `to - from`, or the loop never runs.
 */
function boundsOfLoop(loop: For, facts: Facts, formOf: FormOf): IndexForm[] {
  // Turned round if the loop counts down, so that the index always rises.
  const [index, start, end] = [atom(loop.index), formOf(loop.start), formOf(loop.end)].map((form) =>
    scale(form, Math.sign(loop.step)),
  );

  /** The form with each option of its first choice, and whether it is the greatest of those for certain. */
  function optionsOf(form: IndexForm): { options: IndexForm[]; isGreatest: boolean } | undefined {
    for (const [value, factor] of form.terms) {
      const { operation, operands = [] } = computeOf(facts.definitions, value) ?? {};
      if (operation !== "min" && operation !== "max" && operation !== "select") continue;
      const options = operands.slice(-2).map((option) => substitute(form, value, formOf(option)));
      return { options, isGreatest: operation === (factor > 0 ? "max" : "min") };
    }
    return undefined;
  }

  function candidatesFor(form: IndexForm, depth = MOST_CHOICES): IndexForm[] {
    const options = depth > 0 ? optionsOf(form)?.options : undefined;
    return options?.flatMap((option) => candidatesFor(option, depth - 1)) ?? [form];
  }

  /** Whether `form` passes a test that any greater number passes too. */
  function passes(form: IndexForm, test: (form: IndexForm) => boolean, depth = MOST_CHOICES): boolean {
    const choice = depth > 0 ? optionsOf(form) : undefined;
    if (!choice) return test(form);
    const optionPasses = (option: IndexForm): boolean => passes(option, test, depth - 1);
    return choice.isGreatest ? choice.options.some(optionPasses) : choice.options.every(optionPasses);
  }

  const isProven = (form: IndexForm): boolean => isLinear(form) && facts.implies(form);
  const isAtLeast = (a: IndexForm, b: IndexForm): boolean => passes(minus(a, b), isProven);
  const lowers = candidatesFor(start).filter((limit) =>
    passes(start, (first) => isAtLeast(first, limit) || isAtLeast(first, end)),
  );
  const uppers = candidatesFor(end).filter((limit) =>
    passes(scale(end, -1), (negated) => [limit, start].some((above) => isAtLeast(above, scale(negated, -1)))),
  );
  return [
    ...[start, ...lowers].map((limit) => minus(index, limit)),
    ...[end, ...uppers].map((limit) => offset(minus(limit, index), -1)),
  ];
}
