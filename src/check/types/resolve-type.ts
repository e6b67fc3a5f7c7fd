/** Turns a written type into a `Type`, instantiating generic structs and aliases. */
import { hasAttribute, isTypeNode } from "../../../grammar/queries.ts";
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { counted } from "../../diagnostics/problem.ts";
import { isStorable } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { enumOf, holdsMemory, isFloat, memoryCount, scalarCount } from "../../typed/types.ts";
import type { ArrayType, Field, StructType, Type } from "../../typed/types.ts";
import { adviceForType } from "../advice/suggest.ts";
import { checkValue } from "../calls/arguments.ts";
import { DEEPEST_TEMPLATE, newTemplate, noteUse } from "../calls/templates.ts";
import { declarationScope, findBinding, isKind, recordName } from "../context.ts";
import type { Checker, Entity, Scope } from "../context.ts";
import { describeEntity, visibleNames } from "../describe.ts";
import { resolveEnum } from "../enums/declare.ts";
import { evaluate, isCompileTime } from "../expressions/compile-time.ts";
import { quoted, report } from "../report.ts";
import { bindGeneric, type GenericArgument } from "../statements/locals.ts";
import { coerce } from "./coerce.ts";
import { coerceOrFill } from "./defaults.ts";
import { asCount } from "./integer-places.ts";
import { checkLayout } from "./layouts.ts";
import * as Types from "./type-rules.ts";

export type TypeEntity =
  Entity<Syntax.StructDeclaration> | Entity<Syntax.AliasDeclaration> | Entity<Syntax.EnumDeclaration>;

/** The most scalars that a fixed array or a struct may hold. */
export const MOST_SCALARS = 2 ** 20;

/** The most buffers, grids and lists that one value may hold. Each is a parameter of its own. */
const MOST_BUFFERS = 256;

export const BUILT_IN_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ...(["f64", "f32", "i32", "u32", "bool", "u8", "i8", "u16", "i16"] as const).map(
    (name) => [name, Types.scalar(name)] as const,
  ),
  ...[2, 3, 4]
    .flatMap((size) => [
      ...(["f64", "f32", "i32", "u32"] as const).map((name) => Types.arrayOf(Types.scalar(name), size)),
      ...(["f64", "f32"] as const).map((name) => Types.matrixOf(size, size, Types.scalar(name))),
    ])
    .map((type) => [spellType(type), type] as const),
  ["rgba8", Types.arrayOf(Types.scalar("u8"), 4)],
  ["quat", Types.arrayOf(Types.F64, 4, "quaternion")],
  ["quatf", Types.arrayOf(Types.scalar("f32"), 4, "quaternion")],
]);

/** The type of a value. `void` and `string` are for results and `const` parameters, which say so in `allow`. */
export function resolveType(node: Syntax.TypeNode, scope: Scope, allow?: "void" | "string"): Type {
  const type = resolve(node, scope);
  if ((type.kind !== "void" && type.kind !== "string") || type.kind === allow) return type;
  const place = type.kind === "void" ? "a function's result" : "a `const`";
  return report(scope, typeProblems.misplacedType, node.span, { type: type.kind, place }).type;
}

function resolve(node: Syntax.TypeNode, scope: Scope): Type {
  switch (node.kind) {
    case "named":
      return resolveNamed(node.name, node.arguments, node.span, scope);
    case "fixedType": {
      const [element, length] = [resolveType(node.element, scope), resolveLength(node.length, scope)];
      return length === undefined ? Types.ERROR : checkedArray(element, length, node.span, scope);
    }
    case "bufferType":
      return checkedBuffer(resolveType(node.element, scope), node.rank, node.span, scope);
    case "optionalType":
      return Types.optionalOf(resolveType(node.value, scope));
    case "functionType": {
      const parameters = node.parameters.map(({ name, type }) => ({
        name: name?.text,
        type: resolveType(type, scope),
      }));
      return { kind: "function", parameters, result: resolveType(node.result, scope, "void") };
    }
    case "invalidType":
      return Types.ERROR;
  }
}

