/** Chooses a document's line breaks, writes its lines with ts-morph's writer, and notes where each came from. */
import { CodeBlockWriter } from "ts-morph";
import type { Span } from "../../../grammar/source.ts";
import { widthOf, type Document } from "./document.ts";

/** The code from here to the next mark came from `span`, or from no source at all. Lines and columns count from 0. */
export interface Mark {
  readonly line: number;
  readonly column: number;
  readonly span: Span | undefined;
}

export interface Printed {
  readonly text: string;
  readonly marks: readonly Mark[];
}

export const COLUMNS = 120;
const INDENT = 2;
/** Lines nested deeper than this are indented no further, so that they keep room and the file's size stays linear. */
const DEEPEST = 30;

/** A document that waits its turn. In a `flat` one, no break is taken. */
interface Pending {
  readonly document: Document;
  readonly depth: number;
  readonly flat: boolean;
}

/** Takes the parts one at a time, so that a large module is never in memory as a document. */
export function layOut(parts: Iterable<Document>, columns = COLUMNS): Printed {
  const writer = new CodeBlockWriter({ indentNumberOfSpaces: INDENT });
  const marks: Mark[] = [];
  const stack: Pending[] = [];
  let [line, margin, text] = [0, 0, ""];
  let span: Span | undefined;
  /** A source map says nothing of a line that has no mark of its own. */
  let needsMark = false;

  function write(more: string): void {
    if (more === "") return;
    if (needsMark) marks.push({ line, column: margin + text.length, span });
    needsMark = false;
    text += more;
  }

  function breakLine(depth: number): void {
    // The writer would indent a blank line too.
    if (text === "") writer.setIndentationLevel(0);
    writer.write(text).newLine().setIndentationLevel(depth);
    [line, margin, text] = [line + 1, depth * INDENT, ""];
    needsMark ||= span !== undefined;
  }

  /** Whether this much more fits, with all that must follow it on the same line. */
  function fits(width: number, next: Document = ""): boolean {
    const room = { left: columns - margin - text.length - width };
    let ended = measureToBreak(next, room);
    for (let i = stack.length - 1; i >= 0 && !ended; i--) ended = measureToBreak(stack[i].document, room);
    return room.left >= 0;
  }

  function place({ document, depth, flat }: Pending): void {
    if (typeof document === "string") {
      write(document);
    } else if (!("kind" in document)) {
      for (let i = document.length - 1; i >= 0; i--) stack.push({ document: document[i], depth, flat });
    } else if (document.kind === "break") {
      if (flat) write(document.flat!);
      else breakLine(depth);
    } else if (document.kind === "ifBroken") {
      stack.push({ document: flat ? document.flat : document.broken, depth, flat });
    } else if (document.kind === "indent") {
      stack.push({ document: document.contents, depth: Math.min(depth + 1, DEEPEST), flat });
    } else if (document.kind === "group") {
      stack.push({ document: document.contents, depth, flat: flat || fits(document.width) });
    } else if (document.kind === "hug") {
      const { head, tail, otherwise } = document;
      if (flat || !fits(widthOf(head), tail)) stack.push({ document: otherwise, depth, flat });
      else stack.push({ document: tail, depth, flat }, { document: head, depth, flat: true });
    } else if (document.span !== span) {
      span = document.span;
      needsMark = true;
    }
  }

  for (const document of parts) {
    for (let next: Pending | undefined = { document, depth: 0, flat: false }; next; next = stack.pop()) place(next);
  }
  return { text: writer.write(text).toString(), marks };
}

/** Takes the text before a document's first break out of `room`. Tells whether there is no need to look further. */
function measureToBreak(document: Document, room: { left: number }): boolean {
  if (typeof document === "string") return (room.left -= document.length) < 0;
  if (!("kind" in document)) return document.some((part) => measureToBreak(part, room));
  switch (document.kind) {
    case "break":
      return true;
    case "indent":
    case "group":
      return measureToBreak(document.contents, room);
    case "ifBroken":
      return measureToBreak(document.broken, room);
    case "hug":
      return measureToBreak(document.otherwise, room);
    case "source":
      return false;
  }
}
