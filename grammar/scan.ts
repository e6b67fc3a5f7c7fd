/** Turns text into tokens, with what no fixed lookahead can tell: which brackets pair, and whose docs are whose. */
import type { IToken } from "chevrotain";
import type { SyntaxProblem } from "./problems.ts";
import { endOf, repair } from "./repair.ts";
import type { SourceFile } from "./source.ts";
import { lexer } from "./tokens.ts";

export interface Scan {
  readonly file: SourceFile;
  readonly tokens: IToken[];
  /** For each bracket the index of its partner, or -1. */
  readonly partners: Int32Array;
  /** The `///` text before a token, by the token's index. */
  readonly docs: ReadonlyMap<number, string>;
}

export function scan(file: SourceFile, problems: SyntaxProblem[]): Scan {
  const lexed = lexer.tokenize(file.text);
  const tokens = repair(file, lexed.tokens, problems);
  return { file, tokens, partners: pairBrackets(tokens), docs: attachDocs(tokens, lexed.groups.docs) };
}

/** A token's right spelling if it is a symbol or reserved word, and otherwise the name of its type. */
export function kindAt({ tokens }: Scan, index: number): string {
  return tokens[index]?.tokenType.name ?? "EOF";
}

export function startsLine({ file, tokens }: Scan, index: number): boolean {
  if (index <= 0 || index >= tokens.length) return true;
  return /[\r\n]/.test(file.text.slice(endOf(tokens[index - 1]), tokens[index].startOffset));
}

/** How far a token that starts its line is indented. */
export function indentationAt({ file, tokens }: Scan, index: number): number {
  const start = tokens[index]?.startOffset ?? 0;
  let offset = start;
  while (offset > 0 && /[^\S\r\n]/.test(file.text[offset - 1])) offset--;
  return start - offset;
}

/** Braces outrank the other brackets, so one that is missing spoils no pair outside its block. */
function pairBrackets(tokens: readonly IToken[]): Int32Array {
  const partners = new Int32Array(tokens.length).fill(-1);
  const open: number[] = [];
  const innermost = (): string | undefined => tokens[open.at(-1) ?? -1]?.tokenType.name;
  tokens.forEach(({ tokenType: { name } }, index) => {
    if (name === "(" || name === "[" || name === "{") open.push(index);
    else if (name === "export") open.length = 0;
    else if (name === "}" || ((name === ")" || name === "]") && innermost() !== "{")) {
      while (name === "}" && open.length > 0 && innermost() !== "{") open.pop();
      const matches = ["()", "[]", "{}"].includes(innermost() + name);
      const first = open.pop() ?? -1;
      if (matches) [partners[first], partners[index]] = [index, first];
    }
  });
  return partners;
}

function attachDocs(tokens: readonly IToken[], comments: readonly IToken[]): Map<number, string> {
  const docs = new Map<number, string>();
  let next = 0;
  for (const comment of comments) {
    while (next < tokens.length && tokens[next].startOffset < comment.startOffset) next++;
    const line = comment.image.slice(3).replace(/^\s/, "").trimEnd();
    docs.set(next, docs.has(next) ? `${docs.get(next)}\n${line}` : line);
  }
  return docs;
}
