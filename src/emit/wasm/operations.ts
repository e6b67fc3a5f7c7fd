/** The primitives that remain after lowering, on a scalar or on one register. None can trap. */
import type { Compute } from "../../ir/definitions.ts";
import { isVector, picksIn, type IrType, type Operand, type Typed } from "../../ir/ir.ts";
import { INTEGER_RANGES, isShift, NAN_BITS, NARROWED, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { isFloat } from "../../typed/types.ts";
import type { Binary } from "./context.ts";
import { bytesInLane, constant, int, integerShapeOf, op, shapeOf, wasmType, type Node } from "./tree.ts";

/** On vectors, these take no notice of lanes. */
const BITWISE: readonly string[] = ["and", "or", "xor", "not", "andnot"];

/** Each of `parts` stands for an operand. Only where `repeatsOperands` says so is one written twice. */
export function translateOperation(binary: Binary, statement: Compute, parts: readonly Node[]): Node {
  const { operation, operands, result } = statement;
  if (primitives[operation].across) return acrossLanes(statement, parts);
  if (operation === "multiplyAdd" || operation === "multiplySubtract") return withProduct(binary, statement, parts);
  if (operation === "select") return select(operands, parts);
  if (operation === "convert") return convert(parts[0], operands[0], result);
  if (operation === "fromBits") return op("f32.reinterpret_i32", parts[0]);
  const [typed, count] = operands;
  const instruction = instructionFor(operation, typed);
  if (instruction && isShift(operation) && count.kind === "literal") return op(instruction, parts[0], int(count.value));
  if (instruction) return op(instruction, ...parts);
  if (isVector(typed)) throw new Error(`\`${operation}\` on vectors was not expanded`);
  return isFloat(typed.type) ? onScalarFloats(binary, operation, typed, parts) : onScalarIntegers(statement, parts);
}

export function repeatsOperands({ operation, operands: [first] }: Compute): boolean {
  const isDirect = primitives[operation].across || operation === "select" || operation === "convert";
  return !isDirect && instructionFor(operation, first) === undefined;
}

function withProduct(binary: Binary, { operation, result }: Compute, [a, b, c]: readonly Node[]): Node {
  const [shape, adds] = [shapeOf(result), operation === "multiplyAdd"];
  binary.couldFuse = true;
  if (binary.fuses) return op(`${shape}.relaxed_${adds ? "madd" : "nmadd"}`, a, b, c);
  return op(`${shape}.${adds ? "add" : "sub"}`, c, op(`${shape}.mul`, a, b));
}

function instructionFor(operation: PrimitiveName, typed: Typed): string | undefined {
  const { instruction, integerInstruction } = primitives[operation];
  if (isFloat(typed.type) && instruction) return `${shapeOf(typed)}.${instruction}`;
  if (!integerInstruction || (!isVector(typed) && operation in VECTOR_ONLY)) return undefined;
  const shape = isVector(typed) && BITWISE.includes(integerInstruction) ? "v128" : integerShapeOf(typed);
  return `${shape}.${integerInstruction.replace("?", signOf(typed))}`;
}

/** What scalar integers have no instruction for. */
const VECTOR_ONLY: Partial<Record<PrimitiveName, (type: IrType, a: Node, b: Node) => Node>> = {
  not: (type, a) => (type === "bool" ? op("i32.eqz", a) : op("i32.xor", a, int(-1))),
  negate: (_, a) => op("i32.sub", int(0), a),
  abs: (_, a) => op("select", op("i32.sub", int(0), a), a, op("i32.lt_s", a, int(0))),
  min: (type, a, b) => op("select", a, b, op(`i32.lt_${signOf({ type })}`, a, b)),
  max: (type, a, b) => op("select", a, b, op(`i32.gt_${signOf({ type })}`, a, b)),
};

function signOf({ type }: Typed): "s" | "u" {
  return type === "i32" ? "s" : "u";
}

/** A lane of a mask is all zeros, which is 0, or all ones, which is a NaN. */
function select([test, then, otherwise]: readonly Operand[], [mask, a, b]: readonly Node[]): Node {
  if (!isVector(test)) return op("select", a, b, mask);
  const is = (operand: Operand, value: number): boolean =>
    operand.kind === "literal" && Object.is(operand.value, value);
  if (is(otherwise, 0)) return op("v128.and", a, mask);
  if (is(then, 0)) return op("v128.andnot", b, mask);
  return is(then, NaN) ? op("v128.or", b, mask) : op("v128.bitselect", a, b, mask);
}

export function convert(value: Node, from: Typed, to: Typed): Node {
  const [source, goal] = [shapeOf(from), shapeOf(to)];
  if (source === goal) return value;
  // Between vectors with different numbers of lanes, the instructions take or fill the low ones.
  const low = (from.lanes ?? 1) > (to.lanes ?? 1) ? "_low" : "";
  const zero = (from.lanes ?? 1) < (to.lanes ?? 1) ? "_zero" : "";
  if (!isFloat(from.type)) return op(`${goal}.convert${low}_${source}_${from.type === "u32" ? "u" : "s"}`, value);
  if (!isFloat(to.type)) return op(`${goal}.trunc_sat_${source}_${signOf(to)}${zero}`, value);
  return op(to.type === "f64" ? `${goal}.promote${low}_${source}` : `${goal}.demote_${source}${zero}`, value);
}

function acrossLanes({ operation, operands, result }: Compute, parts: readonly Node[]): Node {
  const [first] = operands;
  const [a, b] = parts;
  const literals = picksIn(operands);
  switch (operation) {
    case "splat":
    case "vector": {
      if (literals.length === operands.length) return constant(result, ...literals);
      const [lowest, ...rest] = parts.map((part) => asLane(result, part));
      const shape = shapeOf(result);
      return rest.reduce(
        (vector, lane, place) => op(`${shape}.replace_lane`, place + 1, vector, lane),
        op(`${shape}.splat`, lowest),
      );
    }
    case "lane":
      if (first.type === "bool")
        return op("i32.ne", op("i32.and", op(`${shapeOf(first)}.bitmask`, a), int(1 << literals[0])), int(0));
      return op(`${shapeOf(first)}.extract_lane${first.bits ? `_${signOf(first)}` : ""}`, literals[0], a);
    case "shuffle": {
      const size = bytesInLane(result);
      const bytes = literals.flatMap((lane) => Array.from({ length: size }, (_, byte) => lane * size + byte));
      return op("i8x16.shuffle", ...bytes, a, isVector(operands[1]) ? b : a);
    }
    case "any":
      return op("i32.ne", op(`${shapeOf(first)}.bitmask`, a), int(0));
    case "reinterpret":
      return a;
    case "addPairs":
      return op(`${shapeOf(result)}.extadd_pairwise_${shapeOf(first)}_${signOf(first)}`, a);
    case "pack":
      return op(`${shapeOf(result)}.narrow_${shapeOf(first)}_${signOf(result)}`, a, b);
    case "extendLow":
    case "extendHigh": {
      const half = operation === "extendLow" ? "low" : "high";
      return op(`${shapeOf(result)}.extend_${half}_${shapeOf(first)}_${signOf(first)}`, a);
    }
    case "convertLow":
      return convert(a, first, result);
    default:
      return op(`${shapeOf(isVector(result) ? result : first)}.${primitives[operation].integerInstruction}`, ...parts);
  }
}

function asLane(vector: Typed, scalar: Node): Node {
  if (vector.type !== "bool") return scalar;
  const ones = op("i32.sub", int(0), scalar);
  return bytesInLane(vector) === 8 ? op("i64.extend_i32_s", ones) : ones;
}

function onScalarFloats(binary: Binary, operation: PrimitiveName, typed: Typed, parts: readonly Node[]): Node {
  const [a] = parts;
  const [shape, double] = [wasmType(typed), { type: "f64" } as const];
  if (operation === "wrap") {
    const whole = op("f64.trunc", a);
    const periods = op("f64.floor", op("f64.mul", whole, constant(double, 2 ** -32)));
    return op("i32.trunc_sat_f64_u", op("f64.sub", whole, op("f64.mul", periods, constant(double, 2 ** 32))));
  }
  if (operation === "toBits") {
    const bits = op("i32.reinterpret_f32", convert(a, typed, { type: "f32" }));
    return op("select", bits, int(NAN_BITS), op(`${shape}.eq`, a, a));
  }
  const narrow = NARROWED[operation];
  if (narrow) {
    const [lowest, highest] = INTEGER_RANGES[narrow].map((limit) => constant(typed, limit));
    const lowered = op("select", highest, a, op(`${shape}.gt`, a, highest));
    return op(
      `i32.trunc_sat_${shape}_s`,
      op(`${shape}.nearest`, op("select", lowest, lowered, op(`${shape}.lt`, a, lowest))),
    );
  }
  binary.mathImports.set(operation, parts.length);
  return convert(op("call", `$${operation}`, ...parts.map((part) => convert(part, typed, double))), double, typed);
}

/** WebAssembly traps on a zero divisor, and on the lowest `i32` over -1. */
function onScalarIntegers({ operation, operands: [{ type }, divisor] }: Compute, [a, b]: readonly Node[]): Node {
  const written = VECTOR_ONLY[operation];
  if (written) return written(type, a, b);
  if (operation !== "quotient" && operation !== "remainder")
    throw new Error(`\`${operation}\` on ${type} was not lowered`);
  const instruction = `i32.${operation === "quotient" ? "div" : "rem"}_${signOf({ type })}`;
  if (divisor.kind === "literal" && divisor.value !== 0 && divisor.value !== -1) return op(instruction, a, b);
  const risky = type === "i32" ? op("i32.le_u", op("i32.add", b, int(1)), int(1)) : op("i32.eqz", b);
  const safe = op(instruction, a, op("select", int(1), b, risky));
  // Over 0 or -1, the quotient is the product and the remainder is 0.
  return operation === "quotient" ? op("select", op("i32.mul", a, b), safe, risky) : safe;
}
