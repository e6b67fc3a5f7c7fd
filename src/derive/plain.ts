/**
 * Once all derivatives are taken, writes the operations that only they tell from others as those others, which the passes
 * and the back ends know.
 *
 *     atMost(part, 0.99999994)   →   min(part, 0.99999994)
 */
import type { Compute } from "../ir/definitions.ts";
import { literal, newValue, type Body, type IrFunction } from "../ir/ir.ts";
import { rewriteStatements, withBody } from "../ir/rewrite.ts";

export function withPlainOperations(fn: IrFunction): IrFunction {
  return withBody(
    fn,
    rewriteStatements(fn.body, (statement) => (statement.kind === "compute" ? plain(statement) : undefined)),
  );
}

function plain(statement: Compute): Body | undefined {
  const { span, operands, result } = statement;
  switch (statement.operation) {
    case "atMost":
      return [{ ...statement, operation: "min" }];
    case "lengthRoot":
      return [{ ...statement, operation: "sqrt" }];
    case "noGrad":
      return [{ ...statement, operation: "multiply", operands: [operands[0], literal(result.type, 1)] }];
    case "zeroWhere": {
      const [isZero, zero] = [newValue("bool", "isZero"), literal(result.type, 0)];
      return [
        { kind: "compute", span, result: isZero, operation: "equal", operands: [operands[0], zero] },
        { ...statement, operation: "select", operands: [isZero, zero, operands[1]] },
      ];
    }
    default:
      return undefined;
  }
}
