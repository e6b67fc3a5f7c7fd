/** Works out the type that an `enum` declares. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { spellType } from "../../typed/spell.ts";
import { contains, enumOf, type StructType, type Type } from "../../typed/types.ts";
import { checkValue } from "../calls/arguments.ts";
import { newEntity, type Entity, type Scope } from "../context.ts";
import { evaluate } from "../expressions/compile-time.ts";
import { isInvalid } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { ERROR, I32, isIntegral, isNumber } from "../types/type-rules.ts";

/** An enum holds types, and a type may be an enum, so it is handed these. */
interface Resolver {
  resolveType(this: void, node: Syntax.TypeNode, scope: Scope): Type;
  resolveStruct(
    this: void,
    entity: Entity<Syntax.StructDeclaration>,
    given: readonly [],
    scope: Scope,
    isVariant: true,
  ): Type;
}

export function resolveEnum(entity: Entity<Syntax.EnumDeclaration>, scope: Scope, resolver: Resolver): Type {
  const { declaration } = entity;
  const { name, variants } = declaration;
  if (variants.length === 0) report(scope, enumProblems.noVariants, name.span, { name: name.text });
  const seen = new Set<string>();
  for (const { text, span } of variants.map((variant) => variant.name)) {
    if (seen.has(text)) report(scope, nameProblems.duplicate, span, { name: text });
    seen.add(text);
  }
  const type = variants.some(({ fields }) => fields)
    ? withFields(entity, scope, resolver)
    : numbered(declaration, scope, resolver);
  const made = enumOf(type);
  if (!made || scope.frame.unit.failed) return ERROR;
  scope.checker.enums.set(made, { id: scope.checker.enums.size, declaration });
  return type;
}

function numbered(
  { name, doc, type: written, variants }: Syntax.EnumDeclaration,
  scope: Scope,
  { resolveType }: Resolver,
): Type {
  const stored = written ? resolveType(written, scope) : I32;
  if (stored.kind === "error") return stored;
  if (!isNumber(stored) || !isIntegral(stored))
    return report(scope, enumProblems.badStorage, written!.span, { type: spellType(stored) }).type;
  const [lowest, highest] = INTEGER_RANGES[stored.name as keyof typeof INTEGER_RANGES];
  const owners = new Map<number, string>();
  const numbers: { name: string; value: number; doc?: string }[] = [];
  for (const variant of variants) {
    const value = variant.value ? numberOf(variant.value, scope) : (numbers.at(-1)?.value ?? -1) + 1;
    if (value === undefined) return ERROR;
    const fits = Number.isInteger(value) && value >= lowest && value <= highest;
    if (!fits || owners.has(value)) {
      const why = fits ? `\`${owners.get(value)}\` already is` : `${stored.name} cannot hold`;
      return report(scope, enumProblems.badNumber, variant.span, { name: variant.name.text, value, why }).type;
    }
    owners.set(value, variant.name.text);
    numbers.push({ name: variant.name.text, value, doc: variant.doc });
  }
  return { ...stored, enumeration: { name: name.text, doc, variants: numbers } };
}

function numberOf(node: Syntax.Expression, scope: Scope): number | undefined {
  const given = checkValue(node, scope);
  if (isInvalid(given)) return undefined;
  if (!isNumber(given.type))
    return void report(scope, typeProblems.mismatch, node.span, {
      expected: "an integer",
      actual: spellType(given.type),
    });
  const known = evaluate(given, scope);
  // Adding 0 makes −0 plain.
  return known.kind === "constant" && typeof known.value === "number" ? known.value + 0 : undefined;
}

/** Each variant is checked as the struct that it amounts to. */
function withFields(
  { declaration, module }: Entity<Syntax.EnumDeclaration>,
  scope: Scope,
  { resolveStruct }: Resolver,
): Type {
  const number = declaration.type ?? declaration.variants.find(({ value }) => value)?.value;
  if (number) report(scope, enumProblems.numberedFields, number.span, { name: declaration.name.text });
  const variants = declaration.variants.map(({ name, doc, fields = [] }) => {
    const struct: Syntax.StructDeclaration = { ...declaration, kind: "struct", name, doc, fields, attributes: [] };
    const type = resolveStruct(newEntity(struct, module), [], scope, true);
    if (type.kind === "struct") checkFields(type, struct, scope);
    return type;
  });
  if (!variants.every((variant) => variant.kind === "struct")) return ERROR;
  return { kind: "enum", name: declaration.name.text, doc: declaration.doc, variants };
}

function checkFields({ fields }: StructType, declaration: Syntax.StructDeclaration, scope: Scope): void {
  fields.forEach(({ name, type }, i) => {
    const refuse = (why: string, hint: string): void =>
      void report(scope, enumProblems.badField, declaration.fields[i].name.span, { name, why }, hint);
    if (name === "kind") refuse("that is where TypeScript sees the variant's name", "rename the field");
    else if (contains(type, (part) => part.kind === "buffer")) {
      refuse("it holds a buffer, a grid or a list", "keep that beside the enum, and give the variant an index into it");
    }
  });
}
