/**
 * Text with the places where it may break, in the manner of Wadler's pretty printer. A group stands on one line if it
 * fits, and otherwise takes all its own breaks.
 */
import type { Span } from "../../../grammar/source.ts";

export type Document =
  /** It holds no line break. */
  | string
  | readonly Document[]
  /** `flat` is what it gives in a group that fits. Without one it always breaks, and so does every group around it. */
  | { readonly kind: "break"; readonly flat?: string }
  | { readonly kind: "indent"; readonly contents: Document }
  | { readonly kind: "group"; readonly contents: Document; readonly width: number }
  | { readonly kind: "ifBroken"; readonly broken: Document; readonly flat: string }
  /** `head` on one line and then `tail`, if that line fits up to the first break in `tail`. */
  | { readonly kind: "hug"; readonly head: Document; readonly tail: Document; readonly otherwise: Document }
  /** What follows came from this source, or from none. */
  | { readonly kind: "source"; readonly span: Span | undefined };

export const NEWLINE: Document = { kind: "break" };
export const SPACE_OR_BREAK: Document = { kind: "break", flat: " " };
const MAYBE_BREAK: Document = { kind: "break", flat: "" };

export function group(...contents: readonly Document[]): Document {
  return { kind: "group", contents, width: widthOf(contents) };
}

export function indent(...contents: readonly Document[]): Document {
  return { kind: "indent", contents };
}

export function ifBroken(broken: Document, flat = ""): Document {
  return { kind: "ifBroken", broken, flat };
}

export function from(span: Span | undefined): Document {
  return span ? { kind: "source", span } : "";
}

export function joined(items: readonly Document[], separator: Document): Document {
  return items.map((item, i) => (i === 0 ? item : [separator, item]));
}

/** As many items on each line as fit. */
export function filled(items: readonly Document[], separator: string): Document {
  return items.map((item, i) => (i === 0 ? item : [separator, group(SPACE_OR_BREAK, item)]));
}

/** On one line if that fits, and otherwise indented between the brackets, with `trailing` after the last item. */
export function bracketed(open: string, contents: Document, close: string, trailing = ""): Document {
  const padding = open === "{" ? SPACE_OR_BREAK : MAYBE_BREAK;
  return group(open, indent(padding, contents, ifBroken(trailing)), padding, close);
}

/** Its width on one line, which is infinite if it must break. */
export function widthOf(document: Document): number {
  if (typeof document === "string") return document.length;
  if (!("kind" in document)) {
    let width = 0;
    for (let i = 0; i < document.length && width < Infinity; i++) width += widthOf(document[i]);
    return width;
  }
  switch (document.kind) {
    case "break":
    case "ifBroken":
      return document.flat?.length ?? Infinity;
    case "indent":
      return widthOf(document.contents);
    case "group":
      return document.width;
    case "hug":
      return widthOf(document.otherwise);
    case "source":
      return 0;
  }
}
