/**
 * The functions of `Math` for `@fast`, on vectors and within 4 ulp. Each reduces its argument to a short interval and
 * sums a polynomial there. A lane whose argument is far out of the ordinary may ask `Math`.
 */
import type { Builder } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import type { Operand } from "../../ir/ir.ts";
import { cosh, exp, expm1, sinh, tanh } from "./polynomials/exponentials.ts";
import { floatsLike, type Floats } from "./polynomials/floats.ts";
import { acosh, asinh, atanh, cbrt, log, log10, log1p, log2, pow } from "./polynomials/logarithms.ts";
import { acos, asin, atan, atan2, cos, sin, tan } from "./polynomials/trigonometry.ts";

/** By primitive. An `inexact` one that has no entry calls `Math`, lane by lane. */
const POLYNOMIALS: Record<string, (floats: Floats, ...operands: Operand[]) => Operand> = {
  sin: (floats, x) => sin(floats, x),
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  exp,
  expm1,
  sinh,
  cosh,
  tanh,
  log,
  log2,
  log10,
  log1p,
  asinh,
  acosh,
  atanh,
  cbrt,
  pow,
};

export function hasPolynomial({ fast, operation }: Compute): boolean {
  return fast === true && operation in POLYNOMIALS;
}

/** `exact` computes the same with `Math`. The polynomials allow their products and sums to be fused. */
export function polynomial(build: Builder, statement: Compute, exact: () => Operand): Operand {
  const { operation, operands } = statement;
  const plain = build.cursor;
  const floats = floatsLike(build, operands[0], () => build.at(plain, exact));
  return build.at(statement, () => POLYNOMIALS[operation](floats, ...operands));
}
