/** Hover and go to definition: two views of the name under the cursor. */
import { MarkupKind, type Hover, type Location } from "vscode-languageserver/node";
import { symbolAt } from "../../check/symbols.ts";
import { toLocation, toRange } from "./places.ts";
import { standIn, surroundingsOf } from "./templates.ts";
import type { Snapshot, Workspace } from "./workspace.ts";

export function hoverAt(snapshot: Snapshot, offset: number): Hover | null {
  const { index, assumed } = surroundingsOf(snapshot, offset);
  const found = symbolAt(index, offset);
  if (!found) return null;
  const { detail, doc } = found.symbol;
  const assumption =
    assumed.length > 0 && `This template has no use yet. Shown for \`${assumed.map(standIn).join(", ")}\`.`;
  const value = [`\`\`\`nk\n${detail}\n\`\`\``, doc, assumption].filter(Boolean).join("\n\n");
  return { contents: { kind: MarkupKind.Markdown, value }, range: toRange(found.span) };
}

export function definitionAt(snapshot: Snapshot, offset: number, workspace: Workspace): Location | null {
  const { index, assumed } = surroundingsOf(snapshot, offset);
  const symbol = symbolAt(index, offset)?.symbol;
  const definition = assumed.find(({ name }) => name.text === symbol?.name)?.name.span ?? symbol?.definition;
  return (definition && toLocation(definition, workspace)) ?? null;
}
