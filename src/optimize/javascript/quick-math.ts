/**
 * Under `@fast`, computes `tanh` from `exp`, which V8 does in two thirds of the time.
 *
 *     tanh(x)   →   abs(x) < 2⁻⁹ ? x - x³/3 + 2x⁵/15 : 1 - 2 / (exp(2x) + 1)
 *
 * The series keeps the relative error below 10⁻¹² near 0, where the subtraction cancels.
 */
import { Builder, copy } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import type { Body, IrFunction } from "../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

export function quickMath(fn: IrFunction): IrFunction {
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "compute" && statement.fast && statement.operation === "tanh" ? tanh(statement) : undefined,
  );
  return withBody(fn, body);
}

function tanh({ span, result, operands }: Compute): Body {
  const build = new Builder({ span });
  const x = build.convert("f64", operands[0]);
  const square = build.compute("multiply", x, x);
  const correction = build.compute(
    "multiply",
    square,
    build.compute("subtract", 1 / 3, build.compute("multiply", square, 2 / 15)),
  );
  const series = build.compute("multiply", x, build.compute("subtract", 1, correction));
  const growth = build.compute("exp", build.compute("multiply", 2, x));
  const closed = build.compute("subtract", 1, build.compute("divide", 2, build.compute("add", growth, 1)));
  const value = build.convert(
    result.type,
    build.compute("select", build.compute("less", square, 2 ** -18), series, closed),
  );
  return [...build.statements, copy(span, result, value)];
}
