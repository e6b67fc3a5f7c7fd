/** Checks every top-level declaration of a module that can be checked without a use. */
import { isOperatorName } from "../../../grammar/queries.ts";
import { textOf } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { exportProblems } from "../../diagnostics/catalogue/exports.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import type { Type } from "../../typed/types.ts";
import { didYouMean } from "../advice/suggest.ts";
import { defaultFor } from "../calls/call-function.ts";
import { isGeneric, plainInstance } from "../calls/instances.ts";
import { declarationScope, functionsNamed, isKind, recordName } from "../context.ts";
import type { Checker, Entity, FunctionEntity, Module, Scope } from "../context.ts";
import { describeEntity } from "../describe.ts";
import { findVariant } from "../enums/variants.ts";
import { recordMember } from "../expressions/access.ts";
import { read } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { checkBody } from "../statements/function-body.ts";
import { instantiateType, typeEntityNamed } from "../types/resolve-type.ts";
import { coreOf, hasError, sameType } from "../types/type-rules.ts";
import { topLevelValue } from "./top-level-constants.ts";

/** What each attribute may stand on. */
export const ATTRIBUTES: ReadonlyMap<string, "function" | "struct"> = new Map<string, "function" | "struct">([
  ...["simd", "parallel", "fast", "unroll", "noinline"].map((name) => [name, "function"] as const),
  ...["elementwise", "soa", "layout"].map((name) => [name, "struct"] as const),
]);

export function checkDeclarations(module: Module, checker: Checker): void {
  for (const entity of inOrderOfUse(module)) checkDeclaration(entity, checker);
}

export function checkDeclaration(entity: Entity, checker: Checker): void {
  const scope = declarationScope(checker, entity);
  const { declaration } = entity;
  if (declaration.kind !== "const") checkGenerics(declaration.generics, scope);
  let target: string = declaration.kind;
  if (isKind(entity, "function")) checkFunction(entity, scope);
  else if (isKind(entity, "const")) {
    const { type } = topLevelValue(entity, declaration.name.span, scope);
    if (type.kind === "error" || (type.kind === "function" && declaration.exported)) target = "function";
  } else if (isKind(entity, "enum")) {
    recordEnum(entity.declaration, instantiateType(entity, [], declaration.name.span, scope), scope);
  } else if ((isKind(entity, "struct") || isKind(entity, "alias")) && entity.declaration.generics.length === 0) {
    const type = instantiateType(entity, [], declaration.name.span, scope);
    if (declaration.kind === "struct" && type.kind === "struct") {
      declaration.fields.forEach(({ name }, i) => recordMember(type, name, type.fields[i].type, scope));
    }
  }
  for (const attribute of declaration.attributes) checkAttribute(attribute, target, scope);
  recordName(scope, declaration.name.span, () => describeEntity(entity));
}

/**
 * Puts each declaration after those that its text names, as far as cycles allow. Any order gives the same result,
 * but in this one a long chain of constants or inferred results does not become a deep recursion.
 */
