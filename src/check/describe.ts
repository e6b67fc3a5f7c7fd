/** Describes top-level declarations for messages and for the editor. */
import { textOf } from "../../grammar/source.ts";
import type * as Syntax from "../../grammar/syntax.ts";
import { spellType } from "../typed/spell.ts";
import type { Entity, Scope } from "./context.ts";
import { spellParameters, type SymbolInfo } from "./symbols.ts";

export function describeEntity(entity: Entity): SymbolInfo {
  const { declaration } = entity;
  const common = { name: declaration.name.text, doc: declaration.doc, definition: declaration.name.span };
  if (declaration.kind === "const") {
    const type = typeof entity.value === "object" ? entity.value.type : undefined;
    const detail = `const ${common.name}${type ? `: ${spellType(type)}` : ""}`;
    return { ...common, kind: "constant", detail, parameters: type && spellParameters(type) };
  }
  if (declaration.kind === "enum") {
    const type = declaration.type ? `: ${source(declaration.type)}` : "";
    return {
      ...common,
      kind: "type",
      detail: `enum ${common.name}${type} { ${declaration.variants.map(source).join(", ")} }`,
    };
  }
  const head = common.name + spellGenerics(declaration.generics);
  if (declaration.kind === "alias") {
    return { ...common, kind: "type", detail: `type ${head} = ${source(declaration.type)}` };
  }
  if (declaration.kind === "struct") {
    const fields = declaration.fields.map((field) => `${field.name.text}: ${source(field.type)}`);
    return { ...common, kind: "type", detail: `struct ${head} { ${fields.join(", ")} }` };
  }
  const inferred = entity.instances.get("");
  const known = inferred?.hasResult && inferred.instance.result.kind !== "void" ? inferred.instance.result : undefined;
  const result = declaration.result ? source(declaration.result) : known && spellType(known);
  return {
    ...common,
    kind: "function",
    parameters: declaration.parameters.map(source),
    detail: `${declaration.keyword} ${spellSignature(declaration)}${result ? `: ${result}` : ""}`,
  };
}

/** `dot<T: float, const N>(a: T[N], b: T[N])`. */
export function spellSignature({ name, generics, parameters }: Syntax.FunctionDeclaration): string {
  return `${name.text}${spellGenerics(generics)}(${parameters.map(source).join(", ")})`;
}

function spellGenerics(generics: readonly Syntax.Generic[]): string {
  const spell = ({ name, constant, bound }: Syntax.Generic): string =>
    `${constant ? "const " : ""}${name.text}${bound ? `: ${bound.text}` : ""}`;
  return generics.length > 0 ? `<${generics.map(spell).join(", ")}>` : "";
}

export function source({ span }: Syntax.TypeNode | Syntax.Parameter | Syntax.Variant): string {
  return textOf(span).replace(/\s+/g, " ");
}

/** Every local and top-level name that a scope can see. */
export function* visibleNames(scope: Scope): Iterable<string> {
  for (let at: Scope | undefined = scope; at; at = at.parent) yield* at.names.keys();
  yield* scope.module.names.keys();
}
