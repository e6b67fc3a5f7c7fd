/**
 * Divides small integers by constants with no float and no division, where that gives exactly the same number.
 *
 *     div(x, 255), x < 65535    →   (x + 1 + (x >> 8)) >> 8
 *     x % 12, x < 256           →   x - 12 * ((x * 171) >> 11)
 *     toU8(f64(x) / 9)          →   (x * 3641 + 16384) >> 15
 *     toU8(f32(a) * 0.75)       →   s = a * 3; toU8((s + 1 + ((s >> 2) & 1)) >> 2)
 */
import { createIntervals, type Intervals } from "../../analysis/ranges/intervals.ts";
import { contains, productRange, type Range } from "../../analysis/ranges/range.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, copy } from "../../ir/builder.ts";
import { computeOf, type Compute, type Definitions } from "../../ir/definitions.ts";
import { int, storedScalar, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWED } from "../../ir/primitives.ts";
import { someStatement } from "../../ir/walk.ts";
import { BYTES, isFloat } from "../../typed/types.ts";

/** A float that is exactly `numerator / denominator`, or that quotient rounded once. */
interface Fraction {
  readonly numerator: Operand;
  readonly range: Range;
  readonly denominator: number;
}

interface Context {
  readonly build: Builder;
  readonly definitions: Definitions;
  readonly rangeOf: Intervals["rangeOf"];
  /** How many more operations may be looked through. */
  fuel: number;
}

/** An `f32` holds such numerators exactly, and cannot round their quotients to a whole number or a half. */
const SMALL: Range = [-(2 ** 21), 2 ** 21];
const LARGEST_DENOMINATOR = 2 ** 16;

export function wholeQuotients(fn: IrFunction): IrFunction {
  const readsNarrow = (load: Statement): boolean =>
    load.kind === "load" && BYTES[storedScalar(load.access)] < BYTES.i32;
  if (!someStatement(fn.body, readsNarrow) || !someStatement(fn.body, isCandidate)) return fn;
  const { learn, rangeOf } = createIntervals(fn.body);
  return rewriteWithFacts(fn, {
    statement(statement, facts) {
      learn(statement, facts);
      if (statement.kind !== "compute" || !isCandidate(statement)) return undefined;
      const build = new Builder({ span: statement.span });
      const whole = inIntegers({ build, definitions: facts.definitions, rangeOf, fuel: 128 }, statement);
      return whole && [...build.statements, copy(statement.span, statement.result, whole)];
    },
  });
}

function isCandidate(statement: Statement): boolean {
  if (statement.kind !== "compute" || !isInteger(statement.result.type)) return false;
  const { operation, operands } = statement;
  if (operation === "quotient" || operation === "remainder")
    return operands[1].kind === "literal" && operands[1].value > 1;
  return isFloat(operands[0].type) && (operation in NARROWED || operation === "convert");
}

function inIntegers(context: Context, { operation, operands: [a, b], result }: Compute): Operand | undefined {
  const { build, definitions, rangeOf } = context;
  if (b?.kind === "literal") {
    const fraction = { numerator: build.convert("i32", a), range: rangeOf(a), denominator: b.value };
    const quotient = contains([0, SMALL[1]], fraction.range) ? floorOf(build, fraction) : undefined;
    if (!quotient) return undefined;
    const product = (): Operand => build.compute("multiply", quotient, b.value);
    return build.convert(
      result.type,
      operation === "quotient" ? quotient : build.compute("subtract", fraction.numerator, product()),
    );
  }
  const step = computeOf(definitions, a);
  const isStep = step?.operation === "floor" || step?.operation === "round" || step?.operation === "trunc";
  const rounding = isStep ? step.operation : operation === "convert" ? "trunc" : "even";
  const fraction = quotientOf(context, isStep ? step.operands[0] : a);
  if (!fraction || (fraction.range[0] < 0 && (rounding === "trunc" || result.type === "u32"))) return undefined;
  const { denominator } = fraction;
  const half = Math.floor(denominator / 2);
  const whole =
    rounding === "even" && denominator % 2 === 0
      ? tiesToEven(build, fraction)
      : floorOf(build, shifted(build, fraction, rounding === "even" || rounding === "round" ? half : 0));
  return whole && build.apply(operation, [whole], result.type);
}

/** Only the last operation may round, and only by dividing. */
function quotientOf(context: Context, float: Operand): Fraction | undefined {
  const { operation, operands: [a, b] = [] } = computeOf(context.definitions, float) ?? {};
  if (operation !== "divide") return exactly(context, float);
  const dividend = b.kind === "literal" && Number.isInteger(b.value) && b.value > 0 ? exactly(context, a) : undefined;
  return dividend && b.kind === "literal"
    ? small({ ...dividend, denominator: dividend.denominator * b.value })
    : undefined;
}

