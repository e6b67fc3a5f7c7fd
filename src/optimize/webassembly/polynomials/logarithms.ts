/** `log` and what is made of it. Each writes its argument as 2 ** k · (1 + f), and sums a series for the small f. */
import type { Operand } from "../../../ir/ir.ts";
import { exp, within } from "./exponentials.ts";
import { signedLike, sumSeries, upperHalf, type Floats } from "./floats.ts";

export function log(floats: Floats, x: Operand): Operand {
  return withEdges(floats, x, logOfOrdinary(floats, x));
}

export function log2(floats: Floats, x: Operand): Operand {
  const { add, multiply } = floats;
  const { power, f } = decompose(floats, x);
  return withEdges(floats, x, add(multiply(add(f, beyondLinear(floats, f)), Math.LOG2E), power));
}

export function log10(floats: Floats, x: Operand): Operand {
  return floats.multiply(log(floats, x), Math.LOG10E);
}

export function log1p(floats: Floats, x: Operand): Operand {
  const { add, subtract, divide } = floats;
  const sum = add(x, 1);
  const lost = divide(subtract(x, subtract(sum, 1)), sum);
  return signedLike(floats, withEdges(floats, sum, logOfOrdinary(floats, sum, lost)), x);
}

export function asinh(floats: Floats, x: Operand): Operand {
  const { add, multiply, divide, sqrt, abs, less, orExact } = floats;
  const [size, square] = [abs(x), multiply(x, x)];
  const value = log1p(floats, add(size, divide(square, add(sqrt(add(square, 1)), 1))));
  return orExact(less(square, Infinity), signedLike(floats, value, x));
}

export function acosh(floats: Floats, x: Operand): Operand {
  const { add, subtract, multiply, sqrt, and, less, lessOrEqual, orExact } = floats;
  const above = subtract(x, 1);
  const square = add(multiply(above, above), add(above, above));
  return orExact(and(lessOrEqual(1, x), less(square, Infinity)), log1p(floats, add(above, sqrt(square))));
}

export function atanh(floats: Floats, x: Operand): Operand {
  const { add, subtract, multiply, divide, abs } = floats;
  const size = abs(x);
  return signedLike(floats, multiply(log1p(floats, divide(add(size, size), subtract(1, size))), 0.5), x);
}

/** One step of Newton's method mends what `exp` makes of the rounding in a large logarithm. */
export function cbrt(floats: Floats, x: Operand): Operand {
  const { add, subtract, multiply, divide, abs, select } = floats;
  const size = abs(x);
  const guess = exp(floats, multiply(logOfOrdinary(floats, size), 1 / 3));
  const root = add(guess, multiply(subtract(divide(size, multiply(guess, guess)), guess), 1 / 3));
  return select(isOrdinary(floats, size), signedLike(floats, root, x), x);
}

/**
 * `exp(y * log(x))`, with the logarithm and the product each in two parts, since `exp` magnifies their errors. What is
 * left is the rounding in the tail of the series, which counts only once `y` is above 128.
 */
export function pow(floats: Floats, x: Operand, y: Operand): Operand {
  const { add, subtract, multiply, abs, nearest, and, less, greater, equal, notEqual, select, constant } = floats;
  const size = abs(x);
  const { high, low, tail } = logInTwoParts(floats, size);
  const yHigh = upperHalf(floats, y);
  const productLow = add(multiply(subtract(y, yHigh), high), multiply(y, low));
  const ordinary = exp(floats, multiply(yHigh, high), within(floats, productLow, 1));
  const ofZero = select(greater(y, 0), 0, select(less(y, 0), Infinity, constant(1)));
  const unsigned = select(equal(size, 0), ofZero, ordinary);

  const [isWhole, half] = [equal(nearest(y), y), multiply(y, 0.5)];
  const signed = signedLike(floats, unsigned, select(and(isWhole, notEqual(nearest(half), half)), x, 0));
  const value = select(and(less(x, 0), floats.not(isWhole)), NaN, signed);
  const isTame = and(less(abs(y), 2 ** 30), less(abs(multiply(y, tail)), 0.45));
  return floats.orExact(and(less(size, Infinity), isTame), value);
}

