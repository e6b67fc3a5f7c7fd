/** What is known about an integer from the statement that defines it. */
import { storedScalar, type Access, type Statement, type Value } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWED, primitives } from "../../ir/primitives.ts";
import { atom, constant, minus, offset, plus, scale, type FormOf, type IndexForm } from "../index-form.ts";
import type { Inequalities } from "./inequalities.ts";
import { hull, productRange, type Range } from "./range.ts";

/** Assumes the bounds that any result of `statement` is within. */
export function assumeOrigin(value: Value, statement: Statement, known: Inequalities, formOf: FormOf): void {
  const self = atom(value);
  const atLeast = (bound: IndexForm): void => known.assume(minus(self, bound));
  const atMost = (bound: IndexForm): void => known.assume(minus(bound, self));
  const within = ([lowest, highest]: Range): void => {
    atLeast(constant(lowest));
    atMost(constant(highest));
  };
  const oneOf = (options: readonly IndexForm[]): void => {
    within(hull(options.map((option) => known.rangeOf(option))));
    if (options.length <= 4) known.assumeOneOf(value, options);
  };
  const isPositive = (form: IndexForm): boolean => known.implies(offset(form, -1));
  /** `self` is `dividend / divisor`, rounded down. */
  const floorOf = (dividend: IndexForm, divisor: number): void => {
    const [lowest, highest] = known.rangeOf(dividend);
    within([Math.floor(lowest / divisor), Math.floor(highest / divisor)]);
    known.assume(plus(dividend, self, -divisor));
    known.assume(offset(minus(scale(self, divisor), dividend), divisor - 1));
  };

  if (statement.kind === "load") return within(contentsOf(statement.access));
  if (statement.kind !== "compute" || primitives[statement.operation].across) return;
  const { operation, operands } = statement;
  const narrow = NARROWED[operation];
  if (narrow) return within(INTEGER_RANGES[narrow]);
  if (operation === "select" || operation === "pick") return oneOf(operands.slice(1).map(formOf));
  if (operands[0].type === "bool") return within([0, 1]);
  if (!isInteger(operands[0].type)) return;

  const [a, b] = operands.map(formOf);
  switch (operation) {
    case "min":
    case "max":
      oneOf([a, b]);
      return [a, b].forEach(operation === "min" ? atMost : atLeast);
    case "abs":
      if (known.rangeOf(a)[0] === INTEGER_RANGES.i32[0]) return;
      atLeast(constant(0));
      return oneOf([a, scale(a, -1)]);
    case "sign":
      return within([-1, 1]);
    case "multiply": {
      const product = productRange(known.rangeOf(a), known.rangeOf(b));
      const [lowest, highest] = known.rangeOf(self);
      return product[0] >= lowest && product[1] <= highest ? within(product) : undefined;
    }
    case "and":
      for (const mask of [a, b].filter((form) => known.implies(form))) {
        atLeast(constant(0));
        atMost(mask);
      }
      return;
    case "or":
    case "xor": {
      const [lowest, highest] = hull([known.rangeOf(a), known.rangeOf(b)]);
      return lowest >= 0 ? within([0, 2 ** (32 - Math.clz32(highest)) - 1]) : undefined;
    }
    case "shiftRight":
    case "shiftRightLogical": {
      const bits = b.terms.size === 0 ? b.constant & 31 : undefined;
      const isNatural = known.implies(a);
      if (bits === undefined) return isNatural ? within([0, known.rangeOf(a)[1]]) : undefined;
      if (isNatural || operation === "shiftRight") return floorOf(a, 2 ** bits);
      return bits > 0 ? within([0, 2 ** (32 - bits) - 1]) : undefined;
    }
    case "quotient":
      if (!known.implies(a) || !isPositive(b)) return;
      if (b.terms.size === 0) return floorOf(a, b.constant);
      atLeast(constant(0));
      return atMost(a);
    case "remainder":
      if (known.implies(a)) atLeast(constant(0));
      if (!isPositive(b)) return;
      atLeast(minus(constant(1), b));
      return atMost(offset(b, -1));
    case "modulo":
    case "clampIndex":
    case "wrapIndex":
    case "mirrorIndex":
      if (!isPositive(b)) return;
      atLeast(constant(0));
      return atMost(offset(b, -1));
    default:
  }
}

function contentsOf(access: Access): Range {
  const [scalar, { data }] = [storedScalar(access), access.buffer];
  if (data && !access.view && data.length > 0 && data.length <= 4096) return hull(data.map((entry) => [entry, entry]));
  return scalar in INTEGER_RANGES ? INTEGER_RANGES[scalar as keyof typeof INTEGER_RANGES] : INTEGER_RANGES.i32;
}
