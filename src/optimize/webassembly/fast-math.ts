/**
 * `sin`, `cos`, `exp` and `log` for `@fast`, on vectors and within 4 ulp. Each reduces its argument to a short interval
 * and sums a Taylor series there. `exp` and `log` take any argument; past `SINE_RANGE` a lane uses `Math.sin`.
 */
import type { Builder } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import { literalLike, type IrType, type Operand } from "../../ir/ir.ts";
import type { PrimitiveName } from "../../ir/primitives.ts";
import { lanesUpTo } from "./registers.ts";

/** `exact` computes the same with `Math`. */
type Polynomial = (build: Builder, x: Operand, exact: () => Operand) => Operand;

export const POLYNOMIALS: Partial<Record<PrimitiveName, Polynomial>> = {
  sin: (build, x, exact) => sine(build, x, 0, exact),
  cos: (build, x, exact) => sine(build, x, 1, exact),
  exp,
  log,
};

const SINE_RANGE = 2 ** 20;

/** Each piece but the last is short, so that its product with a small whole number is exact. */
const PI_PIECES = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497422333e-21, 1.69568553207378e-31];

const FORMATS = {
  f32: {
    size: 32,
    fraction: 23,
    bias: 127,
    ln2: [0.693115234375, 3.1946184945309415e-5],
    terms: { sine: 4, exp: 7, log: 4 },
  },
  f64: {
    size: 64,
    fraction: 52,
    bias: 1023,
    ln2: [0.6931471806019545, -4.2009150726810846e-11],
    terms: { sine: 8, exp: 13, log: 10 },
  },
};

export function hasPolynomial({ fast, operation }: Compute): boolean {
  return fast === true && operation in POLYNOMIALS;
}

export function polynomial(
  build: Builder,
  operation: PrimitiveName,
  x: Operand,
  exact: () => Operand,
): Operand | undefined {
  return POLYNOMIALS[operation]?.(build, x, exact);
}

/** `quick`, but for the rare lanes of `hard`. `exact` is computed only if there is one. */
export function exactWhere(build: Builder, hard: Operand, quick: Operand, exact: () => Operand): Operand {
  const result = build.declare(quick);
  build.branch(build.anyLane(hard), () => build.set(result, build.compute("select", hard, exact(), quick)));
  return build.get(result);
}

/** Added to a small float, this leaves it rounded to a whole number, which is also in the low bits. */
export function rounderOf(type: IrType): number {
  return 1.5 * 2 ** formatOf(type).fraction;
}

/** The low 32 bits of each double, read as `type`. */
export function lowWords(build: Builder, doubles: Operand, type: IrType): Operand {
  const { lanes = 1 } = doubles;
  const words = build.applyAs("reinterpret", [doubles], { type: type === "f32" ? "u32" : type, lanes: 2 * lanes });
  const low = build.shuffle(
    [words],
    lanesUpTo(lanes).map((lane) => 2 * lane),
  );
  return type === "f32" ? build.applyAs("reinterpret", [low], { type, lanes }) : low;
}

function sine(build: Builder, x: Operand, addedTurns: number, exact: () => Operand): Operand {
  const make = build.compute.bind(build);
  const { size, terms } = formatOf(x.type);
  const [angle, turns] = reduceAngle(build, x, addedTurns);
  const square = make("multiply", angle, angle);
  const tail = (first: number): Operand =>
    make(
      "multiply",
      square,
      series(build, square, terms.sine, (k) => (-1) ** k / factorial(2 * k + first)),
    );
  // The subtraction alone would lose the sign of -0.
  const ofSine = make("bitOr", make("subtract", angle, make("multiply", angle, tail(3))), make("bitAnd", angle, -0));
  // The two low bits of the turns become a sign, and an exponent that is 0 for an even turn.
  const quadrant = make("bitShiftLeft", turns, size - 2);
  const unsigned = make("select", make("equal", quadrant, 0), ofSine, make("subtract", 1, tail(2)));
  const value = make("bitXor", unsigned, make("bitAnd", quadrant, -0));
  return exactWhere(build, make("greater", make("abs", x), SINE_RANGE), value, exact);
}

/**
 * An angle in ±π/4, and the quarter turns to add to it in the low bits of each lane. It is found in doubles, which keeps
 * its precision near the zeros.
 */
