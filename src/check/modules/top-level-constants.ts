/** Works out a top-level `const`, once: data becomes a constant, and what holds functions becomes a global. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import type { Expression } from "../../typed/tree.ts";
import { checkValue, functionFor, valueOf } from "../calls/arguments.ts";
import { attributesOf } from "../calls/instances.ts";
import { declarationScope, newEntity } from "../context.ts";
import type { Entity, FunctionEntity, InstanceState, Scope } from "../context.ts";
import { evaluate } from "../expressions/compile-time.ts";
import { declarations, freeLocals, invalid } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { coerceOrFill } from "../types/defaults.ts";
import { resolveType } from "../types/resolve-type.ts";
import { hasError, holdsFunction } from "../types/type-rules.ts";

/** A use of the constant at `span`. */
export function topLevelValue(entity: Entity<Syntax.ConstDeclaration>, span: Span, user: Scope): Expression {
  if (entity.value === "resolving") {
    return report(user, nameProblems.circular, span, { name: entity.declaration.name.text });
  }
  if (!entity.value) {
    entity.value = "resolving";
    entity.value = resolveValue(entity, declarationScope(user.checker, entity));
  }
  return { ...entity.value, span };
}

function resolveValue(entity: Entity<Syntax.ConstDeclaration>, scope: Scope): Expression {
  const { name, type, value: node } = entity.declaration;
  const declared = type && resolveType(type, scope, "string");
  const given = declared
    ? coerceOrFill(checkValue(node, scope, declared), declared, scope)
    : scope.checker.argument(node, scope);
  const value = given.kind === "pending" ? functionFor(given, { allowsMut: true }, scope) : valueOf(given, scope);
  if (scope.frame.unit.failed || hasError(value.type)) return invalid(name.span);
  if (!holdsFunction(value.type)) {
    const result = evaluate(value, scope);
    return result.kind === "constant" ? { ...result, name: name.text } : result;
  }
  const global = { name: name.text, value: withDataEvaluated(value, scope) };
  entity.kernel = kernelFor(global.value, entity, scope);
  return { kind: "global", global, type: value.type, span: name.span };
}

/**
 * No function value has a `mut` parameter, so `const double = scale(_, 2)` is declared as the kernel
 * `double(mut xs) = scale(xs, 2)`.
 */
function kernelFor(
  value: Expression,
  { declaration, module }: Entity<Syntax.ConstDeclaration>,
  scope: Scope,
): FunctionEntity | undefined {
  const [bindings, inner] = value.kind === "let" ? [value.bindings, value.value] : [[], value];
  if (inner.kind !== "lambda" || inner.lambda.parameters.every(({ mode }) => mode !== "mut")) return undefined;
  const { name, doc } = declaration;
  const parameters = inner.lambda.parameters.map(({ name: text, mode, span }): Syntax.Parameter => {
    return { name: { text, span }, mode: mode === "mut" ? mode : "value", type: { kind: "invalidType", span }, span };
  });
  const signature = { kind: "function", keyword: "kernel", generics: [], parameters } as const;
  const kernel: FunctionEntity = newEntity({ ...declaration, ...signature, body: declaration.value }, module);
  const held = declarations(bindings, name.span);
  const { parameters: locals, result, body } = inner.lambda;
  const instance = {
    name: name.text,
    doc,
    span: name.span,
    parameters: locals,
    result,
    body: [...held, ...body],
    ...attributesOf(declaration),
  };
  const state: InstanceState = { instance, entity: kernel, scope, hasResult: true, progress: "checked" };
  kernel.instances.set("", state);
  scope.checker.instances.set(instance, state);
  return kernel;
}

/** What a function constant is bound to, or built from, is computed now and not at each call. */
function withDataEvaluated(value: Expression, scope: Scope): Expression {
  const each = (part: Expression): Expression => withDataEvaluated(part, scope);
  if (!holdsFunction(value.type)) return freeLocals([value]).length === 0 ? evaluate(value, scope) : value;
  switch (value.kind) {
    case "let":
      return {
        ...value,
        bindings: value.bindings.map(({ local, value }) => ({ local, value: each(value) })),
        value: each(value.value),
      };
    case "call":
    case "apply":
      return { ...value, arguments: value.arguments.map(each) };
    case "construct":
      return { ...value, parts: value.parts.map(each) };
    default:
      return value;
  }
}