export function checkedArray(element: Type, length: number, span: Span, scope: Scope, role?: ArrayType["role"]): Type {
  if (element.kind === "error") return element;
  if (!Types.isData(element) && !Types.holdsFunction(element)) {
    return report(scope, typeProblems.notStorable, span, { type: spellType(element), place: "an array's element" })
      .type;
  }
  return withinLimit(Types.arrayOf(element, length, role), span, scope);
}

const ROWS_HINT =
  "for two dimensions, use a grid: `f64[,]`; for a fixed number of buffers, `f64[][4]`; for rows that differ in length, one buffer and the start of each row";

export function checkedBuffer(element: Type, rank: 1 | 2 | 3, span: Span, scope: Scope): Type {
  if (Types.hasError(element)) return Types.ERROR;
  if (isStorable(element)) return Types.bufferOf(element, rank);
  if (holdsMemory(element)) {
    const hint = element.kind === "buffer" ? ROWS_HINT : undefined;
    return report(scope, typeProblems.memoryInElement, span, { type: spellType(element) }, hint).type;
  }
  return report(scope, typeProblems.notStorable, span, { type: spellType(element), place: "a buffer's element" }).type;
}

function withinLimit(type: Type, span: Span, scope: Scope): Type {
  if (memoryCount(type) > MOST_BUFFERS) {
    return report(scope, typeProblems.tooManyBuffers, span, { count: memoryCount(type), most: MOST_BUFFERS }).type;
  }
  const count = scalarCount(type);
  return count <= MOST_SCALARS ? type : report(scope, typeProblems.tooLarge, span, { count, most: MOST_SCALARS }).type;
}

function resolveLength(node: Syntax.Expression | Syntax.TypeNode, scope: Scope): number | undefined {
  const length = resolveSize(node, scope);
  if (length === undefined || length >= 1) return length;
  report(scope, typeProblems.emptyArray, node.span, { length });
  return undefined;
}

function resolveSize(node: Syntax.Expression | Syntax.TypeNode, scope: Scope): number | undefined {
  const expression = asExpression(node);
  let size = expression
    ? coerce(asCount(checkValue(expression, scope, Types.I32), scope), Types.I32, scope)
    : report(scope, typeProblems.mismatch, node.span, { expected: "a size", actual: "a type" });
  if (!isCompileTime(size, scope)) {
    const hint = "for a length that is known only at run time, make a buffer, as in `let xs = generate(n, i => 0);`";
    size = report(scope, typeProblems.notCompileTime, node.span, { value: quoted(size), place: "a size" }, hint);
  }
  size = evaluate(size, scope);
  return size.kind === "constant" && typeof size.value === "number" ? size.value : undefined;
}

/** A bare name among generic arguments is parsed as a type, but may be a size. */
export function asExpression(node: Syntax.Expression | Syntax.TypeNode): Syntax.Expression | undefined {
  if (!isTypeNode(node)) return node;
  if (node.kind === "invalidType") return { kind: "invalid", span: node.span };
  const isBare = node.kind === "named" && node.arguments.length === 0;
  return isBare ? { kind: "name", text: node.name.text, span: node.span } : undefined;
}

function resolveTypeArgument(node: Syntax.Expression | Syntax.TypeNode, scope: Scope): Type {
  if (isTypeNode(node)) return resolveType(node, scope);
  return report(scope, typeProblems.mismatch, node.span, { expected: "a type", actual: "a value" }).type;
}

export function typeEntityNamed(module: Scope["module"], name: string): TypeEntity | undefined {
  return module.names
    .get(name)
    ?.find((entity) => isKind(entity, "struct") || isKind(entity, "alias") || isKind(entity, "enum"));
}

const LIST_DOC = "A buffer that can change its length, with `push`, `pop` and `clear`, or by being assigned.";

type WrittenArguments = readonly (Syntax.TypeNode | Syntax.Expression)[];

