/** The primitives that remain after lowering, in lanes. One with no vector form is computed lane by lane. */
import type { IrType } from "../../ir/ir.ts";
import { primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { needsVector, usesPolynomial } from "../../optimize/vectorize/cost.ts";
import { polynomial } from "./fast-math.ts";
import { INTEGER_INSTRUCTIONS, narrowedRange, scalarOperation, signed, type Compute } from "./scalar-operations.ts";
import type { Binary } from "./target.ts";
import {
  choose,
  combine,
  commonBytes,
  constantPart,
  exactWhere,
  fromScalars,
  laneOf,
  narrowed,
  resized,
  shapeOf,
  widened,
  type LaneWriter,
  type Vector,
} from "./vectors.ts";
import { op, wasmType } from "./writer.ts";

export function laneOperation(
  writer: LaneWriter,
  binary: Binary,
  statement: Compute,
  operands: readonly Vector[],
): Vector {
  const oneByOne = (): Vector =>
    fromScalars(writer, statement.result.type, (lane) => {
      const scalars = operands.map((vector) => writer.code.hold(wasmType(vector.type), laneOf(vector, lane)));
      return writer.code.hold(wasmType(statement.result.type), scalarOperation(binary, statement, scalars));
    });
  if (usesPolynomial(statement)) return polynomial(writer, statement.operation, operands[0], oneByOne);
  if (needsVector(statement)) return floatRemainder(writer, operands[0], operands[1], oneByOne);
  return vectorForm(writer, statement.operation, statement.result.type, operands) ?? oneByOne();
}

export function vectorForm(
  writer: LaneWriter,
  operation: PrimitiveName,
  result: IrType,
  operands: readonly Vector[],
): Vector | undefined {
  const [a, b, c] = operands;
  if (operation === "select") return choose(writer, a, b, c);
  if (operation === "convert") return convert(writer, a, result);
  if (a.type === "bool") return maskOperation(writer, operation, operands);
  return a.type === "f32" || a.type === "f64"
    ? floatOperation(writer, operation, result, operands)
    : integerOperation(writer, operation, result, operands);
}

function convert(writer: LaneWriter, from: Vector, to: IrType): Vector {
  if (from.type === to) return from;
  if (from.type === "bool") {
    const bits = combine(writer, "i32", [resized(writer, from, 4)], (mask) => op("i32x4.neg", mask));
    return convert(writer, bits, to);
  }
  if (wasmType(from.type) === wasmType(to)) return { ...from, type: to, literal: undefined };
  if (to === "f64") {
    const instruction =
      from.type === "f32" ? "f64x2.promote_low_f32x4" : signed("f64x2.convert_low_i32x4_?", from.type);
    return widened(writer, from, (part) => op(instruction, part));
  }
  if (from.type === "f64") {
    const instruction = to === "f32" ? "f32x4.demote_f64x2_zero" : signed("i32x4.trunc_sat_f64x2_?_zero", to);
    return narrowed(writer, to, from, (part) => op(instruction, part));
  }
  const instruction = to === "f32" ? signed("f32x4.convert_i32x4_?", from.type) : signed("i32x4.trunc_sat_f32x4_?", to);
  return combine(writer, to, [from], (part) => op(instruction, part));
}

function maskOperation(writer: LaneWriter, operation: PrimitiveName, operands: readonly Vector[]): Vector {
  const bytes = commonBytes(writer, operands);
  const instruction = operation === "equal" ? "i32x4.eq" : operation === "notEqual" ? "v128.xor" : `v128.${operation}`;
  const masks = operands.map((mask) => resized(writer, mask, bytes));
  return combine(writer, "bool", masks, (...parts) => op(instruction, ...parts));
}

function floatOperation(
  writer: LaneWriter,
  operation: PrimitiveName,
  result: IrType,
  operands: readonly Vector[],
): Vector | undefined {
  const [a, b] = operands;
  if (operation === "min" || operation === "max") {
    return a.literal === undefined ? extreme(writer, operation, a, b) : extreme(writer, operation, b, a);
  }
  const { instruction } = primitives[operation];
  if (instruction)
    return combine(writer, result, operands, (...parts) => op(`${shapeOf(a.type)}.${instruction}`, ...parts));
  const range = narrowedRange(operation);
  return range && saturate(writer, a, range);
}

/** `min` and `max` are slow on x64. `pmin` and `pmax` give their first operand on a tie or a NaN, which is put right. */
function extreme(writer: LaneWriter, operation: "min" | "max", a: Vector, b: Vector): Vector {
  const shape = shapeOf(a.type);
  const pick = (x: string, y: string): string => op(`${shape}.p${operation}`, x, y);
  return combine(writer, a.type, [a, b], (x, y) => {
    if (b.literal) return pick(x, y);
    if (operation === "min") return op("v128.or", pick(x, y), pick(y, x));
    if (Object.is(b.literal, 0)) return op(`${shape}.add`, pick(x, y), y);
    const [one, other] = [pick(x, y), pick(y, x)].map((part) => writer.code.hold("v128", part));
    return op("v128.or", op("v128.and", one, other), op(`${shape}.ne`, one, other));
  });
}

/**
 * `a - q * b` is exact while `q` has under 25 bits, if `b` is split in two so that each product is exact. A lane with a
 * larger quotient, or with a number that is not finite, asks JavaScript.
 */
function floatRemainder(writer: LaneWriter, a: Vector, b: Vector, exact: () => Vector): Vector {
  const double = (instruction: string, ...parts: string[]): string =>
    writer.code.hold("v128", op(instruction, ...parts));
  const [signedDividend, signedDivisor] = [a, b].map((vector) => convert(writer, vector, "f64"));
  const [dividend, divisor] = [signedDividend, signedDivisor].map((vector) =>
    vectorForm(writer, "abs", "f64", [vector])!,
  );
  const quotient = combine(writer, "f64", [dividend, divisor], (x, y) => op("f64x2.trunc", op("f64x2.div", x, y)));
  const rest = combine(writer, "f64", [dividend, divisor, quotient, signedDividend], (x, y, q, sign) => {
    const high = double("v128.and", y, constantPart("i32", -(2 ** 27), -1));
    const left = double(
      "f64x2.sub",
      op("f64x2.sub", x, op("f64x2.mul", q, high)),
      op("f64x2.mul", q, op("f64x2.sub", y, high)),
    );
    // The division may have rounded up to a whole number.
    const mended = op("f64x2.add", left, op("v128.and", y, op("f64x2.lt", left, constantPart("f64", 0))));
    return op("v128.or", mended, op("v128.and", sign, constantPart("f64", -0)));
  });
  const hard = combine(writer, "bool", [dividend, divisor, quotient], (x, y, q) => {
    const finite = op("f64x2.lt", op("f64x2.add", x, y), constantPart("f64", 1e300));
    return op("v128.not", op("v128.and", finite, op("f64x2.lt", q, constantPart("f64", 2 ** 25))));
  });
  return exactWhere(writer, hard, convert(writer, rest, a.type), exact);
}

/** Added to a small float, this leaves it rounded to even, as an integer in the low bits. */
const ROUNDER = { f32: 1.5 * 2 ** 23, f64: 1.5 * 2 ** 52 };

function saturate(writer: LaneWriter, value: Vector, range: readonly number[]): Vector {
  const { type } = value;
  const shape = shapeOf(type);
  const [lowest, highest] = range.map((limit) => constantPart(type, limit));
  const clamped = combine(writer, type, [value], (part) => {
    const number = range[0] === 0 ? part : op("v128.and", part, op(`${shape}.eq`, part, part));
    return op(`${shape}.pmin`, op(`${shape}.pmax`, lowest, number), highest);
  });
  return lowBits(writer, clamped, "i32");
}

function lowBits(writer: LaneWriter, value: Vector, result: IrType): Vector {
  if (value.type === "f64") {
    return narrowed(writer, result, value, (part) => op("f64x2.add", part, constantPart("f64", ROUNDER.f64)), [0, 2]);
  }
  const rounder = constantPart("f32", ROUNDER.f32);
  return combine(writer, result, [value], (part) => op("i32x4.sub", op("f32x4.add", part, rounder), rounder));
}

function integerOperation(
  writer: LaneWriter,
  operation: PrimitiveName,
  result: IrType,
  operands: readonly Vector[],
): Vector | undefined {
  const [a, b] = operands;
  if (operation === "quotient" || operation === "remainder") return divide(writer, operation, a, b);
  const instruction = signed(integerInstruction(operation), a.type);
  if (!operation.startsWith("shift")) return combine(writer, result, operands, (...parts) => op(instruction, ...parts));
  const count = b.scalar;
  return count === undefined ? undefined : combine(writer, result, [a], (part) => op(instruction, part, count));
}

function integerInstruction(operation: PrimitiveName): string {
  if (operation === "min" || operation === "max") return `i32x4.${operation}_?`;
  if (operation === "negate" || operation === "abs") return `i32x4.${primitives[operation].instruction}`;
  return operation in INTEGER_INSTRUCTIONS ? `i32x4.${INTEGER_INSTRUCTIONS[operation]}` : `v128.${operation}`;
}

/** A quotient of 32-bit integers is exact in doubles. */
function divide(writer: LaneWriter, operation: "quotient" | "remainder", a: Vector, b: Vector): Vector {
  const doubles = [a, b].map((vector) => convert(writer, vector, "f64"));
  const whole = combine(writer, "f64", doubles, (x, y) => op("f64x2.trunc", op("f64x2.div", x, y)));
  return combine(writer, a.type, [a, b, lowBits(writer, whole, a.type)], (x, y, quotient) => {
    const exact = operation === "quotient" ? quotient : op("i32x4.sub", x, op("i32x4.mul", quotient, y));
    return b.literal ? exact : op("v128.andnot", exact, op("i32x4.eq", y, constantPart("i32", 0)));
  });
}
