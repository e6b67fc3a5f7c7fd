/**
 * Under `@fast`, multiplies by a reciprocal where one division can then serve several, or leave its loop.
 *
 *     x / d, y / d   →   r = 1 / d; x * r, y * r
 */
import { isLoop, literal, newValue, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { bodiesOf, resultsOf } from "../../ir/walk.ts";
import type { Compute } from "../../ir/definitions.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

export function shareReciprocals(fn: IrFunction): IrFunction {
  const depths = new Map<Operand, number>();
  const [divisors, shared] = [new Set<Operand>(), new Set<Operand>()];
  function survey(body: Body, depth: number): void {
    for (const statement of body) {
      const inside = isLoop(statement) ? depth + 1 : depth;
      for (const result of resultsOf(statement)) depths.set(result, inside);
      if (isFastDivision(statement)) {
        const [, divisor] = statement.operands;
        (divisors.has(divisor) || (depths.get(divisor) ?? 0) < depth ? shared : divisors).add(divisor);
      }
      for (const inner of bodiesOf(statement)) survey(inner, inside);
    }
  }
  survey(fn.body, 0);

  const body = rewriteStatements(fn.body, (statement) => {
    if (!isFastDivision(statement) || !shared.has(statement.operands[1])) return undefined;
    const [dividend, divisor] = statement.operands;
    const reciprocal = newValue(divisor.type, "reciprocal");
    return [
      { ...statement, result: reciprocal, operands: [literal(divisor.type, 1), divisor] },
      { ...statement, operation: "multiply", operands: [dividend, reciprocal] },
    ];
  });
  return withBody(fn, body);
}

function isFastDivision(statement: Statement): statement is Compute & { operation: "divide" } {
  const divides = statement.kind === "compute" && statement.operation === "divide";
  return divides && statement.fast === true && statement.operands[1].kind === "value";
}
