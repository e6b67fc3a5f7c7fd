/** Builds the function that is differentiated as IR of its own, transforms that, and inlines the result. */
import { differentiate } from "../../derive/differentiate.ts";
import { inlineFunction } from "../../ir/inline.ts";
import { literal, type Operand } from "../../ir/ir.ts";
import { NO_CHANGES } from "../../typed/changes.ts";
import type { ExpressionOf } from "../../typed/tree.ts";
import { buildFunction } from "../attempts.ts";
import { buildPending, freshName, type Evaluator } from "../evaluator.ts";
import { chooseAmong } from "../values/joins.ts";
import { tuple, type Staged } from "../values/staged.ts";
import { assemble, scalarsOf, zeroOf } from "../values/values.ts";
import { inline } from "./inlining.ts";
import { Passing } from "./passing.ts";
import { pointOf } from "./point.ts";

export function derivative(evaluator: Evaluator, node: ExpressionOf<"derivative">, callee: Staged, at: Staged): Staged {
  const { builder, unit } = evaluator;
  if (callee.kind === "choice") {
    return chooseAmong(builder, callee, (option) => derivative(evaluator, node, option, at), node.type);
  }
  if (callee.kind !== "closure") return zeroOf(builder, node.type);
  const { lambda, captured } = callee;
  const point = pointOf(builder, at, node.at.type);
  const passing = new Passing(builder, unit, { callable: lambda, values: [point.value], captured }, NO_CHANGES);

  const start = { ...builder.cursor, name: freshName(unit, "slope"), mode: { ...builder.mode, inlinesAll: true } };
  const { fn } = buildFunction(evaluator.spawn, start, (inner) => {
    const inputs = passing.parameters();
    const { parameters, bufferParameters: buffers } = inputs;
    const variables = new Map([...passing.variables.keys()].map((i) => [i, inner.builder.declare(parameters[i])]));
    const invocation = passing.receive({ builder: inner.builder, operands: parameters, variables, buffers });
    const results = scalarsOf(inline(inner, { ...invocation, callers: callee.callers }), lambda.result);
    return { signature: { ...inputs, results, bufferResults: [] }, extra: null };
  });
  buildPending(unit);
  // A function that has no parameter is passed none of the point, and has no slope by it.
  const scalars = point.scalars.filter((scalar) => passing.operands.includes(scalar));
  const memory = [...point.memory].filter(([standIn, { slopes }]) => slopes && passing.buffers.includes(standIn));
  const inputs = {
    scalars: scalars.map((scalar) => fn.parameters[passing.operands.indexOf(scalar)]),
    buffers: memory.map(([standIn]) => fn.bufferParameters[passing.buffers.indexOf(standIn)]),
  };
  const derived = differentiate(fn, inputs, unit);

  unit.differentiating.add(evaluator.name);
  passing.record(false);
  const buffers = passing.buffers.map((buffer) => point.memory.get(buffer)?.buffer ?? buffer);
  const shadows = memory.map(([, { slopes }]) => slopes!);
  const inlined = inlineFunction(derived, passing.operands, [...buffers, ...shadows], []);
  builder.appendAll(inlined.body);
  for (const shadow of shadows) builder.timeline.write(shadow);

  const count = fn.results.length;
  const slopesBy = (scalar: Operand): readonly Operand[] => {
    const first = (scalars.indexOf(scalar) + 1) * count;
    return first > 0 ? inlined.results.slice(first, first + count) : fn.results.map(({ type }) => literal(type, 0));
  };
  if (node.gives === "slopes") {
    const types = scalarsOf(zeroOf(builder, node.type), node.type).map((zero) => zero.type);
    const slopes = point.scalars.flatMap(slopesBy).map((slope, i) => builder.convert(types[i], slope));
    return assemble(slopes, node.type);
  }
  const gradient = point.gradient((scalar) => builder.convert(scalar.type, slopesBy(scalar)[0]));
  return node.gives === "gradient" ? gradient : tuple([inlined.results[0], gradient]);
}