export function resolveNamed(name: Syntax.Name, written: WrittenArguments, span: Span, scope: Scope): Type {
  const wrongCount = (count: number): Type => {
    const details = { name: name.text, expected: counted(count, "generic argument"), actual: written.length };
    return report(scope, typeProblems.genericCount, span, details).type;
  };
  const generic = findBinding(scope, name.text, (binding) => binding.kind === "type");
  if (generic?.kind === "type") {
    recordName(scope, name.span, () => generic.symbol);
    return written.length > 0 ? wrongCount(0) : generic.type;
  }
  const entity = typeEntityNamed(scope.module, name.text);
  if (entity) {
    recordName(scope, name.span, () => describeEntity(entity));
    const { generics } = entity.declaration;
    if (generics.length !== written.length) return wrongCount(generics.length);
    const resolved = written.map((node, i) =>
      generics[i].constant ? (resolveSize(node, scope) ?? Types.ERROR) : resolveTypeArgument(node, scope),
    );
    return instantiateType(entity, resolved, span, scope);
  }
  if (name.text === "" || scope.module.brokenNames.has(name.text)) return Types.ERROR;
  if (name.text === "list") {
    if (written.length !== 1) return wrongCount(1);
    recordName(scope, name.span, () => ({ name: "list", kind: "type", detail: "list<T>", doc: LIST_DOC }));
    const buffer = checkedBuffer(resolveTypeArgument(written[0], scope), 1, span, scope);
    return buffer.kind === "buffer" ? Types.listOf(buffer.element) : buffer;
  }
  if (name.text === "mat") {
    return written.length === 2 || written.length === 3 ? resolveMatrix(written, span, scope) : wrongCount(3);
  }
  if (name.text === "quat" && written.length > 0) {
    return written.length > 1
      ? wrongCount(1)
      : checkedArray(resolveEntry(written[0], scope), 4, span, scope, "quaternion");
  }
  const type =
    name.text === "void" ? Types.VOID : name.text === "string" ? Types.STRING : BUILT_IN_TYPES.get(name.text);
  if (!type) {
    const hint = adviceForType(name, { own: visibleNames(scope), builtIn: BUILT_IN_TYPES.keys() });
    return report(scope, nameProblems.unknownType, name.span, { name: name.text }, hint).type;
  }
  recordName(scope, name.span, () => ({ name: name.text, kind: "type", detail: name.text }));
  return written.length > 0 ? wrongCount(0) : type;
}

function resolveMatrix(written: WrittenArguments, span: Span, scope: Scope): Type {
  const [rows, columns] = [resolveLength(written[0], scope), resolveLength(written[1], scope)];
  const entry = written.length === 3 ? resolveEntry(written[2], scope) : Types.F64;
  if (rows === undefined || columns === undefined || entry.kind === "error") return Types.ERROR;
  return withinLimit(Types.matrixOf(rows, columns, entry), span, scope);
}

function resolveEntry(node: WrittenArguments[number], scope: Scope): Type {
  const type = resolveTypeArgument(node, scope);
  if (type.kind === "error" || Types.isNumber(type)) return type;
  return report(scope, typeProblems.mismatch, node.span, { expected: "a number type", actual: spellType(type) }).type;
}

/** The one type that a struct or an alias is for these generic arguments. */
export function instantiateType(entity: TypeEntity, given: readonly GenericArgument[], span: Span, user: Scope): Type {
  const { name, generics } = entity.declaration;
  if (given.some((argument) => typeof argument !== "number" && Types.hasError(argument))) return Types.ERROR;
  const unmet = generics.findIndex((generic, i) => !meetsBound(generic, given[i]));
  if (unmet >= 0) {
    const details = { generic: generics[unmet].name.text, name: name.text, actual: spellGenericArgument(given[unmet]) };
    return report(user, typeProblems.notFloat, span, details).type;
  }
  const key = given.map((argument) => keyOf(argument, user.checker)).join();
  const known = entity.types.get(key);
  const describe = (): string => `${name.text}<${given.map(spellGenericArgument).join(", ")}>`;
  const template =
    typeof known === "object" ? known.template : generics.length > 0 ? newTemplate(user, describe) : undefined;
  if (known === "resolving" || (template && template.depth > DEEPEST_TEMPLATE)) {
    const hint = isKind(entity, "alias")
      ? undefined
      : "a value cannot hold its own type: keep the values in a buffer, and link them by index";
    return report(user, nameProblems.circular, span, { name: name.text }, hint).type;
  }
  noteUse(template, span, user);
  if (known) return known.type;

  entity.types.set(key, "resolving");
  const scope = declarationScope(user.checker, entity, { template });
  generics.forEach((generic, i) => bindGeneric(scope, generic.name, generic.constant, given[i]));
  let type: Type;
  if (isKind(entity, "enum"))
    type = withinLimit(resolveEnum(entity, scope, { resolveType, resolveStruct }), name.span, scope);
  else type = isKind(entity, "struct") ? resolveStruct(entity, given, scope) : resolve(entity.declaration.type, scope);
  entity.types.set(key, { type, template });
  return type;
}

