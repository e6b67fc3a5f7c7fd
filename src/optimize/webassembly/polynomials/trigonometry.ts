/** `sin`, `cos`, `tan` and their inverses. Each reduces its argument to a small angle, and sums a series there. */
import type { Operand } from "../../../ir/ir.ts";
import { exactWhere, factorial, lowWords, rounderOf, signedLike, sumSeries, type Floats } from "./floats.ts";

/** Past this a lane asks `Math`. */
const LARGEST_ANGLE = 2 ** 20;

/** Each piece but the last is short, so that its product with a small whole number is exact. */
const PI_PIECES = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497422333e-21, 1.69568553207378e-31];

/** What is lost when π is rounded to each type. */
const PI_REST = { f32: Math.PI - Math.fround(Math.PI), f64: 1.2246467991473532e-16 };

export function sin(floats: Floats, x: Operand, addedTurns = 0): Operand {
  const { select, equal, bitAnd, bitXor } = floats;
  const { sine, cosine, quadrant } = inQuadrant(floats, x, addedTurns);
  return forSmallAngles(floats, x, bitXor(select(equal(quadrant, 0), sine, cosine), bitAnd(quadrant, -0)));
}

export function cos(floats: Floats, x: Operand): Operand {
  return sin(floats, x, 1);
}

export function tan(floats: Floats, x: Operand): Operand {
  const { divide, negate, select, equal } = floats;
  const { sine, cosine, quadrant } = inQuadrant(floats, x, 0);
  const isEven = equal(quadrant, 0);
  return forSmallAngles(floats, x, divide(select(isEven, sine, cosine), select(isEven, cosine, negate(sine))));
}

export function atan2(floats: Floats, y: Operand, x: Operand): Operand {
  const { add, subtract, multiply, divide, abs, lesser, larger, and, less, greater, equal, select, constant } = floats;
  const [rise, run] = [abs(y), abs(x)];
  const [short, long] = [lesser(rise, run), larger(rise, run)];
  // Past a sixteenth of a turn, the angle is measured from the diagonal.
  const isDiagonal = greater(short, multiply(long, Math.SQRT2 - 1));
  const divisor = add(long, select(isDiagonal, short, 0));
  const t = divide(subtract(short, select(isDiagonal, long, 0)), select(equal(long, 0), 1, divisor));
  const square = multiply(t, t);
  const series = {
    coefficient: (k: number) => (-1) ** (k + 1) / (2 * k + 3),
    range: [0, 0.172],
    tolerance: 4,
  } as const;
  const eighth = { high: constant(Math.PI / 4), low: constant(PI_REST[x.type === "f32" ? "f32" : "f64"] / 4) };
  const tail = add(multiply(multiply(t, square), sumSeries(floats, square, series)), select(isDiagonal, eighth.low, 0));
  const inOctant = add(add(t, tail), select(isDiagonal, eighth.high, 0));

  const inQuarter = select(greater(rise, run), subtract(Math.PI / 2, inOctant), inOctant);
  const inHalf = select(less(signedLike(floats, constant(1), x), 0), subtract(Math.PI, inQuarter), inQuarter);
  const isTiny = and(greater(long, 0), less(long, 2 ** (floats.fraction - floats.bias)));
  return floats.orExact(and(less(add(rise, run), Infinity), floats.not(isTiny)), signedLike(floats, inHalf, y));
}

export function atan(floats: Floats, x: Operand): Operand {
  return atan2(floats, x, floats.constant(1));
}

export function asin(floats: Floats, x: Operand): Operand {
  return atan2(floats, x, otherLeg(floats, x));
}

export function acos(floats: Floats, x: Operand): Operand {
  return atan2(floats, otherLeg(floats, x), x);
}

/** √(1 - x²), in a form that keeps its precision near ±1. */
function otherLeg({ add, subtract, multiply, sqrt }: Floats, x: Operand): Operand {
  return sqrt(multiply(subtract(1, x), add(1, x)));
}

function forSmallAngles({ build, greater, abs, exact }: Floats, x: Operand, value: Operand): Operand {
  return exactWhere(build, greater(abs(x), LARGEST_ANGLE), value, exact);
}

/** The two low bits of the quarter turns are the sign of `quadrant`, and an exponent that is 0 for an even turn. */
function inQuadrant(floats: Floats, x: Operand, addedTurns: number): Record<"sine" | "cosine" | "quadrant", Operand> {
  const { subtract, multiply, bitShiftLeft, size } = floats;
  const [angle, turns] = reduceAngle(floats, x, addedTurns);
  const square = multiply(angle, angle);
  const tail = (first: number): Operand => {
    const coefficient = (k: number): number => (-1) ** k / factorial(2 * k + first);
    return multiply(square, sumSeries(floats, square, { coefficient, range: [0, 0.62], tolerance: 0.6 }));
  };
  return {
    // The subtraction alone would lose the sign of -0.
    sine: signedLike(floats, subtract(angle, multiply(angle, tail(3))), angle),
    cosine: subtract(1, tail(2)),
    quadrant: bitShiftLeft(turns, size - 2),
  };
}

/**
 * An angle in ±π/4, and the quarter turns to add to it in the low bits of each lane. It is found in doubles, which keeps
 * its precision near the zeros.
 */
function reduceAngle(floats: Floats, x: Operand, addedTurns: number): [angle: Operand, turns: Operand] {
  const { build, add, subtract, multiply, bitAnd } = floats;
  const pieces = x.type === "f64" ? PI_PIECES : [PI_PIECES[0], PI_PIECES[1] + PI_PIECES[2]];
  const rounder = rounderOf("f64") + addedTurns;
  const doubles = build.convert("f64", x);
  const turns = add(multiply(doubles, 2 / Math.PI), rounder);
  const count = subtract(turns, rounder);
  const angle = pieces.reduce((left, piece) => subtract(left, multiply(count, piece / 2)), doubles);
  if (x.type === "f64") return [angle, turns];
  // Whole words could be NaNs, whose bits only WebAssembly is sure to keep.
  return [build.convert("f32", angle), lowWords(build, bitAnd(turns, 3 * Number.MIN_VALUE), "f32")];
}
