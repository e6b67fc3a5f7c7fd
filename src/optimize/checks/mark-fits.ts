/** Marks the integer arithmetic that cannot wrap, and the integers that are exact as `f32`, which spares a back end work. */
import { unwrapped } from "../../analysis/index-form.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { productRange } from "../../analysis/ranges/range.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import type { Compute } from "../../ir/definitions.ts";
import type { IrFunction } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";

const LARGEST_EXACT_F32 = 2 ** 24;

export function markFits(fn: IrFunction): IrFunction {
  return rewriteWithFacts(fn, {
    statement: (statement, facts) =>
      statement.kind === "compute" && !statement.fits && fits(statement, facts)
        ? [{ ...statement, fits: true }]
        : undefined,
  });
}

function fits(compute: Compute, facts: Facts): boolean {
  const { operation, operands, result } = compute;
  if (operation === "convert" && result.type === "f32" && isInteger(operands[0].type)) {
    return facts.rangeOf(facts.formOf(operands[0])).every((bound) => Math.abs(bound) <= LARGEST_EXACT_F32);
  }
  if (!isInteger(result.type)) return false;
  if (operation === "multiply") {
    // With a negative factor, the product as a double could be −0.
    const [a, b] = operands.map((operand) => facts.rangeOf(facts.formOf(operand)));
    return a[0] >= 0 && b[0] >= 0 && productRange(a, b)[1] <= INTEGER_RANGES[result.type][1];
  }
  const exact = operation === "add" || operation === "subtract" ? unwrapped(compute, facts.formOf) : undefined;
  return exact !== undefined && facts.isWithin(exact, INTEGER_RANGES[result.type]);
}
