/** Sums of whole multiples of values, in exact arithmetic. */
import type { Operand, Value } from "./ir.ts";

export interface Linear {
  /** No factor is 0. */
  readonly terms: ReadonlyMap<Value, number>;
  readonly constant: number;
}

const NO_TERMS: Linear["terms"] = new Map();

export function constant(value: number): Linear {
  return { terms: NO_TERMS, constant: value };
}

/** The operand as it is, without a look at how it was computed. */
export function atom(operand: Operand): Linear {
  return operand.kind === "literal" ? constant(operand.value) : { terms: new Map([[operand, 1]]), constant: 0 };
}

/** `a + factor * b`. */
export function plus(a: Linear, b: Linear, factor = 1): Linear {
  if (b.terms.size === 0) return offset(a, factor * b.constant);
  const terms = new Map(a.terms);
  for (const [value, times] of b.terms) {
    const total = (terms.get(value) ?? 0) + factor * times;
    if (total === 0) terms.delete(value);
    else terms.set(value, total);
  }
  return { terms, constant: a.constant + factor * b.constant };
}

export function minus(a: Linear, b: Linear): Linear {
  return plus(a, b, -1);
}

export function scale(a: Linear, factor: number): Linear {
  return factor === 1 ? a : plus(constant(0), a, factor);
}

export function offset(a: Linear, by: number): Linear {
  return { terms: a.terms, constant: a.constant + by };
}

export function factorOf(a: Linear, value: Value): number {
  return a.terms.get(value) ?? 0;
}

export function substitute(a: Linear, value: Value, replacement: Linear): Linear {
  return plus(a, minus(replacement, atom(value)), factorOf(a, value));
}

export function sameTerms(a: Linear, b: Linear): boolean {
  if (a.terms.size !== b.terms.size) return false;
  for (const [value, factor] of a.terms) if (b.terms.get(value) !== factor) return false;
  return true;
}

/** Small enough to work with quickly, and for doubles to hold its value exactly whatever its 32-bit values are. */
export function isManageable({ terms, constant }: Linear): boolean {
  if (terms.size > 8 || !(Math.abs(constant) <= 2 ** 44)) return false;
  for (const factor of terms.values()) if (Math.abs(factor) > 2 ** 16) return false;
  return true;
}
