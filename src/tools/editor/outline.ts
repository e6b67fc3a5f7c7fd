/** Document symbols: a file's declarations, with their fields and variants. They need only the syntax tree. */
import { SymbolKind, type DocumentSymbol } from "vscode-languageserver-types";
import { parse } from "../../../grammar/parse.ts";
import { textOf, type SourceFile } from "../../../grammar/source.ts";
import type { Declaration, StructDeclaration, Variant } from "../../../grammar/syntax.ts";
import { toRange } from "./positions.ts";

const kinds: Record<Declaration["kind"], SymbolKind> = {
  const: SymbolKind.Constant,
  alias: SymbolKind.TypeParameter,
  struct: SymbolKind.Struct,
  enum: SymbolKind.Enum,
  function: SymbolKind.Function,
};

export function documentSymbols(file: SourceFile): DocumentSymbol[] {
  return parse(file).module.declarations.map((declaration) => ({
    name: declaration.name.text,
    kind: kinds[declaration.kind],
    range: toRange(declaration.span),
    selectionRange: toRange(declaration.name.span),
    children: childrenOf(declaration),
  }));
}

function childrenOf(declaration: Declaration): DocumentSymbol[] | undefined {
  if (declaration.kind === "struct") return declaration.fields.map(fieldSymbol);
  return declaration.kind === "enum" ? declaration.variants.map(variantSymbol) : undefined;
}

function fieldSymbol({ name, type }: StructDeclaration["fields"][number]): DocumentSymbol {
  return {
    name: name.text,
    kind: SymbolKind.Field,
    detail: textOf(type.span),
    range: toRange({ ...name.span, end: Math.max(name.span.end, type.span.end) }),
    selectionRange: toRange(name.span),
  };
}

function variantSymbol({ name, fields, span }: Variant): DocumentSymbol {
  return {
    name: name.text,
    kind: SymbolKind.EnumMember,
    range: toRange(span),
    selectionRange: toRange(name.span),
    children: fields?.map(fieldSymbol),
  };
}
