/**
 * Writes the operations that only derivatives tell from others as those others, which the passes and the back ends know
 * well. The derivatives have been taken by now.
 *
 *     atMost(part, 0.99999994)   →   min(part, 0.99999994)
 */
import { copy } from "../../ir/builder.ts";
import type { IrFunction } from "../../ir/ir.ts";
import type { PrimitiveName } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

const PLAIN: Partial<Record<PrimitiveName, PrimitiveName>> = { atMost: "min", lengthRoot: "sqrt" };

export function plainLimits(fn: IrFunction): IrFunction {
  const body = rewriteStatements(fn.body, (statement) => {
    if (statement.kind !== "compute") return undefined;
    if (statement.operation === "noGrad") return [copy(statement.span, statement.result, statement.operands[0])];
    const operation = PLAIN[statement.operation];
    return operation && [{ ...statement, operation }];
  });
  return withBody(fn, body);
}