/** `1 + f` is between √½ and √2. */
function decompose(floats: Floats, x: Operand): { power: Operand; f: Operand } {
  const { subtract, multiply, less, select, constant, bias, fraction } = floats;
  const { bitAdd, bitSubtract, bitOr, bitShiftLeft, bitShiftRight } = floats;
  const subnormal = less(x, 2 ** (1 - bias));
  const normal = select(subnormal, multiply(x, 2 ** fraction), x);
  const one = constant(1);
  // Moving √½ up to 1 in the bits leaves the exponent that brings x between √½ and √2.
  const biased = bitShiftRight(bitAdd(normal, bitSubtract(one, Math.SQRT1_2)), fraction);
  const near = bitSubtract(normal, bitSubtract(bitShiftLeft(biased, fraction), one));
  const exponent = subtract(bitOr(biased, 2 ** fraction), 2 ** fraction + bias);
  return { power: subtract(exponent, select(subnormal, constant(fraction), 0)), f: subtract(near, 1) };
}

/** `extra` is added before the result is rounded. */
function logOfOrdinary(floats: Floats, x: Operand, extra?: Operand): Operand {
  const { add, multiply, ln2 } = floats;
  const { power, f } = decompose(floats, x);
  const small = add(multiply(power, ln2[1]), beyondLinear(floats, f));
  return add(multiply(power, ln2[0]), add(f, extra ? add(small, extra) : small));
}

/** `log(1 + f) - f`. The logarithm is 2 atanh(s) with s = f / (2 + f), and 2s = f - sf. */
function beyondLinear(floats: Floats, f: Operand): Operand {
  const { add, subtract, multiply, divide } = floats;
  const s = divide(f, add(f, 2));
  return multiply(s, subtract(atanhTail(floats, s, 16), f));
}

/** `2 * atanh(s) / s - 2`. */
function atanhTail(floats: Floats, s: Operand, tolerance: number): Operand {
  const square = floats.multiply(s, s);
  const series = { coefficient: (k: number) => 2 / (2 * k + 3), range: [0, 0.0295], tolerance } as const;
  return floats.multiply(square, sumSeries(floats, square, series));
}

/** `high` has only the upper half of its digits. `tail` is the part of the sum that has no extra precision. */
function logInTwoParts(floats: Floats, x: Operand): { high: Operand; low: Operand; tail: Operand } {
  const { add, subtract, multiply, divide, ln2 } = floats;
  const { power, f } = decompose(floats, x);
  const divisor = add(f, 2);
  const reciprocal = divide(1, divisor);
  const [sHigh, divisorHigh] = [upperHalf(floats, multiply(f, reciprocal)), upperHalf(floats, divisor)];
  const divisorLow = subtract(f, subtract(divisorHigh, 2));
  const sLow = multiply(subtract(subtract(f, multiply(sHigh, divisorHigh)), multiply(sHigh, divisorLow)), reciprocal);
  const s = add(sHigh, sLow);
  const tail = multiply(s, atanhTail(floats, s, 0.3));

  const [whole, leading] = [multiply(power, ln2[0]), add(sHigh, sHigh)];
  const small = add(add(add(sLow, sLow), multiply(power, ln2[1])), tail);
  const high = upperHalf(floats, add(add(whole, leading), small));
  return { high, low: add(add(subtract(whole, high), leading), small), tail };
}

function isOrdinary({ and, greater, less }: Floats, x: Operand): Operand {
  return and(greater(x, 0), less(x, Infinity));
}

/** `value`, or the logarithm of an `x` that is not positive and finite. */
function withEdges(floats: Floats, x: Operand, value: Operand): Operand {
  const { select, equal, less } = floats;
  return select(isOrdinary(floats, x), value, select(equal(x, 0), -Infinity, select(less(x, 0), NaN, x)));
}
