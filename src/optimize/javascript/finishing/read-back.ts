/**
 * Lets the later uses of a value that was just assigned read the variable instead, so that it needs no name of its own.
 *
 *     const next = total + x;  total = next;  f(next)   →   total += x;  f(total)
 */
import { countUses } from "../../../ir/definitions.ts";
import { newValue, type Body, type IrFunction, type Operand, type Statement } from "../../../ir/ir.ts";
import { changeBodies } from "../../../ir/rewrite.ts";
import { mapOperands, operandsOf } from "../../../ir/walk.ts";

export function readBackAssigned(fn: IrFunction): IrFunction {
  const replacements = new Map<Operand, Operand>();
  const replace = (operand: Operand): Operand => replacements.get(operand) ?? operand;
  const uses = countUses(fn.body);
  const used = new Set<Operand>();

  function rewrite(list: Body): Body {
    // Only a value from this list has all its later uses after the `set`.
    const defined = new Set<Operand>();
    return list.flatMap((original): Statement | Statement[] => {
      const statement = replacements.size > 0 ? mapOperands(original, replace) : original;
      const isFirstUse = statement.kind === "set" && defined.has(statement.value) && !used.has(statement.value);
      for (const operand of operandsOf(statement)) used.add(operand);
      if (statement.kind === "compute" || statement.kind === "load") defined.add(statement.result);
      // A needless read would keep an early return from taking the value itself.
      if (!isFirstUse || uses.get(statement.value) === 1 || statement.variable.type === "bool") {
        return changeBodies(statement, rewrite);
      }
      const { variable, value, span } = statement;
      const result = newValue(variable.type);
      replacements.set(value, result);
      return [statement, { kind: "get", result, variable, span }];
    });
  }
  const body = rewrite(fn.body);
  return replacements.size > 0 ? { ...fn, body } : fn;
}
