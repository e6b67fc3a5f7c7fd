/** Makes the one instance of a function for each set of generic and `const` arguments. */
import { hasAttribute } from "../../../grammar/queries.ts";
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { ProblemError } from "../../diagnostics/problem.ts";
import type { Constant, Expression, Instance, Local } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { declarationScope, whileOpen } from "../context.ts";
import type { Checker, FunctionEntity, InstanceState, Scope } from "../context.ts";
import { newLocal } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { checkBody } from "../statements/function-body.ts";
import { bindConstant, bindGeneric, type GenericArgument } from "../statements/locals.ts";
import { keyOf, resolveType, spellGenericArgument } from "../types/resolve-type.ts";
import { ERROR, VOID } from "../types/type-rules.ts";
import { DEEPEST_TEMPLATE, newTemplate, noteUse, outermostUse } from "./templates.ts";

const MOST_TEMPLATE_INSTANCES = 10_000;

export interface TemplateArguments {
  readonly generics: readonly GenericArgument[];
  /** A `constant` for each `const` parameter. */
  readonly constants: ReadonlyMap<Syntax.Parameter, Expression>;
}

/** Every function is known at compile time, so `const` adds nothing to a parameter that takes one. */
export function isConstParameter(parameter: Syntax.Parameter): boolean {
  return parameter.mode === "const" && parameter.type.kind !== "functionType";
}

/** Whether its body is checked for each use. */
export function isGeneric({ declaration }: FunctionEntity): boolean {
  return declaration.generics.length > 0 || declaration.parameters.some(isConstParameter);
}

export function requiredCount({ declaration }: FunctionEntity): number {
  return declaration.parameters.findLastIndex((parameter) => !parameter.default) + 1;
}

/** The only instance of a function that is not generic. */
export function plainInstance(entity: FunctionEntity, checker: Checker): InstanceState {
  return entity.instances.get("") ?? declareInstance(entity, "", declarationScope(checker, entity));
}

/** The instance that a call leads to, with its result known. Undefined if that has been reported as impossible. */
export function instantiate(
  entity: FunctionEntity,
  given: TemplateArguments,
  span: Span,
  user: Scope,
): InstanceState | undefined {
  const state = isGeneric(entity) ? genericInstance(entity, given, span, user) : plainInstance(entity, user.checker);
  if (!state || state.hasResult) return state;
  checkBody(state);
  if (state.hasResult) return state;
  report(user, callProblems.recursiveResult, span, { name: state.instance.name });
  return undefined;
}

function genericInstance(
  entity: FunctionEntity,
  given: TemplateArguments,
  span: Span,
  user: Scope,
): InstanceState | undefined {
  const { checker } = user;
  const { name, generics } = entity.declaration;
  const values = [...given.constants.values()].map((value) =>
    value.kind === "constant" ? spellConstant(value.value) : "",
  );
  const key = [...given.generics.map((argument) => keyOf(argument, checker)), ...values].join();
  const known = entity.instances.get(key);
  noteUse(known?.scope.frame.unit.template, span, user);
  if (known) return known;

  const template = newTemplate(user, () => {
    const named = generics.map((generic, i) => `${generic.name.text} = ${spellGenericArgument(given.generics[i])}`);
    const fixed = [...given.constants.keys()].map(({ name }, i) => `${name.text} = ${values[i].slice(0, 40)}`);
    return [
      name.text,
      named.length > 0 ? `<${named.join(", ")}>` : "",
      fixed.length > 0 ? `(${fixed.join(", ")})` : "",
    ].join("");
  });
  entity.isEndless ||= template.depth > DEEPEST_TEMPLATE;
  if (entity.isEndless && template.depth > 1) {
    report(user, callProblems.endlessTemplate, span, { name: name.text, limit: `${DEEPEST_TEMPLATE} levels` });
    return undefined;
  }
  if (++checker.templateInstances > MOST_TEMPLATE_INSTANCES) {
    // Every later use of any template would fail too, so there is no use in going on.
    const details = { name: name.text, limit: `${MOST_TEMPLATE_INSTANCES} instances` };
    throw new ProblemError({
      entry: callProblems.endlessTemplate,
      span: outermostUse(span, user.frame.unit.template),
      details,
    });
  }
  noteUse(template, span, user);
  const scope = declarationScope(checker, entity, { template });
  bindTemplateArguments(scope, entity, given);
  return declareInstance(entity, key, scope);
}

export function bindTemplateArguments(scope: Scope, { declaration }: FunctionEntity, given: TemplateArguments): void {
  declaration.generics.forEach((generic, i) => bindGeneric(scope, generic.name, generic.constant, given.generics[i]));
  for (const [parameter, value] of given.constants) bindConstant(scope, parameter.name, value, true);
}

function declareInstance(entity: FunctionEntity, key: string, scope: Scope): InstanceState {
  const { declaration } = entity;
  const { parameters, result } = whileOpen(scope.checker, entity, () => ({
    parameters: parametersOf(declaration, scope),
    result: declaredResult(declaration, scope),
  }));
  const instance = {
    name: declaration.name.text,
    doc: declaration.doc,
    span: declaration.name.span,
    parameters,
    result: result ?? ERROR,
    body: [],
    ...attributesOf(declaration),
  };
  const state: InstanceState = { instance, entity, scope, hasResult: result !== undefined, progress: "waiting" };
  entity.instances.set(key, state);
  scope.checker.instances.set(instance, state);
  return state;
}

function parametersOf({ parameters }: Syntax.FunctionDeclaration, scope: Scope): Local[] {
  return parameters
    .filter((parameter) => !isConstParameter(parameter))
    .map(({ name, type, mode }) =>
      newLocal(resolveType(type, scope), name.span, name.text, mode === "mut" ? "mut" : "value"),
    );
}

export function attributesOf(declaration: Syntax.Declaration): Pick<Instance, "fast" | "unroll" | "noinline"> {
  const has = (attribute: string): boolean => hasAttribute(declaration, attribute);
  return { fast: has("fast"), unroll: has("unroll"), noinline: has("noinline") };
}

/** The result, if it is known without checking the body. */
function declaredResult({ result, body, damaged }: Syntax.FunctionDeclaration, scope: Scope): Type | undefined {
  if (result) return resolveType(result, scope, "void");
  if (damaged) return ERROR;
  return body.kind === "block" && !returnsValue(body) ? VOID : undefined;
}

function returnsValue(statement: Syntax.Statement): boolean {
  switch (statement.kind) {
    case "return":
      return statement.value !== undefined;
    case "block":
      return statement.statements.some(returnsValue);
    case "if":
      return (
        statement.arms.some((arm) => returnsValue(arm.body)) ||
        (!!statement.otherwise && returnsValue(statement.otherwise))
      );
    case "matchStatement":
      return statement.arms.some((arm) => returnsValue(arm.body));
    default:
      return "body" in statement && returnsValue(statement.body);
  }
}

/** Unlike JSON, it keeps NaN, the infinities and −0 apart. */
function spellConstant(value: Constant): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if ("variant" in value) return `#${value.variant}${spellConstant(value.fields)}`;
  if (!("extents" in value)) return `[${value.map(spellConstant).join(", ")}]`;
  return spellConstant([value.elements, value.extents, value.border?.mode ?? null, value.border?.fill ?? null]);
}
