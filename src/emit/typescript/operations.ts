/**
 * The JavaScript for each primitive, exact to the bit. An integer is never -0, and a `u32` is never negative.
 * Sums of integers are exact in doubles, so a chain of them is wrapped once, at its end.
 */
import { literal, type IrType, type Operand, type StatementOf } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { isFloat, type NarrowScalar } from "../../typed/types.ts";
import { tableArray } from "../memory.ts";
import type { ModuleBuilder } from "../module.ts";
import { ROUNDERS, scalarType } from "../scalars.ts";
import { binary, call, conditional, literalExpression, logical, not, primary, unary, widened } from "./expression.ts";
import type { Expression } from "./expression.ts";

type Compute = StatementOf<"compute">;

export interface Surroundings {
  readonly module: ModuleBuilder;
  /** In a loop, even a sum that fits gets its `| 0`, which spares V8 a test for overflow. */
  readonly inLoop: boolean;
}

/** A product of an integer and a literal up to this stays exact, even in a sum. */
const SMALL_FACTOR = 2 ** 16;

/** Given `f32` operands, these give an `f32` with no rounding. */
const EXACT_ON_F32: ReadonlySet<PrimitiveName> = new Set<PrimitiveName>([
  ...(["negate", "abs", "sign", "floor", "ceil", "trunc", "round", "min", "max", "remainder"] as const),
]);

const OPPOSITES: Readonly<Record<string, string>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };
const NARROW_TYPES = { toU8: "u8", toI8: "i8", toU16: "u16", toI16: "i16" } as const;
const [ZERO, ONE] = [number(0), number(1)];

export function operationExpression(step: Compute, operands: readonly Expression[], around: Surroundings): Expression {
  const { operation, result } = step;
  const [a, b, c] = operands;
  const type = step.operands[step.operands.length - 1].type;
  const { module } = around;
  switch (operation) {
    case "select":
      return conditional(a, b, c);
    case "pick":
      return pick(step, operands, module);
    case "convert":
      return convert(a, type, result.type, module);
    case "wrap":
      return { ...wrapped(a, result.type), loose: undefined };
    case "toU8":
    case "toI8":
    case "toU16":
    case "toI16":
      return narrow(a, type, NARROW_TYPES[operation], module);
    case "equal":
    case "notEqual":
      return operation === "equal" ? equality(a, b, type) : not(equality(a, b, type));
    case "less":
    case "lessOrEqual":
    case "greater":
    case "greaterOrEqual":
      return comparison(a, primitives[operation].operator!, b, type);
    case "inRange":
      if (/^\d+$/.test(a.text)) return comparison(b, ">", a, type);
      return {
        ...logical(comparison(a, ">=", ZERO, type), "&&", comparison(a, "<", b, type)),
        unsignedOpposite: binary(binary(a, ">>>", ZERO), ">=", b),
      };
    case "clampIndex":
      return clampIndex(a, b);
    case "wrapIndex":
      return call(module.use("wrappedIndex"), a, b);
    case "mirrorIndex":
      return call(module.use("mirroredIndex"), a, b);
  }
  if (type === "bool") return boolOperation(operation, a, b);
  if (isInteger(type)) return integerOperation(step, operands, around);
  const side = boundedSide(step);
  if (side !== undefined) {
    const [value, bound] = [operands[side], operands[1 - side]];
    return conditional(binary(value, operation === "max" ? "<=" : ">", bound), bound, value);
  }
  const exact = floatOperation(operation, operands, type, module);
  return result.type === "f32" && !EXACT_ON_F32.has(operation) ? rounded(exact) : exact;
}

/** Whether JavaScript needs no code for it. */
export function isIdentity({ operation, operands: [{ type }], result }: Compute): boolean {
  if (operation === "convert") return type === result.type || (result.type === "f64" && type !== "bool");
  if (operation === "abs") return type === "u32";
  return isInteger(type) && ["floor", "ceil", "trunc", "round"].includes(operation);
}

