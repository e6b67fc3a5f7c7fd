/**
 * Index forms: sums of whole multiples of values, in exact arithmetic. Every question about an index is asked of one.
 *
 *     (y * width + x + 1) * 4   →   4·(y·width) + 4·x + 4
 *
 * A product of values is a term like any other. Only `times` makes one, and the range prover is never given one.
 */
import { computeOf, type Compute, type Definitions } from "../ir/definitions.ts";
import { newValue, type Operand, type Value } from "../ir/ir.ts";
import { isInteger } from "../ir/primitives.ts";

export interface IndexForm {
  /** Each term with its factor, which is never 0. */
  readonly terms: ReadonlyMap<Value, number>;
  readonly constant: number;
}

/** One way or another to read an integer as a form. */
export type FormOf = (operand: Operand) => IndexForm;

const NO_TERMS: IndexForm["terms"] = new Map();

export function constant(value: number): IndexForm {
  return { terms: NO_TERMS, constant: value };
}

/** The operand as it is, without a look at how it was computed. */
export function atom(operand: Operand): IndexForm {
  return operand.kind === "literal" ? constant(operand.value) : { terms: new Map([[operand, 1]]), constant: 0 };
}

/** `a + factor * b`. */
export function plus(a: IndexForm, b: IndexForm, factor = 1): IndexForm {
  if (b.terms.size === 0) return offset(a, factor * b.constant);
  const terms = new Map(a.terms);
  for (const [value, times] of b.terms) addTerm(terms, value, factor * times);
  return { terms, constant: a.constant + factor * b.constant };
}

function addTerm(terms: Map<Value, number>, value: Value, factor: number): void {
  const total = (terms.get(value) ?? 0) + factor;
  if (total === 0) terms.delete(value);
  else terms.set(value, total);
}

export function minus(a: IndexForm, b: IndexForm): IndexForm {
  return plus(a, b, -1);
}

export function scale(a: IndexForm, factor: number): IndexForm {
  return factor === 1 ? a : plus(constant(0), a, factor);
}

export function offset(a: IndexForm, by: number): IndexForm {
  return { terms: a.terms, constant: a.constant + by };
}

/** At least 0 just when `form` is not. */
export function opposite(form: IndexForm): IndexForm {
  return minus(constant(-1), form);
}

export function factorOf(a: IndexForm, value: Value): number {
  return a.terms.get(value) ?? 0;
}

export function substitute(a: IndexForm, value: Value, replacement: IndexForm): IndexForm {
  const factor = factorOf(a, value);
  if (factor === 0) return a;
  const terms = new Map(a.terms);
  for (const [other, times] of replacement.terms) addTerm(terms, other, factor * times);
  addTerm(terms, value, -factor);
  return { terms, constant: a.constant + factor * replacement.constant };
}

export function sameTerms(a: IndexForm, b: IndexForm): boolean {
  if (a.terms.size !== b.terms.size) return false;
  for (const [value, factor] of a.terms) if (b.terms.get(value) !== factor) return false;
  return true;
}

export function sameForm(a: IndexForm, b: IndexForm): boolean {
  return a.constant === b.constant && sameTerms(a, b);
}

/** Of conditions `form >= 0` that differ only in their constant, keeps the one that says most. */
export function tightest(conditions: readonly IndexForm[]): IndexForm[] {
  const kept: IndexForm[] = [];
  for (const form of conditions.toSorted((a, b) => a.constant - b.constant)) {
    if (!kept.some((other) => sameTerms(other, form))) kept.push(form);
  }
  return kept;
}

/** Small enough to work with quickly, and for doubles to hold its value exactly whatever its 32-bit values are. */
export function isManageable(form: IndexForm): boolean {
  return isWithin(form, 8, 2 ** 16);
}

export function isWithin({ terms, constant }: IndexForm, mostTerms: number, largestFactor: number): boolean {
  if (terms.size > mostTerms || !(Math.abs(constant) <= 2 ** 44)) return false;
  for (const factor of terms.values()) if (Math.abs(factor) > largestFactor) return false;
  return true;
}

/** The values that each product multiplies, and the products that each value is part of. */
const multiplicands = new WeakMap<Value, readonly Value[]>();
const products = new WeakMap<Value, Value[]>();

export function isProduct(term: Value): boolean {
  return multiplicands.has(term);
}

/** Whether it has no product, and so may be given to the range prover. */
export function isLinear({ terms }: IndexForm): boolean {
  return ![...terms.keys()].some(isProduct);
}

/** The values that a term multiplies: just itself, unless it is a product. */
export function valuesOf(term: Value): readonly Value[] {
  return multiplicands.get(term) ?? [term];
}

export function valuesIn({ terms }: IndexForm): Value[] {
  return [...terms.keys()].flatMap(valuesOf);
}

