/**
 * The JavaScript for each primitive, exact to the bit. An integer is never -0, and a `u32` is never negative.
 * Sums of integers are exact in doubles, so a chain of them is wrapped once, at its end.
 */
import type { Compute } from "../../ir/definitions.ts";
import { literal, type IrType, type Operand } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWED, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { isFloat, type NarrowScalar } from "../../typed/types.ts";
import { tableArray } from "../arrays.ts";
import type { ModuleBuilder } from "../module.ts";
import { ROUNDERS, toF32 } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { conditional, logical, not, referenceTo, translateLiteral, widened, type Translated } from "./translated.ts";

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

const OPPOSITES = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
const COMPARISONS: readonly js.BinaryOperator[] = ["<", "<=", ">", ">=", "===", "!=="];
const BRANCHLESS = {
  near: { min: "lesser", max: "greater" },
  far: { min: "lesserOfAny", max: "greaterOfAny" },
} as const;
const [ZERO, ONE] = [0, 1].map((value) => translateLiteral(literal("i32", value)));

export function translateOperation(
  compute: Compute,
  operands: readonly Translated[],
  around: Surroundings,
): Translated {
  const { operation, result } = compute;
  const [a, b, c] = operands;
  const type = compute.operands[compute.operands.length - 1].type;
  const { module } = around;
  switch (operation) {
    case "select":
      return conditional(a, b, c);
    case "pick":
      return pick(compute, operands, module);
    case "convert":
      return convert(a, type, result.type, module);
    case "wrap":
      return truncated(a.node, result.type);
    case "toU8":
    case "toI8":
    case "toU16":
    case "toI16":
      return narrow(a, type, NARROWED[operation]!, module);
    case "equal":
    case "notEqual":
      return operation === "equal" ? equality(a, b, type) : not(equality(a, b, type));
    case "less":
    case "lessOrEqual":
    case "greater":
    case "greaterOrEqual":
      return comparison(a, primitives[operation].operator as keyof typeof OPPOSITES, b, type);
    case "inRange":
      if ((js.numberIn(a.node) ?? -1) >= 0) return comparison(b, ">", a, type);
      return {
        ...logical(comparison(a, ">=", ZERO, type), "&&", comparison(a, "<", b, type)),
        unsignedOpposite: js.binary(js.binary(a.node, ">>>", 0), ">=", b.node),
      };
    case "clampIndex":
      return { node: clampIndex(a.node, b.node) };
    case "wrapIndex":
      return callHelper(module, "wrappedIndex", a, b);
    case "mirrorIndex":
      return callHelper(module, "mirroredIndex", a, b);
  }
  const { helper } = primitives[operation];
  if (helper) return callHelper(module, helper, ...operands);
  if (type === "bool") return boolOperation(operation, a, b);
  if (isInteger(type)) return integerOperation(compute, operands, around);
  const side = boundedSide(compute);
  if (side !== undefined) {
    const [value, bound] = [operands[side], operands[1 - side]];
    return conditional(comparison(value, operation === "max" ? "<=" : ">", bound, type), bound, value);
  }
  const exact = floatOperation(operation, operands, type, module);
  return result.type === "f32" && !EXACT_ON_F32.has(operation) ? rounded(module, exact.node) : exact;
}

/** Whether JavaScript needs no code for it. */
export function isIdentity({ operation, operands: [{ type }], result, fits }: Compute): boolean {
  if (operation === "convert")
    return fits === true || type === result.type || (result.type === "f64" && type !== "bool");
  if (operation === "abs") return type === "u32";
  return isInteger(type) && ["floor", "ceil", "trunc", "round"].includes(operation);
}

