/**
 * Runs a call in lanes, through a copy of the callee that takes and gives vectors. Every loop that calls it alike, in
 * any export, shares that copy.
 *
 *     y = shade(x, k)   →   y: f32x4 = "shade in 4 lanes"(x: f32x4, k: f32)
 */
import { Builder } from "../../../ir/builder.ts";
import {
  FALSE,
  literalLike,
  TRUE,
  valueLike,
  type Body,
  type IrFunction,
  type Operand,
  type Value,
} from "../../../ir/ir.ts";
import { cloneBody } from "../../../ir/rewrite.ts";
import { tidy } from "../../cleanup/tidy.ts";
import { laneBytes } from "../../webassembly/registers.ts";
import type { Call, Callee } from "../callees.ts";
import { isUniform } from "../divergence.ts";
import { openScope, vectorOf, type LaneScope } from "./scope.ts";

type WidenBody = (scope: LaneScope, body: Body, masked: boolean) => void;

export function widenCall(scope: LaneScope, call: Call, masked: boolean, widenBody: WidenBody): void {
  const { build, width, copies } = scope;
  const callee = scope.lanes.callees.get(call)!;
  const name = `${call.callee} in ${width} lanes ${callee.variant}${masked ? " masked" : ""}`;
  if (!copies.has(name)) copies.add(widenFunction(scope, callee, name, masked, widenBody));

  const passed = call.parameters.map((operand) =>
    isUniform(scope.lanes.divergence, operand) ? operand : vectorOf(scope, operand),
  );
  const results = call.results.map(({ type, name: own }) => valueLike({ type, lanes: width }, own));
  const failed = callee.mayGiveUp ? [valueLike(FALSE, "failed")] : [];
  const parameters = masked ? [...passed, build.get(scope.active)] : passed;
  build.append({ ...call, callee: name, parameters, results: [...results, ...failed] });
  call.results.forEach((result, place) => scope.vectors.set(result, results[place]));
  for (const flag of failed) build.branch(flag, scope.giveUp);
}

function widenFunction(
  caller: LaneScope,
  { fn, lanes, mayGiveUp }: Callee,
  name: string,
  masked: boolean,
  widenBody: WidenBody,
): IrFunction {
  const { width } = caller;
  const build = new Builder({ span: fn.span });
  const inLanes = ({ type }: Operand, own?: string): Value => valueLike({ type, lanes: width }, own);
  const done = { name: "lanes" };
  const failed = build.declare(FALSE, "failed");
  const scope = openScope(caller, build, lanes, width, laneBytes(TRUE), () => {
    build.set(failed, TRUE);
    build.exit(done);
  });
  const parameters = fn.parameters.map((parameter) => {
    if (isUniform(lanes.divergence, parameter)) return parameter;
    return scope.vectors.set(parameter, inLanes(parameter, parameter.name)).get(parameter) as Value;
  });
  const mask = masked ? [inLanes(TRUE, "active")] : [];
  const outputs = fn.results.map((result) => build.declare(literalLike(inLanes(result), 0), "result"));

  build.emit({ kind: "declare", variable: scope.active, initial: mask[0] ?? literalLike(scope.active, 1) });
  build.block(done, () => {
    widenBody(scope, fn.body, masked);
    fn.results.forEach((result, place) => build.set(outputs[place], vectorOf(scope, result)));
  });
  const results = [...outputs, ...(mayGiveUp ? [failed] : [])].map((variable) => build.get(variable));
  // Its loops must not be taken for those of the scalar function, which may have plans of their own.
  const renamed = new Map<Value, Operand>();
  const body = cloneBody(build.statements, renamed);
  return tidy({
    ...fn,
    name,
    parameters: [...parameters, ...mask],
    extents: fn.extents.filter((extent) => parameters.includes(extent)),
    body,
    results: results.map((result) => renamed.get(result)!),
  });
}