function inOrderOfUse(module: Module): Entity[] {
  const order: Entity[] = [];
  const seen = new Set<Entity>();
  const stack: { entity?: Entity; next: Entity[] }[] = [{ next: module.entities.toReversed() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const entity = top.next.pop();
    if (!entity) {
      stack.pop();
      if (top.entity) order.push(top.entity);
    } else if (entity.module === module && !seen.has(entity)) {
      seen.add(entity);
      const words = new Set(textOf(entity.declaration.span).match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
      stack.push({ entity, next: [...words].flatMap((word) => module.names.get(word) ?? []) });
    }
  }
  return order;
}

function recordEnum({ variants }: Syntax.EnumDeclaration, type: Type, scope: Scope): void {
  variants.forEach(({ name, fields = [] }, k) => {
    findVariant(type, name, scope);
    if (type.kind === "enum")
      fields.forEach((field, i) => recordMember(type.variants[k], field.name, type.variants[k].fields[i].type, scope));
  });
}

function checkGenerics(generics: readonly Syntax.Generic[], scope: Scope): void {
  for (const { bound, constant } of generics) {
    if (bound && (constant || !["float", "floats"].includes(bound.text))) {
      report(scope, nameProblems.unknownBound, bound.span, { name: bound.text });
    }
  }
}

function checkAttribute({ text: name, span, argument }: Syntax.Attribute, target: string, scope: Scope): void {
  const wanted = ATTRIBUTES.get(name);
  if (!wanted) {
    const hint =
      name === "inline"
        ? "leave it out: calls are inlined without it"
        : didYouMean({ text: name, span }, ATTRIBUTES.keys());
    report(scope, exportProblems.unknownAttribute, span, { name }, hint);
  } else if (wanted !== target) {
    const place = wanted === "struct" ? "a struct" : "a function, or an exported constant that is one";
    report(scope, exportProblems.misplacedAttribute, span, { name, place });
  } else if (argument && name !== "layout") {
    report(
      scope,
      enumProblems.badLayout,
      argument.span,
      { problem: `\`@${name}\` takes no argument` },
      "leave out the parentheses",
    );
  }
}

function checkFunction(entity: FunctionEntity, scope: Scope): void {
  const { keyword, name, parameters } = entity.declaration;
  for (const parameter of parameters.filter(({ mode }) => mode === "mut")) {
    const details = { name: name.text, parameter: parameter.name.text };
    if (keyword === "fn") report(scope, exportProblems.mutInFunction, parameter.span, details);
    else if (parameter.default) report(scope, exportProblems.mutDefault, parameter.default.span, details);
  }
  if (isOperatorName(name.text)) checkOperator(entity, scope);
  if (isGeneric(entity)) return;
  const state = plainInstance(entity, scope.checker);
  const locals = state.instance.parameters;
  parameters.forEach((parameter, i) => {
    if (parameter.default) {
      defaultFor(
        state,
        locals.slice(0, i).map((local) => read(local)),
        [],
      );
    }
  });
  checkBody(state);
  const twin = earlierOverloads(entity).find((other) => {
    const others = plainInstance(other, scope.checker).instance.parameters;
    return (
      others.length === locals.length &&
      others.every(({ type }, i) => !hasError(type) && sameType(type, locals[i].type))
    );
  });
  if (twin) {
    report(
      scope,
      nameProblems.duplicate,
      name.span,
      { name: name.text },
      "overloads must differ in their parameter types",
    );
  }
}

function earlierOverloads(entity: FunctionEntity): FunctionEntity[] {
  const overloads = functionsNamed(entity.module, entity.declaration.name.text);
  const isRival = (other: FunctionEntity): boolean =>
    other.module === entity.module && !isGeneric(other) && !other.declaration.damaged;
  return overloads.slice(0, Math.max(0, overloads.indexOf(entity))).filter(isRival);
}

function checkOperator(entity: FunctionEntity, scope: Scope): void {
  const { name, parameters } = entity.declaration;
  const hasCount = parameters.length === 2 || (parameters.length === 1 && name.text === "operator-");
  const hasStruct = isGeneric(entity)
    ? parameters.some(({ type }) => type.kind === "named" && typeEntityNamed(entity.module, type.name.text))
    : plainInstance(entity, scope.checker).instance.parameters.some(({ type }) =>
        ["struct", "error"].includes(coreOf(type).kind),
      );
  if (!hasCount || !hasStruct || parameters.some(({ mode }) => mode === "mut")) {
    report(scope, exportProblems.badOperator, name.span, { name: name.text });
  }
}

/** Several functions of one name in one module. */
export function isOverloaded({ module, declaration }: Entity): boolean {
  return functionsNamed(module, declaration.name.text).filter((other) => other.module === module).length > 1;
}