/** The operand that the expression mentions more than once, if there is one. */
export function repeatedOperand(step: Compute): Operand | undefined {
  const side = step.operation === "inRange" || step.operation === "pick" ? 0 : boundedSide(step);
  return side === undefined ? undefined : step.operands[side];
}

/**
 * For a float `min` or `max` with a literal bound, the position of the other operand. One comparison is then exact, even
 * for NaN and -0, and V8 runs it sooner than `Math.min`.
 */
function boundedSide({ operation, operands, result }: Compute): number | undefined {
  if ((operation !== "min" && operation !== "max") || !isFloat(result.type)) return undefined;
  const at = operands.findIndex(
    (bound) => bound.kind === "literal" && !Number.isNaN(bound.value) && !Object.is(bound.value, -0),
  );
  return at < 0 ? undefined : 1 - at;
}

export function clampIndex(index: Expression, extent: Expression): Expression {
  const last = /^\d+$/.test(extent.text) ? number(Number(extent.text) - 1) : binary(extent, "-", ONE);
  return call("Math.max", ZERO, call("Math.min", index, last));
}

/** A number from a typed array, as a value of this type. */
export function element(array: string, index: Expression, type: IrType): Expression {
  const cell = `${array}[${index.text}]`;
  return type === "bool" ? not(equality(primary(cell), ZERO, "i32")) : primary(`${cell}!`);
}

export function asNumber(flag: Expression): Expression {
  return flag.text === "true" ? ONE : flag.text === "false" ? ZERO : conditional(flag, ONE, ZERO);
}

export function wrapped(loose: Expression, type: IrType): Expression {
  return { ...binary(loose, type === "u32" ? ">>>" : "|", ZERO), loose };
}

function floatOperation(
  name: PrimitiveName,
  operands: readonly Expression[],
  type: IrType,
  module: ModuleBuilder,
): Expression {
  const [a, b] = operands;
  const { operator, call: callee } = primitives[name];
  if (name === "modulo") return call(module.use("floatModulo"), a, b);
  if (name === "quotient") return call("Math.trunc", type === "f32" ? rounded(binary(a, "/", b)) : binary(a, "/", b));
  if (name === "roundToF32") return rounded(a);
  if (callee) return call(callee, ...operands);
  return name === "negate" ? unary("-", a) : arithmetic(a, operator!, b);
}

/** Writes `a + -1` as `a - 1`, which has the same bits. */
function arithmetic(a: Expression, operator: string, b: Expression): Expression {
  if ((operator === "+" || operator === "-") && b.literalType && /^-[\d.e-]+$/.test(b.text)) {
    return arithmetic(a, operator === "+" ? "-" : "+", primary(b.text.slice(1)));
  }
  return { ...binary(a, operator, b), update: { target: a.text, operator, operand: b } };
}

function integerOperation(step: Compute, operands: readonly Expression[], around: Surroundings): Expression {
  const { operation, result } = step;
  const { type } = result;
  const [a, b] = operands;
  const [looseA, looseB] = operands.map((operand) => operand.loose ?? operand);
  const { operator, call: callee } = primitives[operation];
  const signed = (bits: Expression): Expression => (type === "u32" ? wrapped(bits, type) : bits);
  const truncated = (quotient: Expression): Expression => ({ ...wrapped(quotient, type), loose: undefined });
  const literals = step.operands.flatMap((operand) => (operand.kind === "literal" ? operand.value : []));
  const divisor = step.operands[1]?.kind === "literal" ? step.operands[1].value : 0;
  const sum = (loose: Expression, plain: Expression | undefined): Expression =>
    plain && !around.inLoop ? plain : { ...wrapped(loose, type), update: plain?.update };

  switch (operation) {
    case "add":
    case "subtract":
      return sum(arithmetic(looseA, operator!, looseB), step.fits && arithmetic(a, operator!, b));
    case "multiply": {
      if (!literals.some((factor) => Math.abs(factor) <= SMALL_FACTOR))
        return signed(call("Math.imul", looseA, looseB));
      const product = arithmetic(a, "*", b);
      // A factor that is not positive could make -0.
      return sum(product, step.fits && literals.every((factor) => factor > 0) ? product : undefined);
    }
    case "negate":
      return wrapped(unary("-", looseA), type);
    case "quotient":
      return truncated(binary(a, "/", b));
    case "remainder":
      return truncated(binary(a, "%", b));
    case "modulo":
      if (divisor > 0 && (divisor & (divisor - 1)) === 0) return binary(looseA, "&", number(divisor - 1));
      return type === "u32" ? truncated(binary(a, "%", b)) : call(around.module.use("integerModulo"), a, b);
    case "abs":
      return wrapped(call("Math.abs", a), type);
    case "not":
      return signed(unary("~", looseA));
    case "and":
    case "or":
    case "xor":
    case "shiftLeft":
    case "shiftRight": {
      const bits = binary(looseA, operator!, looseB);
      if (operation === "and" && literals.some((mask) => mask >= 0 && mask < 2 ** 31)) return bits;
      return type === "u32"
        ? signed(bits)
        : { ...bits, update: { target: a.text, operator: operator!, operand: looseB } };
    }
    case "shiftRightLogical": {
      const bits = binary(looseA, ">>>", looseB);
      return type === "u32" || (divisor & 31) !== 0 ? bits : wrapped(bits, type);
    }
    default:
      return call(callee!, ...operands);
  }
}

