/** Hover and go to definition: two views of the name under the cursor. */
import { MarkupKind, type Hover, type Location } from "vscode-languageserver/node";
import { symbolAt } from "../check/symbols.ts";
import { toLocation, toRange } from "./places.ts";
import type { Snapshot, Workspace } from "./workspace.ts";

export function hoverAt({ analysis: { checked } }: Snapshot, offset: number): Hover | null {
  const found = checked && symbolAt(checked.index, offset);
  if (!found) return null;
  const { detail, doc } = found.symbol;
  const value = ["```nk", detail, "```", ...(doc ? ["", doc] : [])].join("\n");
  return { contents: { kind: MarkupKind.Markdown, value }, range: toRange(found.span) };
}

export function definitionAt(
  { analysis: { checked } }: Snapshot,
  offset: number,
  workspace: Workspace,
): Location | null {
  const definition = checked && symbolAt(checked.index, offset)?.symbol.definition;
  return (definition && toLocation(definition, workspace)) ?? null;
}
