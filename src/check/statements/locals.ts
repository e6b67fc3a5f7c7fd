/** Brings parameters, variables and generic arguments into scope. */
import type { Name } from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { bind, type Scope } from "../context.ts";
import { constant, read } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { spellParameters, type SymbolInfo } from "../symbols.ts";
import { I32 } from "../types/type-rules.ts";

/** A type, or the value of a size. */
export type GenericArgument = Type | number;

export function bindLocal(
  scope: Scope,
  local: Local,
  kind: "variable" | "parameter",
  fromTemplate = false,
  value = read(local),
): void {
  const keyword = local.mode !== "value" ? `${local.mode} ` : kind === "variable" ? "const " : "";
  const detail = `${keyword}${local.name}: ${spellType(local.type)}`;
  bindValue(
    scope,
    { name: local.name, kind, detail, parameters: spellParameters(local.type), definition: local.span },
    value,
    fromTemplate,
  );
}

export function bindConstant(scope: Scope, name: Name, value: Expression, fromTemplate: boolean): void {
  const detail = `const ${name.text}: ${spellType(value.type)}`;
  bindValue(scope, { name: name.text, kind: "constant", detail, definition: name.span }, value, fromTemplate);
}

/** The error type stands for an argument that is not known, be it a type or a size. */
export function bindGeneric(scope: Scope, name: Name, isSize: boolean, argument: GenericArgument): void {
  if (typeof argument === "number") return bindConstant(scope, name, constant(argument, I32, name.span), true);
  if (isSize) return bindConstant(scope, name, constant(null, argument, name.span), true);
  const symbol = { name: name.text, kind: "type", detail: name.text, definition: name.span } as const;
  bind(scope, { kind: "type", type: argument, symbol });
}

function bindValue(scope: Scope, symbol: SymbolInfo, value: Expression, fromTemplate: boolean): void {
  if (symbol.name === "") return;
  if (scope.names.has(symbol.name)) {
    report(scope, nameProblems.duplicate, symbol.definition ?? value.span, { name: symbol.name });
  }
  bind(scope, { kind: "value", symbol, value, fromTemplate });
}