function resolveStruct(
  entity: Entity<Syntax.StructDeclaration>,
  given: readonly GenericArgument[],
  scope: Scope,
  isVariant = false,
): Type {
  const { name, doc, damaged } = entity.declaration;
  const seen = new Set<string>();
  const fields = entity.declaration.fields.map((field): Field => {
    if (seen.has(field.name.text)) report(scope, nameProblems.duplicate, field.name.span, { name: field.name.text });
    seen.add(field.name.text);
    let type = resolveType(field.type, scope);
    if (!Types.isData(type)) {
      type = report(scope, typeProblems.notStorable, field.type.span, { type: spellType(type), place: "a field" }).type;
    }
    return { name: field.name.text, type, doc: field.doc };
  });
  const defaults = entity.declaration.fields.map(
    (field, i) => field.default && fieldDefault(field.default, fields[i].type, scope),
  );
  if (fields.length === 0 && !isVariant) report(scope, typeProblems.emptyStruct, name.span, { name: name.text });
  const layout = checkLayout(entity.declaration, fields, scope);
  if (damaged || scope.frame.unit.failed || fields.some((field) => Types.hasError(field.type))) return Types.ERROR;
  const has = (attribute: string): boolean => hasAttribute(entity.declaration, attribute);
  const marks = { elementwise: has("elementwise"), soa: has("soa"), ...(layout && { layout }) };
  const type: StructType = { kind: "struct", name: name.text, arguments: given, fields, doc, ...marks };
  scope.checker.structs.set(type, { id: scope.checker.structs.size, entity, defaults });
  return withinLimit(type, name.span, scope);
}

/** It can name only compile-time values, since nothing else is in sight. */
function fieldDefault(node: Syntax.Expression, type: Type, scope: Scope): Expression {
  return evaluate(coerceOrFill(checkValue(node, scope, type), type, scope), scope);
}

export function meetsBound(generic: Syntax.Generic, argument: GenericArgument): boolean {
  if (generic.bound?.text !== "float" || typeof argument === "number") return true;
  return argument.kind === "error" || (argument.kind === "scalar" && isFloat(argument.name));
}

export function spellGenericArgument(argument: GenericArgument): string {
  return typeof argument === "number" ? String(argument) : spellType(argument);
}

/** Tells generic arguments apart, even structs of one name from two modules. */
export function keyOf(argument: GenericArgument, checker: Checker): string {
  if (typeof argument === "number") return String(argument);
  const enumType = enumOf(argument);
  if (enumType) return `enum ${checker.enums.get(enumType)?.id}`;
  switch (argument.kind) {
    case "struct":
      return `#${checker.structs.get(argument)?.id}`;
    case "array":
      return `${keyOf(argument.element, checker)}[${argument.role} ${argument.length}]`;
    case "buffer":
      return `${keyOf(argument.element, checker)}[${argument.list ? "list" : argument.rank}]`;
    case "optional":
      return `${keyOf(argument.value, checker)}?`;
    case "function":
      return `(${[...argument.parameters.map(({ type }) => type), argument.result].map((type) => keyOf(type, checker)).join()})`;
    default:
      return spellType(argument);
  }
}
