/**
 * Writes each `atMost` as the `min` that it equals, which the other passes and the back ends know well. Only
 * derivatives tell the two apart, and those have been taken by now.
 *
 *     atMost(part, 0.99999994)   →   min(part, 0.99999994)
 */
import type { IrFunction } from "../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

export function plainLimits(fn: IrFunction): IrFunction {
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "compute" && statement.operation === "atMost" ? [{ ...statement, operation: "min" }] : undefined,
  );
  return withBody(fn, body);
}
