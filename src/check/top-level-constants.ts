/** Works out a top-level `const`, once: data becomes a constant, and what holds functions becomes a global. */
import type { Span } from "../../grammar/source.ts";
import type * as Syntax from "../../grammar/syntax.ts";
import { nameProblems } from "../diagnostics/catalogue/names.ts";
import type { Expression } from "../typed/tree.ts";
import { checkAs, checkValue } from "./arguments.ts";
import { evaluate } from "./compile-time.ts";
import { declarationScope, report, type Entity, type Scope } from "./context.ts";
import { freeLocals, invalid } from "./nodes.ts";
import { resolveType } from "./resolve-type.ts";
import { hasError, holdsFunction } from "./type-rules.ts";

/** A use of the constant at `span`. */
export function topLevelValue(entity: Entity<Syntax.ConstDeclaration>, span: Span, user: Scope): Expression {
  if (entity.value === "resolving")
    return report(user, nameProblems.circular, span, { name: entity.declaration.name.text });
  if (!entity.value) {
    entity.value = "resolving";
    entity.value = resolveValue(entity.declaration, declarationScope(user.checker, entity));
  }
  return { ...entity.value, span };
}

function resolveValue({ name, type, value: node }: Syntax.ConstDeclaration, scope: Scope): Expression {
  const value = type ? checkAs(node, resolveType(type, scope, "string"), scope) : checkValue(node, scope);
  if (scope.frame.unit.failed || hasError(value.type)) return invalid(name.span);
  if (!holdsFunction(value.type)) {
    const result = evaluate(value, scope);
    return result.kind === "constant" ? { ...result, name: name.text } : result;
  }
  const global = { name: name.text, value: withDataEvaluated(value, scope) };
  return { kind: "global", global, type: value.type, span: name.span };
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