function boolOperation(operation: PrimitiveName, a: Expression, b: Expression): Expression {
  if (operation === "not") return not(a);
  if (operation === "xor") return not(equality(a, b, "bool"));
  return logical(a, operation === "and" ? "&&" : "||", b);
}

/** With a NaN, the opposite comparison fails too. */
function comparison(a: Expression, operator: string, b: Expression, type: IrType): Expression {
  return { ...binary(a, operator, b), opposite: isFloat(type) ? undefined : binary(a, OPPOSITES[operator], b) };
}

/** TypeScript refuses a comparison that it can see through. */
function equality(a: Expression, b: Expression, type: IrType): Expression {
  const isOpen = ({ operator = "" }: Expression): boolean => /^[<>=!]/.test(operator);
  const isKnown = type === "bool" ? !isOpen(a) && !isOpen(b) : a.literalType && b.literalType;
  const [left, right] = [a, b].map((side) =>
    side.text === "NaN" || (isKnown && side === a) ? widened(side, scalarType(type)) : side,
  );
  const narrowed = b.literalType ? [a.text] : a.literalType ? [b.text] : [];
  return { ...binary(left, "===", right), opposite: binary(left, "!==", right), narrows: [narrowed, []] };
}

function convert(value: Expression, from: IrType, to: IrType, module: ModuleBuilder): Expression {
  if (from === "bool") return asNumber(value);
  if (to === "f32") return rounded(value);
  if (isInteger(from)) return wrapped(value.loose ?? value, to);
  return call(module.use(to === "u32" ? "saturateU32" : "saturateI32"), value);
}

function narrow(value: Expression, from: IrType, to: NarrowScalar, module: ModuleBuilder): Expression {
  if (isFloat(from)) return call(module.use(ROUNDERS[to]), value);
  const [lowest, highest] = INTEGER_RANGES[to];
  return call("Math.min", from === "u32" ? value : call("Math.max", value, number(lowest)), number(highest));
}

/** Literals become a table, and anything else a search by halves. */
function pick(
  { operands, result }: Compute,
  [index, ...options]: readonly Expression[],
  module: ModuleBuilder,
): Expression {
  const data = operands.slice(1).flatMap((option) => (option.kind === "literal" ? option.value : []));
  if (data.length === options.length && data.length > 2) {
    return element(tableArray(module, `${result.name ?? "lookup"}.table`, result.type, data), index, result.type);
  }
  function between(start: number, end: number): Expression {
    if (end - start === 1) return options[start];
    const middle = (start + end) >> 1;
    return conditional(binary(index, "<", number(middle)), between(start, middle), between(middle, end));
  }
  return between(0, options.length);
}

function rounded(loose: Expression): Expression {
  return { ...call("Math.fround", loose), loose };
}

function number(value: number): Expression {
  return literalExpression(literal("f64", value));
}
