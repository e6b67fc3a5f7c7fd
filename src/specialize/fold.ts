/** Folds constants, and the few identities that keep indices and tests simple. The optimizer knows the rest. */
import { sameOperand, TRUE, type IrType, type Operand, type StatementOf, type Value } from "../ir/ir.ts";
import { foldLiterals, isInteger, type PrimitiveName } from "../ir/primitives.ts";

type Definitions = ReadonlyMap<Value, StatementOf<"compute">>;

/** The result of an operation, if nothing has to be emitted for it. */
export function fold(
  operation: PrimitiveName,
  operands: readonly Operand[],
  type: IrType,
  definitions: Definitions,
): Operand | undefined {
  const known = foldLiterals(operation, operands, type);
  if (known) return known;
  const [a, b] = operands;
  if (operation === "select" || operation === "pick") {
    if (a.kind === "literal") return operands[operation === "pick" ? a.value + 1 : 2 - a.value] ?? b;
    return operands.slice(2).every((option) => sameOperand(option, b)) ? b : undefined;
  }
  if (type === "bool" && (operation === "and" || operation === "or")) {
    const [fixed, other] = a.kind === "literal" ? [a, b] : [b, a];
    if (fixed.kind === "literal") return (fixed.value === 1) === (operation === "and") ? other : fixed;
  }
  return isInteger(a.type) ? foldInteger(operation, a, b, definitions) : undefined;
}

function foldInteger(operation: PrimitiveName, a: Operand, b: Operand, definitions: Definitions): Operand | undefined {
  const is = (operand: Operand, value: number): boolean => operand.kind === "literal" && operand.value === value;
  if (operation === "equal" && a === b) return TRUE;
  if ((operation === "add" || operation === "subtract") && is(b, 0)) return a;
  if (operation === "multiply" && is(b, 1)) return a;
  if (operation !== "add") return undefined;
  const difference = b.kind === "value" ? definitions.get(b) : undefined;
  if (difference?.operation === "subtract" && sameOperand(difference.operands[1], a)) return difference.operands[0];
  return is(a, 0) ? b : undefined;
}
