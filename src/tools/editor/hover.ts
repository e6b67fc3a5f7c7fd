/** Hover and go to definition: two views of the name under the cursor. */
import { MarkupKind, type Hover } from "vscode-languageserver-types";
import type { Span } from "../../../grammar/source.ts";
import { symbolAt } from "../../check/symbols.ts";
import { markedUp } from "./markup.ts";
import { toRange } from "./positions.ts";
import type { Snapshot } from "./snapshot.ts";
import { standIn, surroundingsOf } from "./templates.ts";

export function hoverAt(snapshot: Snapshot, offset: number, kind: MarkupKind): Hover | null {
  const { index, assumed } = surroundingsOf(snapshot, offset);
  const found = symbolAt(index, offset);
  if (!found) return null;
  const { detail, doc } = found.symbol;
  const assumption =
    assumed.length > 0 && `This template has no use yet. Shown for \`${assumed.map(standIn).join(", ")}\`.`;
  const heading = kind === MarkupKind.Markdown ? `\`\`\`nk\n${detail}\n\`\`\`` : detail;
  const paragraphs = [doc, assumption].flatMap((text) => (text ? markedUp(text, kind).value : []));
  return { contents: { kind, value: [heading, ...paragraphs].join("\n\n") }, range: toRange(found.span) };
}

export function definitionAt(snapshot: Snapshot, offset: number): Span | undefined {
  const { index, assumed } = surroundingsOf(snapshot, offset);
  const symbol = symbolAt(index, offset)?.symbol;
  return assumed.find(({ name }) => name.text === symbol?.name)?.name.span ?? symbol?.definition;
}
