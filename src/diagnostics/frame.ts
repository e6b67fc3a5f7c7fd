/**
 * Draws the line of a span, with the span marked.
 *
 *     4 │ export fn square(x: f64): f64 = x ^ 2;
 *       │                                 ~~~~~
 */
import { lineStarts, positionAt, type Span } from "../../grammar/source.ts";

/** A longer line is cut down to a window around the span. */
const longestLine = 140;
const contextBefore = 50;
const tabWidth = 4;

export function frameOf({ file, start, end }: Span): string {
  const { line } = positionAt(file, start);
  const starts = lineStarts(file);
  const lineStart = starts[line - 1];
  let lineEnd = starts[line] ?? file.text.length;
  while (lineEnd > lineStart && /[\r\n]/.test(file.text[lineEnd - 1])) lineEnd--;

  const boundary = (offset: number): number => (/[\uDC00-\uDFFF]/.test(file.text[offset] ?? "") ? offset - 1 : offset);
  const from = boundary(Math.max(lineStart, Math.min(start - contextBefore, lineEnd - longestLine)));
  const to = boundary(Math.min(lineEnd, from + longestLine));
  const shown = (upTo: number): string =>
    harmless(expandTabs((from > lineStart ? "…" : "") + file.text.slice(from, Math.min(upTo, to))));

  const indent = widthOf(shown(start));
  const marks = "~".repeat(Math.max(1, widthOf(shown(end)) - indent));
  const source = `${line} │ ${shown(to)}${to < lineEnd ? "…" : ""}`.trimEnd();
  return `${source}\n${" ".repeat(`${line}`.length)} │ ${" ".repeat(indent)}${marks}`;
}

/** Spells out the characters that could move a terminal's cursor, reorder its text, or not show at all. */
export function harmless(text: string): string {
  return text.replace(/\s*[\r\n]\s*|\t/g, " ").replace(/(?!\u200D)[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, (character) => {
    return `<U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}>`;
  });
}

function expandTabs(text: string): string {
  return text.split("\t").reduce((line, part) => line + " ".repeat(tabWidth - (widthOf(line) % tabWidth)) + part);
}

const doubleWidth =
  /[\u1100-\u115F\u2E80-\u303E\u3041-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF01-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}\p{Emoji_Presentation}]/u;
const zeroWidth = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** How many cells of a terminal the text takes. */
function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += zeroWidth.test(character) ? 0 : doubleWidth.test(character) ? 2 : 1;
  return width;
}
