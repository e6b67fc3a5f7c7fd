/** Builds the function that is differentiated as IR of its own, transforms that, and inlines the result. */
import { differentiate } from "../../derive/differentiate.ts";
import { newValue } from "../../ir/ir.ts";
import type { ExpressionOf } from "../../typed/tree.ts";
import { buildFunction } from "../attempts.ts";
import { buildPending, freshName, type Evaluator } from "../evaluator.ts";
import { inline } from "./inlining.ts";
import { choose } from "../values/joins.ts";
import { emitInlined } from "./outline.ts";
import { Passing } from "./passing.ts";
import { type Staged } from "../values/staged.ts";
import { assemble, scalarsOf, zeroOf } from "../values/values.ts";

export function derivative(evaluator: Evaluator, node: ExpressionOf<"derivative">, callee: Staged, at: Staged): Staged {
  const { builder, unit } = evaluator;
  if (callee.kind === "choice") {
    return choose(
      builder,
      callee.index,
      callee.options.map((option) => () => derivative(evaluator, node, option, at)),
      node.type,
    );
  }
  if (callee.kind !== "closure") return zeroOf(builder, node.type);
  const { lambda, captured } = callee;
  const point = scalarsOf(at, node.at.type);
  const passing = new Passing(builder, unit, {
    callable: lambda,
    values: [assemble([...point], node.at.type)],
    captured,
  });

  const start = {
    ...builder.cursor,
    name: freshName(unit, "slope"),
    mode: { ...builder.mode, wide: true, inlinesAll: true },
  };
  const { fn } = buildFunction(evaluator.spawn, start, (inner) => {
    const inputs = passing.parameters();
    const { parameters, bufferParameters: buffers } = inputs;
    const variables = new Map([...passing.variables.keys()].map((i) => [i, inner.builder.declare(parameters[i])]));
    const invocation = passing.receive({ builder: inner.builder, operands: parameters, variables, buffers });
    const results = scalarsOf(inline(inner, { ...invocation, callers: callee.callers }), lambda.result);
    return { signature: { ...inputs, results, bufferResults: [] }, extra: null };
  });
  buildPending(unit);
  const derived = differentiate(fn, point.length, unit.functions, unit.straighten);

  unit.differentiating.add(evaluator.name);
  passing.record(false);
  const slopes = derived.results.map((slope) => newValue(slope.type));
  emitInlined(builder, derived, passing, slopes, []);
  const types = scalarsOf(zeroOf(builder, node.type), node.type).map((zero) => zero.type);
  return assemble(
    slopes.map((slope, i) => (slope.type === types[i] ? slope : builder.convert(types[i], slope))),
    node.type,
  );
}
