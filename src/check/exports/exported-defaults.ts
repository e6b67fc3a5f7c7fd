/**
 * Lets TypeScript leave out the parameters that have defaults. A compile-time default crosses as a value. For any other,
 * TypeScript calls a wrapper:
 *
 *     fn f(x: f64, h: f64 = x / 2)   →   fn f(x: f64, h: f64? = null) = f(x, h ?? x / 2)
 */
import type { Constant, ExportedFunction, Expression, Local } from "../../typed/tree.ts";
import { defaultFor } from "../calls/call-function.ts";
import type { InstanceState } from "../context.ts";
import { tryEvaluate } from "../expressions/compile-time.ts";
import { conditional, giving, isPresent, letIn, newLocal, read, unwrap } from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { optionalOf } from "../types/type-rules.ts";

export function withDefaults(state: InstanceState): Pick<ExportedFunction, "instance" | "defaults"> {
  const { instance, entity, scope } = state;
  const parameters: Local[] = [];
  const defaults: (Constant | undefined)[] = [];
  const passed: Expression[] = [];
  const bindings: LetBinding[] = [];
  for (const [i, { name, type, mode, span }] of instance.parameters.entries()) {
    const fallback = entity.declaration.parameters[i].default && defaultFor(state, passed, bindings);
    const known = fallback && tryEvaluate(fallback, scope);
    const isComputed = fallback && !known;
    const parameter = newLocal(isComputed ? optionalOf(type) : type, span, name, mode);
    parameters.push(parameter);
    defaults.push(isComputed ? null : known?.value);
    passed.push(isComputed ? orElse(read(parameter), fallback) : read(parameter));
  }
  if (passed.every(({ kind }) => kind === "local") && bindings.length === 0) return { instance, defaults };
  const { result: type, span } = instance;
  const call = letIn(bindings, { kind: "call", target: instance, arguments: passed, type, span });
  return { instance: { ...instance, parameters, body: [giving(call)] }, defaults };
}

function orElse(operand: Expression, otherwise: Expression): Expression {
  const { type, span } = otherwise;
  return conditional(isPresent(operand, span), type.kind === "optional" ? operand : unwrap(operand), otherwise, span);
}
