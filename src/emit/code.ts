/** Lines of TypeScript that remember where they came from, and safe ways to write data into them. */
import type { Span } from "../../grammar/source.ts";
import type { Statement } from "./tree/nodes.ts";

/** A string is one line. Lists nest freely, and only `indented` adds depth. */
export type Code = string | Line | { readonly indented: Code } | { readonly tree: Statement } | readonly Code[];

export interface Line {
  /** A long one may run over several rows, which are indented for it. */
  readonly text: string;
  readonly span?: Span;
}

export interface PlacedLine extends Line {
  readonly depth: number;
}

let printTree: (statement: Statement) => PlacedLine[];

export function setTreePrinter(print: typeof printTree): void {
  printTree = print;
}

export function mapTreesIn(code: Code, change: (statement: Statement) => Statement[]): Code {
  if (typeof code === "string" || "text" in code) return code;
  if ("tree" in code) return change(code.tree).map((tree) => ({ tree }));
  if ("indented" in code) return { indented: mapTreesIn(code.indented, change) };
  return code.map((part) => mapTreesIn(part, change));
}

export function line(text: string, span?: Span): Line {
  return { text, span };
}

/** `head { body }`, on lines of their own. */
export function block(head: string, body: Code, span?: Span): Code {
  return [line(head ? `${head} {` : "{", span), { indented: body }, "}"];
}

/** Like `block`, but a short body of one simple statement shares the head's line. */
export function guarded(head: string, body: Code, span?: Span): Code {
  const only = soleLine(body);
  const fits = only && head.length + only.text.length < 110 && !/^(const|let|if|for|while) /.test(only.text);
  return fits ? line(`${head} ${only.text}`, only.span ?? span) : block(head, body, span);
}

export function linesOf(code: Code, depth = 0, lines: PlacedLine[] = []): PlacedLine[] {
  if (typeof code === "string") lines.push({ text: code, depth });
  else if ("text" in code) {
    for (const [i, text] of code.text.split("\n").entries()) {
      lines.push({ text, span: code.span, depth: i > 0 ? depth + 2 : depth });
    }
  } else if ("tree" in code) {
    for (const row of printTree(code.tree)) lines.push({ ...row, depth });
  } else if ("indented" in code) linesOf(code.indented, depth + 1, lines);
  else for (const part of code) linesOf(part, depth, lines);
  return lines;
}

function soleLine(code: Code): Line | undefined {
  if (typeof code === "string") return { text: code };
  if ("text" in code) return code;
  if ("indented" in code || "tree" in code) return undefined;
  let found: Line | undefined;
  for (const part of code) {
    if (isEmpty(part)) continue;
    if (found) return undefined;
    found = soleLine(part);
    if (!found) return undefined;
  }
  return found;
}

export function isEmpty(code: Code): boolean {
  return Array.isArray(code) && code.every(isEmpty);
}

/** Whether the words of `name` stand together in `text`, and not as parts of longer ones. */
export function mentions(text: string, name: string): boolean {
  const words = (code: string): string => ` ${code.replace(/[^\p{ID_Continue}$]+/gu, " ").trim()} `;
  return text.includes(name) && words(text).includes(words(name));
}

export function linesMentioning(code: Code, name: string): number {
  return linesOf(code).filter(({ text }) => mentions(text, name)).length;
}

/** A function's body, less a bare `return` at its very end. */
export function withoutLastReturn(body: Code): Code {
  if (!Array.isArray(body)) return soleLine(body)?.text === "return;" ? [] : body;
  const parts: readonly Code[] = body;
  const last = parts.findLastIndex((part) => !isEmpty(part));
  return last < 0 ? [] : parts.with(last, withoutLastReturn(parts[last]));
}

/** `open a, b, c close` on one line if that is short, and otherwise filled into indented lines. */
export function listed(open: string, items: readonly string[], close: string, span?: Span): Code {
  const padding = open.endsWith("{") ? " " : "";
  const whole = `${open}${padding}${items.join(", ")}${padding}${close}`;
  if (whole.length <= 110) return line(whole, span);
  return [line(open, span), { indented: filledRows(items.map((item) => `${item},`)) }, close];
}

/** The pieces with spaces between them, on as few lines as they fit on. */
export function filledRows(pieces: readonly string[]): string[] {
  const rows: string[] = [];
  for (const piece of pieces) {
    if (rows.length > 0 && rows[rows.length - 1].length + piece.length <= 110) rows[rows.length - 1] += ` ${piece}`;
    else rows.push(piece);
  }
  return rows;
}

/** A string literal that stays one inside a `<script>`, and that no tool mistakes for a source map comment. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]|<(?=[/!])|(?<=source(?:Mapping)?URL)=/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The lines of a text, with all that could end a comment or instruct a tool made harmless. */
export function commentLines(text: string): string[] {
  return text
    .replace(/\*\//g, "*\\/")
    .replace(/<(?=[/!])/g, "<\\")
    .replace(/[@#](?=ts-|jsx|__[A-Z_]+__|\s*source(?:Mapping)?URL)/g, "$&\\")
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((row) => row.replace(/(?!\t)\p{Cc}/gu, " ").trimEnd());
}

export function docComment(text: string | undefined): string[] {
  if (!text?.trim()) return [];
  const rows = commentLines(text.trim());
  return rows.length === 1 ? [`/** ${rows[0]} */`] : ["/**", ...rows.map((row) => ` * ${row}`.trimEnd()), " */"];
}

/** The shortest text that gives exactly this number, -0 included. */
export function numberText(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
}

/** `target.name`, or `target["name"]` where that is not an identifier everywhere. */
export function member(target: string, name: string): string {
  return isIdentifier(name) ? `${target}.${name}` : `${target}[${quote(name)}]`;
}

/** A key in an object literal. Written plainly, `__proto__` would set the prototype. */
export function propertyKey(name: string): string {
  if (name === "__proto__") return `[${quote(name)}]`;
  return isIdentifier(name) ? name : quote(name);
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}