/** Sums and products of integers and binary fractions, of which none is rounded. The denominator is a power of two. */
function exactly(context: Context, float: Operand): Fraction | undefined {
  const { build, definitions, rangeOf } = context;
  if (float.kind === "literal") {
    let denominator = 1;
    while (!Number.isInteger(float.value * denominator) && denominator <= LARGEST_DENOMINATOR) denominator *= 2;
    const numerator = float.value * denominator;
    return small({ numerator: int(numerator | 0), range: [numerator, numerator], denominator });
  }
  const { operation, operands = [] } = computeOf(definitions, float) ?? {};
  const [first] = operands;
  if (context.fuel-- <= 0) return undefined;
  if (operation === "convert" && isInteger(first.type)) {
    return small({ numerator: build.convert("i32", first), range: rangeOf(first), denominator: 1 });
  }
  if (operation === "convert" && isFloat(first.type)) return exactly(context, first);
  if (operation !== "add" && operation !== "subtract" && operation !== "multiply") return undefined;
  const left = exactly(context, first);
  const right = left && exactly(context, operands[1]);
  if (!left || !right) return undefined;
  if (operation === "multiply") return small(product(build, left, right));

  const denominator = Math.max(left.denominator, right.denominator);
  const [a, b] = [left, right].map((term) => {
    const by = denominator / term.denominator;
    return product(build, term, { numerator: int(by), range: [by, by], denominator: by });
  });
  const [low, high] = operation === "add" ? b.range : [-b.range[1], -b.range[0]];
  const numerator = build.compute(operation, a.numerator, b.numerator);
  return small({ numerator, range: [a.range[0] + low, a.range[1] + high], denominator });
}

function product(build: Builder, a: Fraction, b: Fraction): Fraction {
  return {
    numerator: build.compute("multiply", a.numerator, b.numerator),
    range: productRange(a.range, b.range),
    denominator: a.denominator * b.denominator,
  };
}

function small(fraction: Fraction): Fraction | undefined {
  return contains(SMALL, fraction.range) && fraction.denominator <= LARGEST_DENOMINATOR ? fraction : undefined;
}

/** With `by` more in its numerator. */
function shifted(build: Builder, { numerator, range, denominator }: Fraction, by: number): Fraction {
  return { numerator: build.compute("add", numerator, by), range: [range[0] + by, range[1] + by], denominator };
}

/** A tie goes up just where the whole number below it is odd. */
function tiesToEven(build: Builder, fraction: Fraction): Operand | undefined {
  const below = floorOf(build, fraction);
  if (!below) return undefined;
  const { numerator, range, denominator } = shifted(build, fraction, fraction.denominator / 2 - 1);
  const raised = build.compute("add", numerator, build.compute("and", below, 1));
  return floorOf(build, { numerator: raised, range: [range[0], range[1] + 1], denominator });
}

/** Tries the forms that 16-bit lanes can compute first. */
function floorOf(build: Builder, { numerator, range: [lowest, highest], denominator }: Fraction): Operand | undefined {
  const make = build.compute.bind(build);
  const bits = Math.ceil(Math.log2(denominator));
  if (denominator === 2 ** bits) return make("shiftRight", numerator, bits);
  if (lowest < 0) return undefined;
  if (denominator === 2 ** bits - 1 && highest < 4 ** bits - 1) {
    return make("shiftRight", make("add", make("add", numerator, 1), make("shiftRight", numerator, bits)), bits);
  }
  const [reciprocal, middle] = [Math.round(2 ** 15 / denominator), (denominator - 1) >> 1];
  const rounded = (x: number): number => ((x - middle) * reciprocal + 2 ** 14) >> 15;
  if (highest <= INTEGER_RANGES.i16[1] && dividesUpTo(highest, denominator, rounded)) {
    return make(
      "shiftRight",
      make("add", make("multiply", make("subtract", numerator, middle), reciprocal), 2 ** 14),
      15,
    );
  }
  for (let shift = bits; shift < 32; shift++) {
    const factor = Math.ceil(2 ** shift / denominator);
    const isExact = (factor * denominator - 2 ** shift) * highest < 2 ** shift;
    if (isExact && factor * highest <= INTEGER_RANGES.i32[1]) {
      return make("shiftRight", make("multiply", numerator, factor), shift);
    }
  }
  return undefined;
}

/** `divide` never falls, so it is right everywhere if it is on both sides of each step. */
function dividesUpTo(highest: number, denominator: number, divide: (x: number) => number): boolean {
  for (let first = 0; first <= highest; first += denominator) {
    const ends = [first, Math.min(highest, first + denominator - 1)];
    if (ends.some((x) => divide(x) !== first / denominator)) return false;
  }
  return true;
}
