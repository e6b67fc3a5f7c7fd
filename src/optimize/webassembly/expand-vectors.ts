/**
 * Rewrites the operations on vectors that WebAssembly has no instruction for, or only a slow one.
 *
 *     min(a, b)        →   bitOr(lesser(a, b), lesser(b, a))
 *     exp(x) @fast     →   a polynomial
 *     pow(a, b)        →   vector(pow(lane(a, 0), lane(b, 0)), …)
 */
import { Builder, copy } from "../../ir/builder.ts";
import { definitionsIn, match, type Compute } from "../../ir/definitions.ts";
import { isVector, literalLike, type IrFunction, type IrType, type Operand } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, isShift, NAN_BITS, NARROWED, primitives } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { isFloat } from "../../typed/types.ts";
import type { PassContext } from "../pass.ts";
import { hasPolynomial, polynomial } from "./fast-math.ts";
import { exactWhere, lowWords, rounderOf } from "./polynomials/floats.ts";
import { lanesPerRegister, lanesUpTo } from "./registers.ts";

export function expandVectors(fn: IrFunction, { targets }: PassContext): IrFunction {
  const definitions = definitionsIn(fn.body);
  const body = rewriteStatements(fn.body, (statement) => {
    if (statement.kind !== "compute") return undefined;
    if (!isVector(statement.result) && !needsVector(statement) && !branchesAsScalar(statement)) return undefined;
    const { span, result } = statement;
    const build = new Builder({ span }, definitions);
    const lanes = lanesPerRegister(targets.webassembly, { type: "f64" });
    const operands = statement.operands.map((operand) => (isVector(result) ? operand : build.splat(operand, lanes)));
    const expanded = expand(build, { ...statement, operands });
    if (!expanded) return undefined;
    build.append(copy(span, result, isVector(result) ? expanded : build.lane(expanded, 0)));
    return build.statements;
  });
  return withBody(fn, body);
}

/** A single value too is computed in a vector, so that a result does not depend on where in its array an element is. */
function needsVector(statement: Compute): boolean {
  return hasPolynomial(statement) || (statement.operation === "remainder" && !isInteger(statement.result.type));
}

/** Engines compute these with branches, which the processor guesses wrong on data such as a table of costs. */
function branchesAsScalar({ operation, result }: Compute): boolean {
  return (operation === "min" || operation === "max") && isFloat(result.type);
}

/** Whether it is imported from JavaScript, and so is computed one lane at a time. */
export function isImported(statement: Compute): boolean {
  return primitives[statement.operation].inexact === true && !hasPolynomial(statement);
}

function expand(build: Builder, statement: Compute): Operand | undefined {
  const { operation, operands, result } = statement;
  const [a, b] = operands;
  const laneByLane = (): Operand =>
    build.vector(
      lanesUpTo(a.lanes ?? 1).map((lane) =>
        build.repeat(
          statement,
          operands.map((operand) => build.lane(operand, lane)),
        ),
      ),
    );
  if (hasPolynomial(statement)) return polynomial(build, statement, laneByLane);
  if (isImported(statement) || operation === "wrap") return laneByLane();
  if (isShift(operation) && b.kind === "value") {
    const count = match(build.definitions, b, "splat")?.[0];
    return count ? build.apply(operation, [a, count]) : laneByLane();
  }
  const narrow = NARROWED[operation];
  if (narrow) return saturate(build, a, INTEGER_RANGES[narrow]);
  switch (operation) {
    case "convert":
      return a.type === "bool" ? build.compute("select", a, literalLike(result, 1), 0) : undefined;
    case "equal":
      return a.type === "bool" ? build.compute("not", build.compute("xor", a, b)) : undefined;
    case "notEqual":
      return a.type === "bool" ? build.compute("xor", a, b) : undefined;
    case "and":
      return withoutOpposite(build, a, b) ?? withoutOpposite(build, b, a);
    case "clz32":
      return leadingZeros(build, build.convert("i32", a));
    case "toBits": {
      const single = build.convert("f32", a);
      return build.compute("select", build.compute("equal", single, single), bitsAs(build, "u32", single), NAN_BITS);
    }
    case "fromBits":
      return bitsAs(build, "f32", a);
    case "min":
    case "max":
      if (isInteger(a.type)) return undefined;
      return a.kind === "literal" ? extreme(build, operation, b, a) : extreme(build, operation, a, b);
    case "quotient":
    case "remainder":
      return isInteger(a.type) ? divideIntegers(build, operation, a, b) : floatRemainder(build, a, b, laneByLane);
    default:
      return undefined;
  }
}

