/** `exp` and what is made of it. Each writes its argument as k · ln 2 + r, and sums a series for the small r. */
import type { Operand } from "../../../ir/ir.ts";
import { factorial, rounderOf, signedLike, sumSeries, type Floats } from "./floats.ts";

/** `low` is added to `x` with no rounding. It is at most 1 in size. */
export function exp(floats: Floats, x: Operand, low?: Operand): Operand {
  const { add, subtract, multiply, floor, nearest, bitShiftLeft, bias, fraction, ln2 } = floats;
  const bounded = within(floats, x, (bias + fraction + 4) * Math.LN2);
  const power = nearest(multiply(low ? add(bounded, low) : bounded, Math.LOG2E));
  const high = add(bounded, multiply(power, -ln2[0]));
  const rest = add(low ? add(high, low) : high, multiply(power, -ln2[1]));
  const value = add(expm1NearZero(floats, rest), 1);
  // Two factors, since one could not reach both the subnormals and infinity.
  const half = floor(multiply(power, 0.5));
  const twoTo = (whole: Operand): Operand => bitShiftLeft(add(whole, rounderOf(x.type) + bias), fraction);
  return multiply(multiply(value, twoTo(half)), twoTo(subtract(power, half)));
}

export function expm1(floats: Floats, x: Operand): Operand {
  const { add, lesser, larger, bias, fraction, ln2 } = floats;
  const bounded = lesser(larger(x, -(fraction + 4) * Math.LN2), (bias + 1.25) * Math.LN2);
  // Half of it is computed, since the whole of 2 ** k could overflow where the result does not.
  const half = scaledExpm1(floats, bounded, ln2, -1);
  return signedLike(floats, add(half, half), x);
}

export function tanh(floats: Floats, x: Operand): Operand {
  const { add, divide, abs, lesser, fraction } = floats;
  const size = lesser(abs(x), ((fraction + 4) * Math.LN2) / 2);
  // One piece of ln 2 will do: the larger k is, the less the result depends on r.
  const t = scaledExpm1(floats, add(size, size), [Math.LN2], 0);
  return signedLike(floats, divide(t, add(t, 2)), x);
}

export function sinh(floats: Floats, x: Operand): Operand {
  const { add, multiply, divide, abs, less, orExact, bias, ln2 } = floats;
  const size = abs(x);
  const t = scaledExpm1(floats, size, ln2, 0);
  const value = multiply(add(t, divide(t, add(t, 1))), 0.5);
  return orExact(less(size, bias * Math.LN2), signedLike(floats, value, x));
}

export function cosh(floats: Floats, x: Operand): Operand {
  const { add, multiply, divide, abs, less, orExact, bias } = floats;
  const size = abs(x);
  const grown = exp(floats, size);
  return orExact(less(size, bias * Math.LN2), add(multiply(grown, 0.5), divide(0.5, grown)));
}

/** Keeps a NaN. */
export function within({ lesser, larger }: Floats, x: Operand, limit: number): Operand {
  return lesser(larger(x, -limit), limit);
}

/** `expm1(x) * 2 ** scale`, where `2 ** (k + scale)` is a normal number. */
function scaledExpm1(floats: Floats, x: Operand, ln2: readonly number[], scale: number): Operand {
  const { add, subtract, multiply, bitShiftLeft, bias, fraction } = floats;
  const rounder = rounderOf(x.type) + bias + scale;
  const exponent = add(multiply(x, Math.LOG2E), rounder);
  const power = subtract(exponent, rounder);
  const rest = ln2.reduce((left, piece) => add(left, multiply(power, -piece)), x);
  const factor = bitShiftLeft(exponent, fraction);
  return add(multiply(factor, expm1NearZero(floats, rest)), subtract(factor, 2 ** scale));
}

function expm1NearZero(floats: Floats, r: Operand): Operand {
  const { add, multiply } = floats;
  const tail = sumSeries(floats, r, { coefficient: (k) => 1 / factorial(k + 2), range: [-0.35, 0.35], tolerance: 1.5 });
  return add(multiply(multiply(r, r), tail), r);
}
