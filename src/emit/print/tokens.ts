/** Writes data as tokens. Whatever a user wrote stays text: it cannot end its string or comment, or instruct a tool. */
import type { Literal } from "../tree/nodes.ts";
import { COLUMNS } from "./layout.ts";
import { NEWLINE, type Document } from "./document.ts";

export function literalText({ value, hexadecimal }: Literal): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "number") return String(value);
  if (hexadecimal) return `0x${value.toString(16)}`;
  return Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
}

/** A string literal that stays one inside a `<script>`, and that no tool mistakes for a source map comment. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]|<(?=[/!])|(?<=source(?:Mapping)?URL)=/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The lines of a text, with all that could end a comment or instruct a tool made harmless. */
function commentLines(text: string): string[] {
  return text
    .replace(/\*\//g, "*\\/")
    .replace(/<(?=[/!])/g, "<\\")
    .replace(/[@#](?=ts-|jsx|__[A-Z_]+__|\s*source(?:Mapping)?URL)/g, "$&\\")
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((row) => row.replace(/(?!\t)\p{Cc}/gu, " ").trimEnd());
}

/** Leaves room for the marks of a comment, and for the indentation of a field. */
const LONGEST_DOC_LINE = COLUMNS - "  /**  */".length;

export function lineComment(text: string): Document {
  return commentLines(text).map((row, i) => [i > 0 ? NEWLINE : "", `// ${row}`.trimEnd()]);
}

/** It ends with a line break, unless there is nothing to say. */
export function docComment(text: string | undefined): Document {
  if (!text?.trim()) return "";
  const rows = commentLines(text.trim()).flatMap(wrapped);
  const lines = rows.length === 1 ? [`/** ${rows[0]} */`] : ["/**", ...rows.map((row) => ` * ${row}`.trimEnd()), " */"];
  return lines.map((line) => [line, NEWLINE]);
}

/** Breaks a long line of a comment at its spaces. */
function wrapped(row: string): string[] {
  if (row.length <= LONGEST_DOC_LINE) return [row];
  const rows: string[] = [];
  for (const word of row.split(" ")) {
    const fits = rows.length > 0 && rows.at(-1)!.length + 1 + word.length <= LONGEST_DOC_LINE;
    rows.push(fits ? `${rows.pop()} ${word}` : word);
  }
  return rows;
}

/** The name of a property where it is declared, or of an export. */
export function keyText(key: string): string {
  return isIdentifier(key) ? key : quote(key);
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}
