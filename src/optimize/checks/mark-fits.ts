/** Marks the integer arithmetic that cannot wrap, so that a back end need not make it. */
import { constant, unwrapped } from "../../analysis/index-form.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { productRange } from "../../analysis/ranges/origins.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import type { Compute } from "../../ir/definitions.ts";
import type { IrFunction } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";

export function markFits(fn: IrFunction): IrFunction {
  return rewriteWithFacts(fn, {
    statement: (statement, facts) =>
      statement.kind === "compute" && !statement.fits && cannotWrap(statement, facts)
        ? [{ ...statement, fits: true }]
        : undefined,
  });
}

function cannotWrap(compute: Compute, facts: Facts): boolean {
  const { operation, operands, result } = compute;
  if (!isInteger(result.type)) return false;
  if (operation === "multiply") {
    // With a negative factor, the product as a double could be −0.
    const [a, b] = operands.map((operand) => facts.rangeOf(facts.formOf(operand)));
    return a[0] >= 0 && b[0] >= 0 && facts.fits(constant(productRange(a, b)[1]), result.type);
  }
  const exact = operation === "add" || operation === "subtract" ? unwrapped(compute, facts.formOf) : undefined;
  return exact !== undefined && facts.fits(exact, result.type);
}
