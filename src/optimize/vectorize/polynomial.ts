/** Index arithmetic as polynomials over the values that it cannot see through: `(y * w + x) * 4` is 4·y·w + 4·x. */
import type { Operand, Value } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import type { Facts } from "./facts.ts";

export interface Term {
  readonly coefficient: number;
  readonly factors: readonly Value[];
}

/** No two terms have the same factors, and no coefficient is zero. */
export type Polynomial = readonly Term[];

/** Past these a value stays opaque, which bounds the work and keeps coefficients far from wrapping. */
const LIMITS = { terms: 16, degree: 4, coefficient: 2 ** 24 };

/** A function that expands operands, and remembers what it has expanded. */
export function expander(facts: Facts): (operand: Operand) => Polynomial {
  const known = new Map<Value, Polynomial>();
  return function expand(operand: Operand): Polynomial {
    if (operand.kind === "literal") return constant(operand.value | 0);
    let polynomial = known.get(operand);
    if (!polynomial) {
      polynomial = expandDefinition(facts, operand, expand);
      if (!polynomial || isUnwieldy(polynomial)) polynomial = [{ coefficient: 1, factors: [operand] }];
      known.set(operand, polynomial);
    }
    return polynomial;
  };
}

function expandDefinition(
  facts: Facts,
  value: Value,
  expand: (operand: Operand) => Polynomial,
): Polynomial | undefined {
  const definition = facts.definitions.get(value);
  if (definition?.kind !== "compute") return undefined;
  const [a, b] = definition.operands;
  if (!isInteger(a.type)) return undefined;
  switch (definition.operation) {
    case "add":
      return plus(expand(a), expand(b));
    case "subtract":
      return minus(expand(a), expand(b));
    case "multiply":
      return times(expand(a), expand(b));
    case "negate":
      return minus([], expand(a));
    case "shiftLeft":
      return b.kind === "literal" ? times(expand(a), constant(2 ** (b.value & 31))) : undefined;
    case "convert":
      return expand(a);
    default:
      return undefined;
  }
}

function isUnwieldy(polynomial: Polynomial): boolean {
  return (
    polynomial.length > LIMITS.terms ||
    polynomial.some((term) => term.factors.length > LIMITS.degree || Math.abs(term.coefficient) > LIMITS.coefficient)
  );
}

export function constant(value: number): Polynomial {
  return value === 0 ? [] : [{ coefficient: value, factors: [] }];
}

/** The number that a polynomial is, if it has no factors. */
export function constantOf(polynomial: Polynomial): number | undefined {
  if (polynomial.some((term) => term.factors.length > 0)) return undefined;
  return polynomial.length === 0 ? 0 : polynomial[0].coefficient;
}

export function plus(a: Polynomial, b: Polynomial): Polynomial {
  const sum = [...a];
  for (const term of b) {
    const place = sum.findIndex((other) => without(other.factors, term.factors)?.length === 0);
    if (place < 0) sum.push(term);
    else sum[place] = { ...term, coefficient: sum[place].coefficient + term.coefficient };
  }
  return sum.filter((term) => term.coefficient !== 0);
}

export function minus(a: Polynomial, b: Polynomial): Polynomial {
  return plus(a, times(b, constant(-1)));
}

export function times(a: Polynomial, b: Polynomial): Polynomial {
  const products = a.flatMap((left) =>
    b.map((right) => ({
      coefficient: left.coefficient * right.coefficient,
      factors: [...left.factors, ...right.factors],
    })),
  );
  return plus([], products);
}

/** `polynomial` as `coefficient * value + rest`, where `rest` does not hold the value. */
export function collect(polynomial: Polynomial, value: Value): { coefficient: Polynomial; rest: Polynomial } {
  const coefficient = polynomial.flatMap((term) => {
    const factors = without(term.factors, [value]);
    return factors ? [{ ...term, factors }] : [];
  });
  return { coefficient, rest: polynomial.filter((term) => !term.factors.includes(value)) };
}

export function isMultipleOf(term: Term, unit: Term): boolean {
  return term.coefficient % unit.coefficient === 0 && without(term.factors, unit.factors) !== undefined;
}

/** Undefined unless all of `removed` are among `factors`. */
function without(factors: readonly Value[], removed: readonly Value[]): Value[] | undefined {
  const left = [...factors];
  for (const factor of removed) {
    const place = left.indexOf(factor);
    if (place < 0) return undefined;
    left.splice(place, 1);
  }
  return left;
}