/** The operand that the expression mentions more than once, if there is one. */
export function repeatedOperand(compute: Compute): Operand | undefined {
  const side = compute.operation === "inRange" || compute.operation === "pick" ? 0 : boundedSide(compute);
  return side === undefined ? undefined : compute.operands[side];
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

export function clampIndex(index: js.Expression, extent: js.Expression): js.Expression {
  const known = js.numberIn(extent);
  return js.math("max", 0, js.math("min", index, known === undefined ? js.binary(extent, "-", 1) : known - 1));
}

/** A number from a typed array, as a value of this type. */
export function element(array: js.Expression, index: js.ExpressionLike, type: IrType): Translated {
  if (type !== "bool") return { node: js.element(array, index) };
  return not(equality({ node: js.index(array, index) }, ZERO, "i32"));
}

export function asNumber(flag: Translated): Translated {
  if (flag.node.kind === "literal") return flag.node.value ? ONE : ZERO;
  // V8 makes a branch of `flag ? 1 : 0`, but not of this.
  return { node: js.unary("+", flag.node) };
}

/** Drops a fraction as well as wrapping, so no later wrapping can stand in for it. */
export function truncated(value: js.Expression, type: IrType): Translated {
  return { node: js.binary(value, type === "u32" ? ">>>" : "|", 0) };
}

function wrapped(loose: js.Expression, type: IrType): Translated {
  return { node: truncated(loose, type).node, loose };
}

function rounded(module: ModuleBuilder, loose: js.Expression): Translated {
  return { node: toF32(module, loose), loose };
}

function callHelper(module: ModuleBuilder, name: string, ...operands: readonly Translated[]): Translated {
  return { node: js.call(module.helper(name), nodesOf(operands)) };
}

function nodesOf(operands: readonly Translated[]): js.Expression[] {
  return operands.map(({ node }) => node);
}

/** A primitive whose row names a function, such as `Math.sqrt`. */
function callOf(name: PrimitiveName, operands: readonly Translated[]): Translated {
  const [object, ...keys] = primitives[name].call!.split(".");
  return { node: js.call(keys.reduce(js.member, js.global(object)), nodesOf(operands)) };
}

/** A primitive whose row names an operator. `a + -1` is written `a - 1`, which has the same bits. */
function arithmetic(name: PrimitiveName, a: js.Expression, b: js.Expression): js.Expression {
  const addend = (name === "add" || name === "subtract") && js.numberIn(b);
  if (addend && addend < 0) return js.binary(a, name === "add" ? "-" : "+", -addend);
  return js.binary(a, primitives[name].operator as js.ArithmeticOperator, b);
}

function floatOperation(
  name: PrimitiveName,
  operands: readonly Translated[],
  type: IrType,
  module: ModuleBuilder,
): Translated {
  const [a, b] = nodesOf(operands);
  if (name === "modulo") return callHelper(module, "floatModulo", ...operands);
  if (name === "quotient") {
    const ratio = js.binary(a, "/", b);
    return { node: js.math("trunc", type === "f32" ? rounded(module, ratio).node : ratio) };
  }
  if (name === "roundToF32") return rounded(module, a);
  if (primitives[name].call) return callOf(name, operands);
  return { node: name === "negate" ? js.unary("-", a) : arithmetic(name, a, b) };
}

function integerOperation(compute: Compute, operands: readonly Translated[], around: Surroundings): Translated {
  const { operation, result, fits } = compute;
  const { type } = result;
  const [a, b] = nodesOf(operands);
  const [looseA, looseB] = operands.map(({ node, loose }) => loose ?? node);
  const fromSigned = (bits: js.Expression): Translated => (type === "u32" ? wrapped(bits, type) : { node: bits });
  const literals = compute.operands.flatMap((operand) => (operand.kind === "literal" ? operand.value : []));
  const divisor = compute.operands[1]?.kind === "literal" ? compute.operands[1].value : 0;
  const sum = (loose: js.Expression, fitting: js.Expression | undefined): Translated =>
    fitting && !around.inLoop ? { node: fitting } : { node: wrapped(loose, type).node, loose, fitting };

  switch (operation) {
    case "add":
    case "subtract":
      return sum(arithmetic(operation, looseA, looseB), fits && arithmetic(operation, a, b));
    case "multiply": {
      const isExact = literals.some((factor) => Math.abs(factor) <= SMALL_FACTOR);
      if (!isExact) return fromSigned(js.math("imul", looseA, looseB));
      const product = js.binary(a, "*", b);
      // A factor that is not positive could make -0.
      return sum(product, fits && literals.every((factor) => factor > 0) ? product : undefined);
    }
    case "negate":
      return wrapped(js.unary("-", looseA), type);
    case "quotient":
      return truncated(js.binary(a, "/", b), type);
    case "remainder":
      return truncated(js.binary(a, "%", b), type);
    case "modulo":
      if (divisor > 0 && (divisor & (divisor - 1)) === 0) return { node: js.binary(looseA, "&", divisor - 1) };
      if (type === "u32") return truncated(js.binary(a, "%", b), type);
      return callHelper(around.module, "integerModulo", ...operands);
    case "min":
    case "max":
      if (!compute.branchless) return callOf(operation, operands);
      return callHelper(around.module, BRANCHLESS[compute.branchless][operation], ...operands);
    case "abs":
      return wrapped(js.math("abs", a), type);
    case "not":
      return fromSigned(js.unary("~", looseA));
    case "and":
    case "or":
    case "xor":
    case "shiftLeft":
    case "shiftRight": {
      const bits = arithmetic(operation, looseA, looseB);
      const clearsSign = operation === "and" && literals.some((mask) => mask >= 0 && mask < 2 ** 31);
      return clearsSign ? { node: bits } : fromSigned(bits);
    }
    case "shiftRightLogical": {
      const bits = js.binary(looseA, ">>>", looseB);
      return type === "u32" || (divisor & 31) !== 0 ? { node: bits } : wrapped(bits, type);
    }
    default:
      return callOf(operation, operands);
  }
}

function boolOperation(operation: PrimitiveName, a: Translated, b: Translated): Translated {
  if (operation === "not") return not(a);
  if (operation === "xor") return not(equality(a, b, "bool"));
  return logical(a, operation === "and" ? "&&" : "||", b);
}

/** With a NaN, the opposite comparison fails too. */
function comparison(a: Translated, operator: keyof typeof OPPOSITES, b: Translated, type: IrType): Translated {
  return {
    node: js.binary(a.node, operator, b.node),
    opposite: isFloat(type) ? undefined : js.binary(a.node, OPPOSITES[operator], b.node),
  };
}

/** TypeScript refuses a comparison whose outcome it can see, and one with `NaN`. */
function equality(a: Translated, b: Translated, type: IrType): Translated {
  const isComparison = ({ node }: Translated): boolean => node.kind === "binary" && COMPARISONS.includes(node.operator);
  const isForeseen = type === "bool" ? !isComparison(a) && !isComparison(b) : a.literalType && b.literalType;
  const left =
    isForeseen || js.isLiteral(a.node, NaN) ? widened(a.node, type === "bool" ? "boolean" : "number") : a.node;
  const right = js.isLiteral(b.node, NaN) ? widened(b.node, "number") : b.node;
  const narrowed = b.literalType ? referenceTo(a.node) : a.literalType ? referenceTo(b.node) : undefined;
  return {
    node: js.binary(left, "===", right),
    opposite: js.binary(left, "!==", right),
    narrows: [narrowed === undefined ? [] : [narrowed], []],
  };
}

function convert(value: Translated, from: IrType, to: IrType, module: ModuleBuilder): Translated {
  if (from === "bool") return asNumber(value);
  if (to === "f32") return rounded(module, value.node);
  if (isInteger(from)) return wrapped(value.loose ?? value.node, to);
  return callHelper(module, to === "u32" ? "saturateU32" : "saturateI32", value);
}

function narrow(value: Translated, from: IrType, to: NarrowScalar, module: ModuleBuilder): Translated {
  if (isFloat(from)) return callHelper(module, ROUNDERS[to], value);
  const [lowest, highest] = INTEGER_RANGES[to];
  return { node: js.math("min", from === "u32" ? value.node : js.math("max", value.node, lowest), highest) };
}

/** Literals become a table, and anything else a search by halves. */
function pick(
  { operands, result }: Compute,
  [index, ...options]: readonly Translated[],
  module: ModuleBuilder,
): Translated {
  const data = operands.slice(1).flatMap((option) => (option.kind === "literal" ? option.value : []));
  if (data.length === options.length && data.length > 2) {
    return element(tableArray(module, `${result.name ?? "lookup"}.table`, result.type, data), index.node, result.type);
  }
  function between(start: number, end: number): Translated {
    if (end - start === 1) return options[start];
    const middle = (start + end) >> 1;
    return conditional({ node: js.binary(index.node, "<", middle) }, between(start, middle), between(middle, end));
  }
  return between(0, options.length);
}
