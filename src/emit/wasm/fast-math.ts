/**
 * `sin`, `cos`, `exp` and `log` for `@fast`, in lanes and within 4 ulp. Each reduces its argument to a short interval
 * and sums a Taylor series there. `exp` and `log` take any argument; past `SINE_RANGE` a lane uses `Math.sin`.
 */
import type { PrimitiveName } from "../../ir/primitives.ts";
import {
  combine,
  constantPart,
  exactWhere,
  narrowed,
  shapeOf,
  widened,
  type LaneWriter,
  type Vector,
} from "./vectors.ts";
import { int, op } from "./writer.ts";

const SINE_RANGE = 2 ** 20;

/** Each piece but the last is short, so that its product with a small whole number is exact. */
const PI_PIECES = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497422333e-21, 1.69568553207378e-31];

const FORMATS = {
  f32: {
    fraction: 23,
    bias: 127,
    integers: "i32x4",
    ln2: [0.693115234375, 3.1946184945309415e-5],
    terms: { sine: 4, exp: 7, log: 4 },
  },
  f64: {
    fraction: 52,
    bias: 1023,
    integers: "i64x2",
    ln2: [0.6931471806019545, -4.2009150726810846e-11],
    terms: { sine: 8, exp: 13, log: 10 },
  },
};

type Term = string | number;

/** Arithmetic on one `v128` of floats. A number stands for a constant. */
interface Floats {
  readonly format: (typeof FORMATS)["f32"];
  (instruction: string, ...terms: Term[]): string;
}

export function polynomial(writer: LaneWriter, operation: PrimitiveName, x: Vector, exact: () => Vector): Vector {
  const float = floatsOf(writer, x.type === "f32" ? "f32" : "f64");
  if (operation === "exp") return combine(writer, x.type, [x], (part) => exp(float, part));
  if (operation === "log") return combine(writer, x.type, [x], (part) => log(float, part));

  const far = combine(writer, "bool", [x], (part) => float("gt", float("abs", part), SINE_RANGE));
  const reduced = reduceAngle(writer, x, operation === "cos" ? 1 : 0);
  return exactWhere(
    writer,
    far,
    combine(writer, x.type, reduced, (angle, turns) => sine(float, angle, turns)),
    exact,
  );
}

function floatsOf({ code }: LaneWriter, type: "f32" | "f64"): Floats {
  const apply = (instruction: string, ...terms: Term[]): string => {
    const operands = terms.map((term) => (typeof term === "number" ? constantPart(type, term) : term));
    return code.hold(
      "v128",
      op(instruction.includes(".") ? instruction : `${shapeOf(type)}.${instruction}`, ...operands),
    );
  };
  return Object.assign(apply, { format: FORMATS[type] });
}

/**
 * An angle in ±π/4, and the quarter turns to add to it in the low bits of each lane. It is found in doubles, which keeps
 * its precision near the zeros.
 */
function reduceAngle(writer: LaneWriter, x: Vector, addedTurns: number): [angle: Vector, turns: Vector] {
  const float = floatsOf(writer, "f64");
  const pieces = x.type === "f64" ? PI_PIECES : [PI_PIECES[0], PI_PIECES[1] + PI_PIECES[2]];
  const rounder = rounderOf(float) + addedTurns;
  const doubles = x.type === "f64" ? x : widened(writer, x, (part) => op("f64x2.promote_low_f32x4", part));
  const turns = combine(writer, "f64", [doubles], (part) => float("add", float("mul", part, 2 / Math.PI), rounder));
  const angle = combine(writer, "f64", [doubles, turns], (part, shifted) => {
    const count = float("sub", shifted, rounder);
    return pieces.reduce((left, piece) => float("sub", left, float("mul", count, piece / 2)), part);
  });
  if (x.type === "f64") return [angle, turns];
  return [
    narrowed(writer, "f32", angle, (part) => op("f32x4.demote_f64x2_zero", part)),
    narrowed(writer, "i32", turns, (part) => part, [0, 2]),
  ];
}