function reduceAngle(build: Builder, x: Operand, addedTurns: number): [angle: Operand, turns: Operand] {
  const make = build.compute.bind(build);
  const pieces = x.type === "f64" ? PI_PIECES : [PI_PIECES[0], PI_PIECES[1] + PI_PIECES[2]];
  const rounder = rounderOf("f64") + addedTurns;
  const doubles = build.convert("f64", x);
  const turns = make("add", make("multiply", doubles, 2 / Math.PI), rounder);
  const count = make("subtract", turns, rounder);
  const angle = pieces.reduce((left, piece) => make("subtract", left, make("multiply", count, piece / 2)), doubles);
  if (x.type === "f64") return [angle, turns];
  // Whole words could be NaNs, whose bits only WebAssembly is sure to keep.
  return [build.convert("f32", angle), lowWords(build, make("bitAnd", turns, 3 * Number.MIN_VALUE), "f32")];
}

function exp(build: Builder, x: Operand): Operand {
  const make = build.compute.bind(build);
  const { bias, fraction, ln2, terms } = formatOf(x.type);
  const limit = (bias + fraction + 2) * Math.LN2;
  const bounded = make("lesser", make("larger", x, -limit), limit);
  const power = make("nearest", make("multiply", bounded, Math.LOG2E));
  const rest = ln2.reduce((left, piece) => make("subtract", left, make("multiply", power, piece)), bounded);
  const tail = series(build, rest, terms.exp - 1, (k) => 1 / factorial(k + 2));
  const value = make("add", make("add", rest, make("multiply", make("multiply", rest, rest), tail)), 1);
  // Two factors, since one could not reach both the subnormals and infinity.
  const half = make("floor", make("multiply", power, 0.5));
  const twoTo = (whole: Operand): Operand =>
    make("bitShiftLeft", make("add", whole, rounderOf(x.type) + bias), fraction);
  return make("multiply", make("multiply", value, twoTo(half)), twoTo(make("subtract", power, half)));
}

function log(build: Builder, x: Operand): Operand {
  const make = build.compute.bind(build);
  const { bias, fraction, ln2, terms } = formatOf(x.type);
  const subnormal = make("less", x, 2 ** (1 - bias));
  const normal = make("select", subnormal, make("multiply", x, 2 ** fraction), x);
  const one = literalLike(x, 1);
  // Moving √½ up to 1 in the bits leaves the exponent that brings x between √½ and √2.
  const biased = make("bitShiftRight", make("bitAdd", normal, make("bitSubtract", one, Math.SQRT1_2)), fraction);
  const near = make("bitSubtract", normal, make("bitSubtract", make("bitShiftLeft", biased, fraction), one));
  const exponent = make("subtract", make("bitOr", biased, 2 ** fraction), 2 ** fraction + bias);
  const power = make("subtract", exponent, make("select", subnormal, literalLike(x, fraction), 0));

  // log(1 + f) = 2 atanh(s) with s = f / (2 + f), and 2s = f - sf.
  const f = make("subtract", near, 1);
  const s = make("divide", f, make("add", f, 2));
  const square = make("multiply", s, s);
  const tail = make(
    "multiply",
    square,
    series(build, square, terms.log, (k) => 2 / (2 * k + 3)),
  );
  const small = make("subtract", make("multiply", power, ln2[1]), make("multiply", s, make("subtract", f, tail)));
  const value = make("add", make("multiply", power, ln2[0]), make("add", f, small));

  const isOrdinary = make("and", make("greater", x, 0), make("less", x, Infinity));
  const edge = make("select", make("equal", x, 0), -Infinity, make("select", make("less", x, 0), NaN, x));
  return make("select", isOrdinary, value, edge);
}

/** The sum of `coefficient(k) * x ** k`, by Horner's rule. */
function series(build: Builder, x: Operand, count: number, coefficient: (k: number) => number): Operand {
  let sum = build.compute("add", build.compute("multiply", x, coefficient(count - 1)), coefficient(count - 2));
  for (let k = count - 3; k >= 0; k--) sum = build.compute("add", build.compute("multiply", sum, x), coefficient(k));
  return sum;
}

function formatOf(type: IrType): (typeof FORMATS)["f32"] {
  return FORMATS[type === "f32" ? "f32" : "f64"];
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}
