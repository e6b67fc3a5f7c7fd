/** Doc comments, which are Markdown, in the form that a client can show. */
import { MarkupKind, type MarkupContent } from "vscode-languageserver-types";

/** A client lists the formats that it takes, best first. One that lists none is sent plain text. */
export function preferredMarkup(formats: readonly string[] | undefined): MarkupKind {
  return formats?.find(MarkupKind.is) ?? MarkupKind.PlainText;
}

/** Plain text loses the marks around code and the addresses of links. */
export function markedUp(doc: string, kind: MarkupKind): MarkupContent {
  if (kind === MarkupKind.Markdown) return { kind, value: doc };
  const unfenced = doc.replace(/^```.*\n?/gm, "");
  return { kind, value: unfenced.replace(/`([^`]+)`|\[([^\]]+)\]\([^)\s]+\)/g, "$1$2").trimEnd() };
}

/** For the fields that take a bare string as plain text. */
export function documentation(doc: string | undefined, kind: MarkupKind): MarkupContent | string | undefined {
  if (doc === undefined) return undefined;
  return kind === MarkupKind.Markdown ? markedUp(doc, kind) : markedUp(doc, kind).value;
}
