/** What the polynomials are written with: arithmetic on vectors, the bits of floats, and series. */
import type { Builder } from "../../../ir/builder.ts";
import { literalLike, type IrType, type Operand } from "../../../ir/ir.ts";
import type { PrimitiveName, Term } from "../../../ir/primitives.ts";
import { lanesUpTo } from "../registers.ts";

const NAMES = [
  ...["add", "subtract", "multiply", "divide", "negate", "abs", "sqrt", "floor", "nearest", "lesser", "larger"],
  ...["less", "lessOrEqual", "greater", "equal", "notEqual", "and", "not", "select"],
  ...["bitAnd", "bitOr", "bitXor", "bitAdd", "bitSubtract", "bitShiftLeft", "bitShiftRight"],
] as const satisfies readonly PrimitiveName[];

/** The first piece of `ln2` is short, so that its product with any exponent is exact. */
const FORMATS = {
  f32: { size: 32, fraction: 23, bias: 127, ln2: [0.693115234375, 3.1946184945309415e-5] },
  f64: { size: 64, fraction: 52, bias: 1023, ln2: [0.6931471806019545, -4.2009150726810846e-11] },
};

type Format = (typeof FORMATS)["f32"];

/** Writes operations on vectors of one float type. */
export interface Floats extends Record<(typeof NAMES)[number], (...terms: Term[]) => Operand>, Format {
  readonly build: Builder;
  constant(value: number): Operand;
  /** The whole result, computed with `Math`. */
  exact(): Operand;
  /** `quick` in the lanes of `easy`. Only if there is another lane is `Math` asked. */
  orExact(easy: Operand, quick: Operand): Operand;
}

export function floatsLike(build: Builder, vector: Operand, exact: () => Operand): Floats {
  const operations = NAMES.map((name) => [name, (...terms: Term[]) => build.compute(name, ...terms)]);
  return {
    ...(Object.fromEntries(operations) as Pick<Floats, (typeof NAMES)[number]>),
    ...formatOf(vector.type),
    build,
    exact,
    constant: (value) => literalLike(vector, vector.type === "f32" ? Math.fround(value) : value),
    orExact: (easy, quick) => exactWhere(build, build.compute("not", easy), quick, exact),
  };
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

/** `size`, which is not negative or has that sign already, with the sign of `x`. */
export function signedLike({ bitOr, bitAnd }: Floats, size: Operand, x: Operand): Operand {
  return bitOr(size, bitAnd(x, -0));
}

/** The upper half of the digits. The product of two of these is exact. */
export function upperHalf({ bitShiftLeft, bitShiftRight, fraction }: Floats, x: Operand): Operand {
  const dropped = Math.ceil((fraction + 1) / 2);
  return bitShiftLeft(bitShiftRight(x, dropped), dropped);
}

export interface Series {
  /** Of `x ** k` in the Taylor series. */
  coefficient(k: number): number;
  /** Where `x` lies. */
  readonly range: readonly [lowest: number, highest: number];
  /** How far out the sum may be, in units of the rounding error of a number just above 1. */
  readonly tolerance: number;
}

/** More terms than any series here needs. */
const TAYLOR_TERMS = 28;

/** The sum of a series, by Horner's rule. */
export function sumSeries({ add, multiply, fraction, constant }: Floats, x: Operand, series: Series): Operand {
  const coefficients = economized(series, series.tolerance / 2 ** (fraction + 1));
  return coefficients.map(constant).reduceRight((sum, coefficient) => add(multiply(sum, x), coefficient));
}

/**
 * Chebyshev economization: the last term is traded for a multiple of the Chebyshev polynomial of its degree, which is
 * the smallest on the range, for as long as the error allows. That about halves the terms.
 */
function economized({ coefficient, range: [lowest, highest] }: Series, allowedError: number): number[] {
  const [slope, shift] = [2 / (highest - lowest), (lowest + highest) / (lowest - highest)];
  const chebyshev = [[1], [shift, slope]];
  while (chebyshev.length < TAYLOR_TERMS) {
    const [before, last] = chebyshev.slice(-2);
    chebyshev.push([...last, 0].map((own, k) => 2 * (shift * own + slope * (last[k - 1] ?? 0)) - (before[k] ?? 0)));
  }
  let coefficients = lanesUpTo(TAYLOR_TERMS).map(coefficient);
  for (let degree = TAYLOR_TERMS - 1, error = 0; degree > 0; degree--) {
    const multiple = coefficients[degree] / chebyshev[degree][degree];
    error += Math.abs(multiple);
    if (error > allowedError) break;
    coefficients = coefficients.slice(0, degree).map((own, k) => own - multiple * chebyshev[degree][k]);
  }
  return coefficients;
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

function formatOf(type: IrType): Format {
  return FORMATS[type === "f32" ? "f32" : "f64"];
}
