/** Struct literals: `Hit { t, id: 1 }`, `Hit { ...old, id }`, and a bare `{ t }` where its place names the struct. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { withoutOptional, type StructType, type Type } from "../../typed/types.ts";
import { didYouMean } from "../advice/suggest.ts";
import { checkValue } from "../calls/arguments.ts";
import { isKind, recordName, type Entity, type Scope } from "../context.ts";
import { describeEntity } from "../describe.ts";
import { report } from "../report.ts";
import { coerce } from "../types/coerce.ts";
import { isUnknown, learn, newInference, solve } from "../types/infer.ts";
import { instantiateType, resolveNamed, typeEntityNamed } from "../types/resolve-type.ts";
import { coreOf, ERROR } from "../types/type-rules.ts";
import { recordMember, recordShorthand } from "./access.ts";
import { construct, hold, invalid, isInvalid, letIn, partOf, type LetBinding } from "./nodes.ts";

export type StructNode = Syntax.ExpressionOf<"structLiteral">;
export type StructEntity = Entity<Syntax.StructDeclaration>;

type Literal = StructNode & { readonly spread?: Syntax.Expression };

/** `meant` is for a struct that no name in the literal leads to: an enum's variant, or a parameter's generic struct. */
export function checkStructLiteral(
  written: StructNode,
  scope: Scope,
  hint?: Type,
  meant?: StructType | StructEntity,
): Expression {
  const node = withSpreadApart(written);
  const { name, span } = node;
  const old = node.spread && checkValue(node.spread, scope, hint);
  const which = structFor(node, meant, old?.type ?? hint, hint, scope);
  const known = "kind" in which ? which : undefined;
  const typeOf = ({ text }: Syntax.Name): Type | undefined =>
    known?.kind === "struct" ? (known.fields.find((each) => each.name === text)?.type ?? ERROR) : known && ERROR;
  const values = node.fields.map((field) => checkValue(field.value, scope, typeOf(field.name)));
  const type = "kind" in which ? which : inferStruct(which, node, values, scope);
  if (type.kind === "error") return invalid(span);
  if (type.kind !== "struct") {
    return report(scope, typeProblems.mismatch, name.span, { expected: "a struct", actual: spellType(type) });
  }
  const { declaration } = scope.checker.structs.get(type)!.entity;
  if (!hasEveryField(node, declaration, scope)) return invalid(span);
  return assemble(node, old && coerce(old, type, scope), values, type, scope);
}

function withSpreadApart(node: StructNode): Literal {
  const [first, ...fields] = node.fields;
  return first?.name.text === "" ? { ...node, spread: first.value, fields } : node;
}

/** The struct, or its declaration if its generic arguments are yet to be inferred. `model` may tell those. */
function structFor(
  { name, span }: StructNode,
  meant: StructType | StructEntity | undefined,
  model: Type | undefined,
  hint: Type | undefined,
  scope: Scope,
): Type | StructEntity {
  const place = model && withoutOptional(model);
  if (meant && "kind" in meant) return meant;
  if (!meant && name.text === "") {
    // Where an array or a buffer is declared, one element may fill it.
    const found = [hint, model]
      .map((type) => type && coreOf(type))
      .find((core) => core?.kind === "struct" || core?.kind === "error");
    if (found) return found;
    if (!hint) return report(scope, typeProblems.unnamedStruct, span).type;
    const core = coreOf(hint);
    const advice =
      core.kind === "enum" ? `name the variant, as in \`${core.name}.${core.variants[0].name} { … }\`` : undefined;
    return report(scope, typeProblems.mismatch, span, { expected: spellType(hint), actual: "a struct" }, advice).type;
  }
  const entity = meant ?? typeEntityNamed(scope.module, name.text);
  if (!entity || !isKind(entity, "struct") || entity.declaration.generics.length === 0) {
    return resolveNamed(name, [], name.span, scope);
  }
  if (!meant) recordName(scope, name.span, () => describeEntity(entity));
  return place?.kind === "struct" && scope.checker.structs.get(place)?.entity === entity ? place : entity;
}

function inferStruct(entity: StructEntity, node: StructNode, values: readonly Expression[], scope: Scope): Type {
  const { declaration } = entity;
  const { fields, generics, name, damaged } = declaration;
  if (damaged || values.some(isInvalid) || !hasEveryField(node, declaration, scope)) return ERROR;
  const inference = newInference(scope.checker, entity.module, generics);
  for (const field of fields) {
    const position = node.fields.findIndex((each) => each.name.text === field.name.text);
    if (position >= 0) learn(inference, field.type, values[position].type);
  }
  const solved = solve(inference);
  const unknown = solved.findIndex(isUnknown);
  if (unknown < 0) return instantiateType(entity, solved, node.span, scope);
  const details = { generic: generics[unknown].name.text, name: name.text };
  return report(scope, callProblems.cannotInfer, node.span, details).type;
}

/** Whether a literal gives all the fields that it must, and no others. */
export function fitsStruct(written: StructNode, { declaration }: StructEntity): boolean {
  const node = withSpreadApart(written);
  const names = declaration.fields.map(({ name }) => name.text);
  return node.fields.every(({ name }) => names.includes(name.text)) && missingFrom(node, declaration).length === 0;
}

function missingFrom(node: Literal, { fields }: Syntax.StructDeclaration): string[] {
  const given = new Set(node.fields.map(({ name }) => name.text));
  return node.spread
    ? []
    : fields.filter((field) => !field.default && !given.has(field.name.text)).map(({ name }) => name.text);
}

function hasEveryField(node: Literal, declaration: Syntax.StructDeclaration, scope: Scope): boolean {
  const names = declaration.fields.map(({ name }) => name.text);
  const struct = node.name.text || declaration.name.text;
  const unused = new Set(names);
  const strays = node.fields.filter(({ name }) => !unused.delete(name.text));
  for (const { name } of strays) {
    if (names.includes(name.text)) report(scope, nameProblems.duplicate, name.span, { name: name.text });
    else
      report(scope, nameProblems.unknownMember, name.span, { name: name.text, type: struct }, didYouMean(name, names));
  }
  const missing = strays.length === 0 ? missingFrom(node, declaration) : [];
  if (missing.length > 0) {
    const details = { name: struct, fields: missing.map((name) => `\`${name}\``).join(", ") };
    report(scope, typeProblems.missingFields, node.name.text ? node.name.span : node.span, details);
  }
  return strays.length === 0 && missing.length === 0;
}

/** The spread and the fields are evaluated as they are written, and stored as they are declared. */
function assemble(
  node: StructNode,
  old: Expression | undefined,
  values: readonly Expression[],
  type: StructType,
  scope: Scope,
): Expression {
  if (old && isInvalid(old)) return old;
  const positions = node.fields.map(({ name }) => type.fields.findIndex((field) => field.name === name.text));
  const isInOrder = positions.every((position, i) => i === 0 || position > positions[i - 1]);
  const bindings: LetBinding[] = [];
  const rest = old && hold(old, bindings);
  const { defaults } = scope.checker.structs.get(type)!;
  const parts = type.fields.map((_, i) => (rest ? partOf(rest, i) : (defaults[i] ?? invalid(node.span))));
  node.fields.forEach(({ name, value: written }, i) => {
    const field = type.fields[positions[i]];
    if (written.span.start === name.span.start) recordShorthand(type, name, field.type, scope);
    else recordMember(type, name, field.type, scope);
    const value = coerce(values[i], field.type, scope);
    parts[positions[i]] = isInOrder ? value : hold(value, bindings);
  });
  return letIn(bindings, construct(parts, type, node.span));
}
