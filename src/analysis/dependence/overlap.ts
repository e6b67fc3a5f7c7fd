/**
 * The heart of the dependence test: the equations under which two accesses touch one scalar, either in the same
 * iteration of all their loops, or with the second in a later iteration of one loop, the carrier.
 *
 *     a[i + 1] = …;  … = a[i]   →   i + 1 = i',  i' = i + distance,  distance >= 1
 */
import type { Definitions } from "../../ir/definitions.ts";
import { newValue, type Access, type Operand, type Value } from "../../ir/ir.ts";
import { sameLayout } from "../aliasing.ts";
import { atom, isProduct, mapValues, minus, modularFormOf, offset, plus, type IndexForm } from "../index-form.ts";
import { constrain, type System } from "./system.ts";

export interface Carrier {
  /** Missing for a `while`. */
  readonly index?: Value;
  readonly step?: number;
  /** Whether a value can differ from one iteration to another. */
  readonly varies: (value: Value) => boolean;
}

export interface Overlap {
  readonly system: System;
  /** The part of `system` that holds wherever the second access runs after the first, overlap or not. */
  readonly background: System;
  /** How many iterations of the carrier the second access comes after the first. */
  readonly distance: Value;
  /** Restates a form as the second access sees it. Values that vary are other unknowns there. */
  readonly later: (form: IndexForm) => IndexForm;
}

export interface OverlapQuestion {
  readonly definitions: Definitions;
  readonly carrier?: Carrier;
  /** Whether two indices on one axis are equal only if their forms are, though those are true only up to wrapping. */
  readonly isExact?: (first: IndexForm, second: IndexForm) => boolean;
}

/** The two overlap only where the system has a solution. A missing access stands for its whole buffer. */
export function overlapOf(first: Access | undefined, second: Access | undefined, question: OverlapQuestion): Overlap {
  const { definitions, carrier, isExact } = question;
  const twins = new Map<Value, Value>();
  const twinOf = (value: Value): Value => {
    if (!twins.has(value)) twins.set(value, carrier?.varies(value) ? newValue(value.type) : value);
    return twins.get(value)!;
  };
  const later = (form: IndexForm): IndexForm => mapValues(form, twinOf);

  const subscripts = (first && second ? axesOf(first, second) : []).flatMap((operands) => {
    const [a, b] = operands.map((operand) => modularFormOf(definitions, operand, { withProducts: true }));
    const { terms, constant } = minus(a, later(b));
    const difference = { terms, constant: constant | 0 };
    const isPlain = (isShort(a) && isShort(b)) || (isShort(minus(a, b)) && hasUnitFactors(difference));
    return isPlain || isExact?.(a, b) ? [difference] : [];
  });

  const distance = newValue("i32");
  const index = carrier?.index && atom(carrier.index);
  const background: System = {
    equations: index ? [plus(minus(later(index), index), atom(distance), -(carrier?.step ?? 1))] : [],
    inequalities: carrier ? [offset(atom(distance), -1)] : [],
  };
  return { system: constrain(background, { equations: subscripts }), background, distance, later };
}

/** A quick answer for the commonest pairs, which `overlapOf` would also give. */
export function areDifferentFields(a: Access | undefined, b: Access | undefined): boolean {
  if (a && b && a.view !== b.view) return true;
  if (a?.field.kind !== "literal" || b?.field.kind !== "literal") return false;
  return a.stride === b.stride && a.field.value !== b.field.value;
}

/** Values that are only added and subtracted. Multiplying is what lets a small step wrap round to where it began. */
function hasUnitFactors({ terms }: IndexForm): boolean {
  return [...terms].every(([term, factor]) => Math.abs(factor) === 1 && !isProduct(term));
}

/**
 * At most one `i32` and a constant, which is too little to go round all 2³² numbers. Two values can come to 2³² - 1, as
 * can one `u32`, and to add that is to take away 1.
 */
export function isShort(form: IndexForm): boolean {
  const [value, ...others] = form.terms.keys();
  return !value || (others.length === 0 && value.type === "i32" && hasUnitFactors(form));
}

/** The pairs of operands that are equal if the positions are. */
function axesOf(a: Access, b: Access): (readonly [Operand, Operand])[] {
  const fields = a.stride === b.stride && a.stride > 1 ? [[a.field, b.field] as const] : [];
  const indices = sameLayout(a, b) ? a.indices.map((index, axis) => [index, b.indices[axis]] as const) : [];
  return [...indices, ...fields];
}