export function times(a: IndexForm, b: IndexForm): IndexForm {
  let sum = plus(scale(a, b.constant), offset(b, -b.constant), a.constant);
  for (const [left, leftFactor] of a.terms) {
    for (const [right, rightFactor] of b.terms) {
      sum = plus(sum, productOf([...valuesOf(left), ...valuesOf(right)]), leftFactor * rightFactor);
    }
  }
  return sum;
}

/** What `value` is multiplied by: for `y` in `y·width + 2·y + x`, that is `width + 2`. */
export function coefficientOf(form: IndexForm, value: Value): IndexForm {
  let sum = constant(0);
  for (const [term, factor] of form.terms) {
    const values = valuesOf(term);
    if (values.includes(value)) sum = plus(sum, productOf(values.toSpliced(values.indexOf(value), 1)), factor);
  }
  return sum;
}

/** The same form over other values, inside products too. */
export function mapValues(form: IndexForm, change: (value: Value) => Value): IndexForm {
  let sum = constant(form.constant);
  for (const [term, factor] of form.terms) sum = plus(sum, productOf(valuesOf(term).map(change)), factor);
  return sum;
}

/** The same values, in any order, give the very same term. */
function productOf(values: readonly Value[]): IndexForm {
  if (values.length < 2) return values.length === 0 ? constant(1) : atom(values[0]);
  const count = (list: readonly Value[], value: Value): number => list.filter((other) => other === value).length;
  const isSame = (others: readonly Value[]): boolean =>
    others.length === values.length && values.every((value) => count(others, value) === count(values, value));
  const known = products.get(values[0])?.find((product) => isSame(valuesOf(product)));
  if (known) return atom(known);

  const product = newValue("i32");
  multiplicands.set(product, values);
  for (const value of values) products.set(value, [...(products.get(value) ?? []), product]);
  return atom(product);
}

/** How many definitions one reading looks into. */
const STEPS_IN_A_READING = 48;

export interface Reading {
  /** Which values to look into. Without it, all. */
  readonly opens?: (value: Value) => boolean;
  /** Whether to multiply values out. Without it, the result of `y * width` is a term of its own. */
  readonly withProducts?: boolean;
}

/** The value of an integer up to a multiple of 2³², read from the operations that define it. */
export function modularFormOf(definitions: Definitions, operand: Operand, reading: Reading = {}): IndexForm {
  const { opens = () => true, withProducts = false } = reading;
  let steps = STEPS_IN_A_READING;
  function read(part: Operand): IndexForm {
    const compute = part.kind === "value" && steps-- > 0 && opens(part) && computeOf(definitions, part);
    if (!compute) return atom(part);
    const multiplies = withProducts && compute.operation === "multiply" && isInteger(part.type);
    const form = multiplies ? times(read(compute.operands[0]), read(compute.operands[1])) : unwrapped(compute, read);
    return form && (withProducts ? isWithin(form, 16, 2 ** 24) : isManageable(form)) ? form : atom(part);
  }
  return read(operand);
}

/** The result of an integer operation that is linear, as if nothing wrapped. */
export function unwrapped({ operation, operands, result }: Compute, formOf: FormOf): IndexForm | undefined {
  if (!isInteger(result.type) || result.bits) return undefined;
  const [a, b] = operands;
  switch (operation) {
    case "splat":
      return formOf(a);
    case "add":
      return plus(formOf(a), formOf(b));
    case "subtract":
      return minus(formOf(a), formOf(b));
    case "negate":
      return scale(formOf(a), -1);
    case "multiply":
      if (a.kind === "literal") return scale(formOf(b), a.value);
      return b.kind === "literal" ? scale(formOf(a), b.value) : undefined;
    case "shiftLeft":
      return b.kind === "literal" ? scale(formOf(a), 2 ** (b.value & 31)) : undefined;
    case "convert":
      return isInteger(a.type) ? formOf(a) : undefined;
    case "select":
      return a.kind === "literal" ? formOf(operands[a.value ? 1 : 2]) : undefined;
    default:
      return undefined;
  }
}

/** An integer as `base + offset` up to wrapping, where `base` is a value that the code has. A literal has no base. */
export function splitOffset(definitions: Definitions, operand: Operand): { base?: Value; offset: number } {
  let [base, offset] = [operand, 0];
  while (base.kind === "value") {
    const compute = computeOf(definitions, base);
    const form = (compute?.operation === "add" || compute?.operation === "subtract") && unwrapped(compute, atom);
    if (!form || form.terms.size !== 1) return { base, offset };
    const [[value, factor]] = form.terms;
    if (factor !== 1) return { base, offset };
    [base, offset] = [value, (offset + form.constant) | 0];
  }
  return { offset: (offset + base.value) | 0 };
}
