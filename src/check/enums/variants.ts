/** Finds an enum's variants by name and by number, and describes them for messages and for the editor. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { enumOf, widened, type Enumeration, type ScalarType, type Type } from "../../typed/types.ts";
import { didYouMean } from "../advice/suggest.ts";
import { recordName, type Checker, type Scope } from "../context.ts";
import { source } from "../describe.ts";
import { isInvalid } from "../expressions/nodes.ts";
import { listed, report } from "../report.ts";
import type { SymbolInfo } from "../symbols.ts";
import { coerce } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import { I32, sameType, scalar, U32 } from "../types/type-rules.ts";

export function variantNames(type: Type): string[] {
  return enumOf(type)?.variants.map(({ name }) => name) ?? [];
}

/** The position of a variant. If there is none of that name, that is reported. */
export function findVariant(type: Type, name: Syntax.Name, scope: Scope): number | undefined {
  if (type.kind === "error" || name.text === "") return undefined;
  const names = variantNames(type);
  const position = names.indexOf(name.text);
  if (position >= 0) {
    recordName(scope, name.span, () => describeVariant(type, position, scope.checker));
    return position;
  }
  const advice = name.text === "default" ? "in a `match`, `_` takes the rest" : didYouMean(name, names);
  const hint = names.length > 0 ? (advice ?? `it has ${listed(names)}`) : "only an enum has variants";
  return void report(scope, enumProblems.unknownVariant, name.span, { type: spellType(type), name: name.text }, hint);
}

export function describeVariants(type: Type, checker: Checker): SymbolInfo[] {
  return variantNames(type).map((_, position) => describeVariant(type, position, checker));
}

function describeVariant(type: Type, position: number, checker: Checker): SymbolInfo {
  const made = enumOf(type)!;
  const variant = checker.enums.get(made)!.declaration.variants[position];
  const { name, doc } = variant;
  const own = "kind" in made ? source(variant) : `${name.text} = ${made.variants[position].value}`;
  return { name: name.text, kind: "field", detail: `${made.name}.${own}`, doc, definition: name.span };
}

/** For a name that is unknown, but is that of a variant. */
export function adviceForVariant({ text, span }: Syntax.Name, { module }: Scope): Advice | undefined {
  for (const [name, [{ declaration }]] of module.names) {
    if (declaration.kind !== "enum" || !declaration.variants.some((variant) => variant.name.text === text)) continue;
    return { hint: `outside a pattern, write \`${name}.${text}\``, fixes: [replacing(span, `${name}.${text}`)] };
  }
  return undefined;
}

/** `Tile(n)`. */
export function variantNumbered(
  given: Expression,
  type: ScalarType,
  enumeration: Enumeration,
  scope: Scope,
): Expression {
  if (sameType(given.type, type)) return given;
  const { variants } = enumeration;
  const integer = scalar(widened(type.name));
  // Where every number is below 2³¹ and none is negative, the bits of either integer tell the same.
  const takesEither = variants.every(({ value }) => value >= 0 && value < 2 ** 31);
  const isInteger = sameType(given.type, I32) || sameType(given.type, U32);
  const operand = takesEither && isInteger ? convert(given, integer) : coerce(given, integer, scope);
  if (isInvalid(operand)) return operand;
  if (operand.kind === "constant" && variants.some(({ value }) => value === operand.value)) return { ...operand, type };
  return { kind: "knownVariant", operand, enumeration, type, span: given.span };
}
