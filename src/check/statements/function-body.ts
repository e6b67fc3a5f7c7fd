/** Checks the body of an instance. That waits until its result or its value is needed, so calls do not nest deeply. */
import { innerScope, newFrame, type InstanceState } from "../context.ts";
import { bindLocal } from "./locals.ts";

export function checkBody(state: InstanceState): void {
  if (state.progress !== "waiting") return;
  state.progress = "checking";
  const { instance, entity } = state;
  const { checker, frame: outer } = state.scope;
  const { body, name, exported } = entity.declaration;
  const atBoundary =
    exported && (entity.module.file === checker.entry || checker.passedOn.has(entity)) && !outer.unit.template;
  const frame = newFrame(outer.unit, {
    result: state.hasResult ? instance.result : undefined,
    boundary: new Set(atBoundary ? instance.parameters : []),
  });
  const scope = innerScope(state.scope, state.scope.end, frame);
  for (const parameter of instance.parameters) bindLocal(scope, parameter, "parameter");
  Object.assign(instance, checker.body(body, scope, name.span));
  state.hasResult = true;
  state.progress = "checked";
}
