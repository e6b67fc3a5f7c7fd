/**
 * Replaces the remainder of a number that is less than twice the divisor, such as the cursor of a ring, by a test.
 *
 *     check(0 <= at < n); (at + 1) % n   →   at + 1 >= n ? 0 : at + 1
 */
import type { IrFunction, Statement } from "../../ir/ir.ts";
import { minus, offset, scale } from "../../analysis/index-form.ts";
import { isInteger } from "../../ir/primitives.ts";
import { someStatement } from "../../ir/walk.ts";
import { copy, Builder } from "../../ir/builder.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { assumeVariableBounds, findVariableBounds } from "../../analysis/ranges/variables.ts";

export function wrapOnce(fn: IrFunction): IrFunction {
  if (!someStatement(fn.body, isRemainder)) return fn;
  const bounds = findVariableBounds(fn);
  return rewriteWithFacts(fn, {
    statement(statement, facts) {
      assumeVariableBounds(statement, bounds, facts);
      if (statement.kind !== "compute" || !isRemainder(statement)) return undefined;
      const { span, result, operands } = statement;
      const [dividend, divisor] = operands.map(facts.formOf);
      const below = (times: number, gap: number): boolean =>
        facts.implies(offset(minus(scale(divisor, times), dividend), -gap));
      if (!facts.implies(dividend) || !below(2, 1)) return undefined;
      const build = new Builder({ span }, facts.definitions);
      const wrapped = below(1, 0) ? 0 : build.compute("subtract", ...operands);
      const value = build.compute("select", build.compute("greaterOrEqual", ...operands), wrapped, operands[0]);
      return [...build.statements, copy(span, result, value)];
    },
  });
}

function isRemainder(statement: Statement): boolean {
  return statement.kind === "compute" && statement.operation === "remainder" && isInteger(statement.result.type);
}
