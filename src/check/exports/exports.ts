/** Decides what TypeScript sees of the entry module. Templates are for other `.nk` files, and are left out. */
import { hasAttribute, isOperatorName } from "../../../grammar/queries.ts";
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { exportProblems } from "../../diagnostics/catalogue/exports.ts";
import { fitsOneArray } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import type { Export, ExportedFunction, Expression, Instance } from "../../typed/tree.ts";
import { holdsMemory, packedScalar, withoutOptional, type FunctionType, type Type } from "../../typed/types.ts";
import { attributesOf, isGeneric, plainInstance } from "../calls/instances.ts";
import { declarationScope, isKind, type Checker, type Entity, type Module, type Scope } from "../context.ts";
import { giving, newLocal, read } from "../expressions/nodes.ts";
import { checkDeclaration, isOverloaded } from "../modules/declarations.ts";
import { report } from "../report.ts";
import { settle } from "../types/coerce.ts";
import { F64, hasError, holdsFunction } from "../types/type-rules.ts";
import { withDefaults } from "./exported-defaults.ts";

/** What a module with a `@simd` function exports of its own accord. */
const HEAP_EXPORT = "createHeap";

export function collectExports(module: Module, checker: Checker): Export[] {
  const passedOn = [...module.passedOn].flatMap(([name, { entities }]) => {
    // The library's declarations are checked only as they are needed.
    if (entities[0]?.module.file.library) checkDeclaration(entities[0], checker);
    const exported = entities[0] && exportOf(entities[0], declarationScope(checker, entities[0]));
    return exported ? { ...exported, name } : [];
  });
  const own = module.entities.flatMap((entity) => {
    const scope = declarationScope(checker, entity);
    const exported = entity.declaration.exported ? exportOf(entity, scope) : undefined;
    const mark = entity.declaration.attributes.find(({ text }) => text === "simd" || text === "parallel");
    const isFunction =
      isKind(entity, "function") || (typeof entity.value === "object" && entity.value.type.kind === "function");
    if (mark && !exported && isFunction) report(scope, exportProblems.simdNotExported, mark.span, { name: mark.text });
    return exported ?? [];
  });
  const exports = [...passedOn, ...own];
  const reserved =
    exports.some((each) => each.kind === "function" && each.simd) && exports.find(({ name }) => name === HEAP_EXPORT);
  if (reserved) {
    checker.problems.push({ entry: exportProblems.reservedName, span: reserved.span, details: { name: HEAP_EXPORT } });
  }
  const thenable = exports.find(({ kind, name }) => kind === "function" && name === "then");
  if (thenable) checker.problems.push({ entry: exportProblems.thenable, span: thenable.span });
  return exports;
}

function exportOf(entity: Entity, scope: Scope): Export | undefined {
  if (entity.kernel) return exportOf(entity.kernel, scope);
  const { declaration } = entity;
  const common = { name: declaration.name.text, doc: declaration.doc, span: declaration.name.span };
  if (isKind(entity, "function")) {
    if (isGeneric(entity) || isOverloaded(entity) || isOperatorName(common.name)) return undefined;
    const state = plainInstance(entity, scope.checker);
    const exported = exportFunction(declaration, state.instance, scope);
    return exported && { ...exported, ...withDefaults(state) };
  }
  if (declaration.kind === "struct" || declaration.kind === "enum") {
    const resolved = entity.types.get("");
    const type = typeof resolved === "object" ? resolved.type : undefined;
    if (type?.kind === "enum" || type?.kind === "scalar") return { kind: "enum", type, ...common };
    return type?.kind === "struct" ? { kind: "struct", type, ...common } : undefined;
  }
  if (typeof entity.value !== "object") return undefined;
  // Literals are computed as doubles, and TypeScript has no other number to tell them from.
  const value = settle({ ...entity.value, span: common.span }, scope, F64);
  if (value.type.kind === "function") {
    return exportFunction(declaration, instanceApplying(value, value.type, declaration), scope);
  }
  if (value.kind !== "constant" || ["string", "null", "error"].includes(value.type.kind)) return undefined;
  checkCrossing(value.type, common.span, scope);
  return { kind: "constant", type: value.type, value: value.value, ...common };
}

function exportFunction(
  declaration: Syntax.Declaration,
  instance: Instance,
  scope: Scope,
): ExportedFunction | undefined {
  const { parameters, result, name, doc, span } = instance;
  if (holdsFunction(result) || parameters.some(({ type }) => holdsFunction(type))) return undefined;
  for (const parameter of parameters) {
    checkCrossing(parameter.type, parameter.span, scope);
    if (parameter.mode === "mut" && withoutOptional(parameter.type).kind === "scalar") {
      report(scope, exportProblems.mutScalar, parameter.span, { name: parameter.name });
    }
  }
  checkCrossing(result, span, scope);
  const parallel = hasAttribute(declaration, "parallel");
  return {
    kind: "function",
    name,
    doc,
    span,
    instance,
    defaults: parameters.map(() => undefined),
    simd: parallel || hasAttribute(declaration, "simd"),
    parallel,
  };
}

function instanceApplying(callee: Expression, type: FunctionType, declaration: Syntax.Declaration): Instance {
  const { span, text: name } = declaration.name;
  const parameters = type.parameters.map((parameter) => newLocal(parameter.type, span, parameter.name));
  const passed = parameters.map((parameter) => read(parameter));
  const body = [giving({ kind: "apply", callee, arguments: passed, type: type.result, span })];
  return { name, doc: declaration.doc, span, parameters, result: type.result, body, ...attributesOf(declaration) };
}

/** A buffer crosses as one typed array, or as one for each field of an `@soa` struct. */
function checkCrossing(crossing: Type, span: Span, scope: Scope): void {
  const type = withoutOptional(crossing);
  if (!holdsMemory(type) || hasError(type)) return;
  if (type.kind === "array") checkCrossing(type.element, span, scope);
  if (type.kind === "struct") for (const field of type.fields) checkCrossing(field.type, span, scope);
  if (type.kind !== "buffer") return;
  const { element } = type;
  const isSoa = element.kind === "struct" && element.soa;
  const mixed = (isSoa ? element.fields.map((field) => field.type) : [element]).find((part) => !fitsOneArray(part));
  if (!mixed) return;
  const canSplit =
    mixed === element && element.kind === "struct" && element.fields.every((field) => packedScalar(field.type));
  const hint = canSplit
    ? `mark \`${element.name}\` with \`@soa\`, to pass one typed array for each field, or with \`@layout(c)\`, to pass bytes`
    : undefined;
  report(scope, exportProblems.notPackable, span, { type: spellType(type), part: spellType(mixed) }, hint);
}
