/** The primitives that remain after lowering, on one scalar. None can trap. */
import type { IrType, StatementOf } from "../../ir/ir.ts";
import { INTEGER_RANGES, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { NARROWED } from "../../optimize/vectorize/lower.ts";
import type { Binary } from "./target.ts";
import { constant, int, op, wasmType } from "./writer.ts";

export type Compute = StatementOf<"compute">;

/** The integer instructions that lanes have too. `_?` stands for `_s` or `_u`. */
export const INTEGER_INSTRUCTIONS: Partial<Record<PrimitiveName, string>> = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  shiftLeft: "shl",
  shiftRight: "shr_s",
  shiftRightLogical: "shr_u",
  equal: "eq",
  notEqual: "ne",
  less: "lt_?",
  lessOrEqual: "le_?",
  greater: "gt_?",
  greaterOrEqual: "ge_?",
};

export function signed(instruction: string, type: IrType): string {
  return instruction.replace("?", type === "i32" ? "s" : "u");
}

/** Each of `operands` may be written more than once, so each is a local or a constant. */
export function scalarOperation(binary: Binary, statement: Compute, operands: readonly string[]): string {
  const { operation, result } = statement;
  const { type } = statement.operands.at(-1)!;
  const [a, b, c] = operands;
  if (operation === "select") return op("select", b, c, a);
  if (operation === "convert") return convert(a, type, result.type);
  return type === "f32" || type === "f64"
    ? floatOperation(binary, operation, type, operands)
    : integerOperation(statement, type, a, b);
}

function convert(value: string, from: IrType, to: IrType): string {
  const [source, goal] = [wasmType(from), wasmType(to)];
  if (source === goal) return value;
  if (source === "i32") return op(signed(`${goal}.convert_i32_?`, from === "u32" ? from : "i32"), value);
  if (goal === "i32") return op(signed(`i32.trunc_sat_${source}_?`, to), value);
  return op(goal === "f64" ? "f64.promote_f32" : "f32.demote_f64", value);
}

function floatOperation(
  binary: Binary,
  operation: PrimitiveName,
  type: "f32" | "f64",
  operands: readonly string[],
): string {
  const [a] = operands;
  const { instruction } = primitives[operation];
  if (instruction) return op(`${type}.${instruction}`, ...operands);
  if (operation === "wrap") {
    const [whole, period] = [op("f64.trunc", a), constant("f64", 2 ** 32)];
    const periods = op("f64.mul", op("f64.floor", op("f64.mul", whole, constant("f64", 2 ** -32))), period);
    return op("i32.trunc_sat_f64_u", op("f64.sub", whole, periods));
  }
  const range = narrowedRange(operation);
  if (range) {
    const [lowest, highest] = range.map((limit) => constant(type, limit));
    const raised = op(
      "select",
      lowest,
      op("select", highest, a, op(`${type}.gt`, a, highest)),
      op(`${type}.lt`, a, lowest),
    );
    return op(`i32.trunc_sat_${type}_s`, op(`${type}.nearest`, raised));
  }
  binary.mathImports.set(operation, operands.length);
  return convert(op("call", `$${operation}`, ...operands.map((operand) => convert(operand, type, "f64"))), "f64", type);
}

export function narrowedRange(operation: PrimitiveName): readonly number[] | undefined {
  return operation in NARROWED ? INTEGER_RANGES[NARROWED[operation as keyof typeof NARROWED]] : undefined;
}

function integerOperation(statement: Compute, type: IrType, a: string, b: string): string {
  const { operation } = statement;
  const instruction = INTEGER_INSTRUCTIONS[operation];
  if (instruction) return op(`i32.${signed(instruction, type)}`, a, b);
  switch (operation) {
    case "and":
    case "or":
    case "xor":
      return op(`i32.${operation}`, a, b);
    case "not":
      return type === "bool" ? op("i32.eqz", a) : op("i32.xor", a, int(-1));
    case "negate":
      return op("i32.sub", int(0), a);
    case "abs":
      return op("select", op("i32.sub", int(0), a), a, op("i32.lt_s", a, int(0)));
    case "min":
    case "max":
      return op("select", a, b, op(signed(operation === "min" ? "i32.lt_?" : "i32.gt_?", type), a, b));
    case "quotient":
    case "remainder":
      return divide(statement, type, a, b);
    default:
      throw new Error(`\`${operation}\` on ${type} was not lowered`);
  }
}

/** WebAssembly traps on a zero divisor, and on the lowest `i32` over -1. */
function divide({ operation, operands: [, divisor] }: Compute, type: IrType, a: string, b: string): string {
  const instruction = signed(operation === "quotient" ? "i32.div_?" : "i32.rem_?", type);
  if (divisor.kind === "literal" && divisor.value !== 0 && divisor.value !== -1) return op(instruction, a, b);
  const risky = type === "i32" ? op("i32.le_u", op("i32.add", b, int(1)), int(1)) : op("i32.eqz", b);
  const safe = op(instruction, a, op("select", int(1), b, risky));
  // Over 0 or -1, the quotient is the product and the remainder is 0.
  return operation === "quotient" ? op("select", op("i32.mul", a, b), safe, risky) : safe;
}
