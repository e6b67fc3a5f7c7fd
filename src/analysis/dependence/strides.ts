/**
 * Makes linear systems of equations that multiply by a stride which is known only at run time.
 *
 *     i·n + j = i'·n + j'   →   n·(i - i') + (j - j') = 0
 *
 * Either both parts are 0, or the second is at least a whole stride, which the bounds of `j` may rule out. So a flat
 * index is taken apart into its axes, and a stride that is too short or 0 is left as a case with a solution.
 */
import type { Value } from "../../ir/ir.ts";
import {
  atom,
  coefficientOf,
  isProduct,
  minus,
  offset,
  plus,
  scale,
  times,
  valuesOf,
  type IndexForm,
} from "../index-form.ts";
import { constrain, divisorOf, isSolvable, type System } from "./system.ts";

/** How many strides are taken out. A product that is still left counts as an unknown of its own. */
const MOST_STRIDES = 3;

/** An equation as `stride * rows + rest = 0`. */
interface Division {
  readonly stride: IndexForm;
  readonly rows: IndexForm;
  readonly rest: IndexForm;
}

/** The cases that have a solution. Every solution of `system` is in one of them. */
export function casesOf(system: System, stridesLeft = MOST_STRIDES): System[] {
  if (!isSolvable(system)) return [];
  const equation = system.equations.find((form) => productsIn(form).length > 0);
  if (!equation || stridesLeft === 0) return [system];

  const { stride, rows, rest } = bestDivision(equation, system);
  const cases: Partial<System>[] = [{ equations: [rows, rest] }, { equations: [stride, rest] }];
  for (const strideSign of [1, -1]) {
    for (const rowsSign of [1, -1]) {
      // For whole a and b of at least 1, a·b is at least a + b - 1.
      const [a, b] = [scale(stride, strideSign), scale(rows, rowsSign)];
      const product = scale(rest, -strideSign * rowsSign);
      cases.push({ inequalities: [offset(a, -1), offset(b, -1), offset(minus(product, plus(a, b)), 1)] });
    }
  }
  const others = { ...system, equations: system.equations.filter((form) => form !== equation) };
  return cases.flatMap((constraints) => casesOf(constrain(others, constraints), stridesLeft - 1));
}

/** Prefers the division that leaves the fewest products, and then one whose stride is known to bound its rest. */
function bestDivision(equation: IndexForm, { inequalities }: System): Division {
  const values = [...new Set(productsIn(equation).flatMap(valuesOf))];
  const coefficients = values.map((value) => coefficientOf(equation, value));
  const strides = [
    ...coefficients.filter((form) => form.terms.size > 0 && productsIn(form).length === 0),
    ...values.map((value, at) => scale(atom(value), divisorOf(coefficients[at]))),
  ];
  const share = (a: IndexForm, b: IndexForm): boolean => [...a.terms.keys()].some((value) => b.terms.has(value));
  const isBounded = ({ stride, rest }: Division): boolean =>
    inequalities.some((form) => share(form, stride) && share(form, rest));
  const faults = (division: Division): number => 2 * productsIn(division.rest).length + (isBounded(division) ? 0 : 1);
  return strides.map((stride) => divide(equation, stride)).reduce((a, b) => (faults(b) < faults(a) ? b : a));
}

/** Divides by the first term of `stride`. What does not come out whole stays in the rest. */
function divide(equation: IndexForm, stride: IndexForm): Division {
  const [[lead, leadFactor]] = stride.terms;
  const { terms, constant } = coefficientOf(equation, lead);
  const whole = [...terms].filter(([, factor]) => factor % leadFactor === 0);
  const rows: IndexForm = {
    terms: new Map(whole.map(([value, factor]) => [value, factor / leadFactor])),
    constant: Math.trunc(constant / leadFactor),
  };
  return { stride, rows, rest: minus(equation, times(stride, rows)) };
}

function productsIn({ terms }: IndexForm): Value[] {
  return [...terms.keys()].filter(isProduct);
}