function sine(float: Floats, angle: string, turns: string): string {
  const { bias, fraction, integers, terms } = float.format;
  const square = float("mul", angle, angle);
  const [sineTail, cosineTail] = [3, 2].map((first) =>
    float(
      "mul",
      square,
      series(float, square, terms.sine, (k) => (-1) ** k / factorial(2 * k + first)),
    ),
  );
  // The subtraction alone would lose the sign of -0.
  const ofSine = float("v128.or", float("sub", angle, float("mul", angle, sineTail)), float("v128.and", angle, -0));
  const odd = float(`${integers}.neg`, float("v128.and", turns, 2 ** (1 - bias - fraction)));
  const sign = float("v128.and", float(`${integers}.shl`, turns, int(-2)), -0);
  return float("v128.xor", float("v128.bitselect", float("sub", 1, cosineTail), ofSine, odd), sign);
}

function exp(float: Floats, x: string): string {
  const { bias, fraction, ln2, terms } = float.format;
  const limit = (bias + fraction + 2) * Math.LN2;
  const bounded = float("pmin", float("pmax", x, -limit), limit);
  const power = float("nearest", float("mul", bounded, Math.LOG2E));
  const rest = ln2.reduce((left, piece) => float("sub", left, float("mul", power, piece)), bounded);
  const tail = series(float, rest, terms.exp - 1, (k) => 1 / factorial(k + 2));
  const value = float("add", float("add", rest, float("mul", float("mul", rest, rest), tail)), 1);
  // Two factors, since one could not reach both the subnormals and infinity.
  const half = float("floor", float("mul", power, 0.5));
  return float("mul", float("mul", value, twoTo(float, half)), twoTo(float, float("sub", power, half)));
}

function twoTo(float: Floats, power: string): string {
  const { bias, fraction, integers } = float.format;
  return float(`${integers}.shl`, float("add", power, rounderOf(float) + bias), int(fraction));
}

function log(float: Floats, x: string): string {
  const { bias, fraction, integers, ln2, terms } = float.format;
  const subnormal = float("lt", x, 2 ** (1 - bias));
  const normal = float("v128.bitselect", float("mul", x, 2 ** fraction), x, subnormal);
  // Moving √½ up to 1 in the bits leaves the exponent that brings x between √½ and √2.
  const moved = float(`${integers}.add`, normal, float(`${integers}.sub`, 1, Math.SQRT1_2));
  const biased = float(`${integers}.shr_u`, moved, int(fraction));
  const near = float(
    `${integers}.add`,
    float(`${integers}.sub`, normal, float(`${integers}.shl`, biased, int(fraction))),
    1,
  );
  const exponent = float("sub", float("v128.or", biased, 2 ** fraction), 2 ** fraction + bias);
  const power = float("sub", exponent, float("v128.and", subnormal, fraction));

  // log(1 + f) = 2 atanh(s) with s = f / (2 + f), and 2s = f - sf.
  const f = float("sub", near, 1);
  const s = float("div", f, float("add", f, 2));
  const square = float("mul", s, s);
  const tail = float(
    "mul",
    square,
    series(float, square, terms.log, (k) => 2 / (2 * k + 3)),
  );
  const small = float("sub", float("mul", power, ln2[1]), float("mul", s, float("sub", f, tail)));
  const value = float("add", float("mul", power, ln2[0]), float("add", f, small));

  const ordinary = float("v128.and", float("gt", x, 0), float("lt", x, Infinity));
  const edge = float("v128.bitselect", -Infinity, float("v128.or", x, float("lt", x, 0)), float("eq", x, 0));
  return float("v128.bitselect", value, edge, ordinary);
}

/** The sum of `coefficient(k) * x ** k`, by Horner's rule. */
function series(float: Floats, x: string, count: number, coefficient: (k: number) => number): string {
  let sum = float("add", float("mul", x, coefficient(count - 1)), coefficient(count - 2));
  for (let k = count - 3; k >= 0; k--) sum = float("add", float("mul", sum, x), coefficient(k));
  return sum;
}

/** Added to a small float, this leaves it rounded to a whole number, which is also in the low bits. */
function rounderOf({ format }: Floats): number {
  return 1.5 * 2 ** format.fraction;
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}