function bitsAs(build: Builder, type: IrType, value: Operand): Operand {
  return build.applyAs("reinterpret", [value], { type, lanes: value.lanes });
}

/**
 * The exponent of a float says where its highest bit is. The next bit is cleared first, so that rounding cannot carry.
 * The sign of a negative number makes the difference negative, and the exponent of 0 makes it large.
 */
function leadingZeros(build: Builder, value: Operand): Operand {
  const make = build.compute.bind(build);
  const spaced = make("andNot", value, make("shiftRightLogical", value, 1));
  const exponent = make("shiftRightLogical", bitsAs(build, "i32", build.convert("f32", spaced)), 23);
  return make("min", make("max", make("subtract", 127 + 31, exponent), 0), 32);
}

function withoutOpposite(build: Builder, kept: Operand, other: Operand): Operand | undefined {
  const cleared = match(build.definitions, other, "not")?.[0];
  return cleared && build.compute("andNot", kept, cleared);
}

/** `min` and `max` are slow on x64. `lesser` and `larger` give their first operand on a tie or a NaN, which is put right. */
function extreme(build: Builder, operation: "min" | "max", a: Operand, b: Operand): Operand {
  const pick = (x: Operand, y: Operand): Operand => build.compute(operation === "min" ? "lesser" : "larger", x, y);
  const limit = b.kind === "literal" ? b.value : NaN;
  if (limit !== 0 && !Number.isNaN(limit)) return pick(a, b);
  if (operation === "min") return build.compute("bitOr", pick(a, b), pick(b, a));
  if (Object.is(limit, 0)) return build.compute("add", pick(a, b), b);
  const [one, other] = [pick(a, b), pick(b, a)];
  return build.compute("select", build.compute("notEqual", one, other), NaN, build.compute("bitAnd", one, other));
}

/** A quotient of 32-bit integers is exact in doubles. */
function divideIntegers(build: Builder, operation: "quotient" | "remainder", a: Operand, b: Operand): Operand {
  const whole = build.compute("trunc", build.compute("divide", build.convert("f64", a), build.convert("f64", b)));
  const quotient = toNearestInteger(build, whole, a.type);
  const exact =
    operation === "quotient" ? quotient : build.compute("subtract", a, build.compute("multiply", quotient, b));
  return build.compute("select", build.compute("equal", b, 0), 0, exact);
}

/** How many low bits of a divisor are split off. */
const LOW_BITS = 27;

/**
 * `a - q * b` is exact while `q` has under 25 bits, if `b` is split in two so that each product is exact. A lane with a
 * larger quotient, or with a number that is not finite, asks JavaScript.
 */
function floatRemainder(build: Builder, a: Operand, b: Operand, exact: () => Operand): Operand {
  const make = build.compute.bind(build);
  const signed = build.convert("f64", a);
  const [x, y] = [make("abs", signed), make("abs", build.convert("f64", b))];
  const quotient = make("trunc", make("divide", x, y));
  const high = make("bitShiftLeft", make("bitShiftRight", y, LOW_BITS), LOW_BITS);
  const nearly = make("subtract", x, make("multiply", quotient, high));
  const left = make("subtract", nearly, make("multiply", quotient, make("subtract", y, high)));
  // The division may have rounded up to a whole number.
  const mended = make("add", left, make("select", make("less", left, 0), y, 0));
  const rest = make("bitOr", mended, make("bitAnd", signed, -0));
  const isEasy = make("and", make("less", make("add", x, y), 1e300), make("less", quotient, 2 ** 25));
  return exactWhere(build, make("not", isEasy), build.convert(a.type, rest), exact);
}

/** NaN becomes 0. */
function saturate(build: Builder, value: Operand, [lowest, highest]: readonly number[]): Operand {
  const number = lowest === 0 ? value : build.compute("select", build.compute("equal", value, value), value, 0);
  return toNearestInteger(build, build.compute("lesser", build.compute("larger", lowest, number), highest), "i32");
}

/** For a float that is small for its type. */
function toNearestInteger(build: Builder, value: Operand, type: IrType): Operand {
  const rounder = rounderOf(value.type);
  const shifted = build.compute("add", value, rounder);
  if (value.type === "f64") return lowWords(build, shifted, type);
  const [rounderBits] = new Int32Array(Float32Array.of(rounder).buffer);
  return build.compute("subtract", bitsAs(build, type, shifted), rounderBits);
}
