/**
 * Comments, which the syntax tree does not hold. Each lies in the gap between two tokens, and is printed in that gap.
 *
 *     a, // ends a line       `endOfLine`
 *     // stands above         `leading`, as does a block comment just before `b`
 *     b, c)                   a block comment between `c` and `)` is `inline`
 */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";

const { hardline, join, literalline } = builders;

export interface Comment {
  readonly text: string;
  readonly newlinesBefore: number;
}

/** What lies between two tokens. */
export interface Gap {
  readonly comments: Comment[];
  /** Between the last comment, or the first token if there is none, and the second token. */
  newlines: number;
}

export interface PlacedComments {
  /** Printed right after the first token. */
  readonly inline: readonly Comment[];
  /** Printed at the end of the first token's line. */
  readonly endOfLine: readonly Comment[];
  /** Printed before the second token. */
  readonly leading: readonly Comment[];
  /** Whether a comment needs the second token to be on another line than the first. */
  readonly breaksLine: boolean;
}

const noComments: PlacedComments = { inline: [], endOfLine: [], leading: [], breaksLine: false };

/** `text` is only space and comments, and its lines end with LF. */
export function readGap(text: string): Gap {
  const gap: Gap = { comments: [], newlines: 0 };
  if (text === "" || text === " ") return gap;
  for (const [found] of text.matchAll(/\n|\/\/[^\n]*|\/\*[^]*?\*\//g)) {
    if (found !== "\n") gap.comments.push({ text: trimEnd(found), newlinesBefore: gap.newlines });
    gap.newlines = found === "\n" ? gap.newlines + 1 : 0;
  }
  return gap;
}

/** Makes `first` the gap that is left when the token between the two is taken out. */
export function joinGaps(first: Gap, second: Gap): void {
  for (const { text, newlinesBefore } of second.comments) {
    first.comments.push({ text, newlinesBefore: Math.max(first.newlines, newlinesBefore) });
    first.newlines = 0;
  }
  first.newlines = Math.max(first.newlines, second.newlines);
}

/** `before` and `after` are the kinds of the tokens around the gap. There is no `before` at the start of the file. */
export function placeComments(gap: Gap, before: string | undefined, after: string): PlacedComments {
  const { comments, newlines } = gap;
  if (comments.length === 0) return noComments;
  if (before === undefined) return { ...noComments, leading: comments };
  const firstBelow = comments.findIndex((comment) => comment.newlinesBefore > 0);
  const breaksLine = newlines > 0 || after === "EOF" || comments.slice(1).some((each) => each.newlinesBefore > 0);
  if (!breaksLine) {
    // A comment that starts a line stays with what follows it there, unless that would join it to a slash.
    const isInline = followsFirst(before, after) && (firstBelow < 0 || before === "/");
    return { ...noComments, [isInline ? "inline" : "leading"]: comments };
  }
  const endOfLine = firstBelow < 0 ? comments : comments.slice(0, firstBelow);
  return { inline: [], endOfLine, leading: comments.slice(endOfLine.length), breaksLine };
}

/** Whether a comment between two tokens of one line belongs to the first. */
function followsFirst(before: string, after: string): boolean {
  if (before === "{") return false;
  return /^[,;)\]}]$/.test(after) || (/^(?:Identifier|[)\]/])$/.test(before) && /^[.([:<>]$/.test(after));
}

export function isDocComment({ text }: Comment): boolean {
  return /^\/\/\/(?!\/)/.test(text);
}

/** Comments with the line breaks that they had between them. */
export function printComments(comments: readonly Comment[]): Doc {
  return comments.map((comment, index) => [index > 0 ? spacing(comment.newlinesBefore) : "", printComment(comment)]);
}

/** A space, a new line, or one blank line. */
export function spacing(newlines: number): Doc {
  return newlines === 0 ? " " : newlines === 1 ? hardline : [hardline, hardline];
}

/** Text whose lines keep their own indentation. */
export function verbatim(text: string): Doc {
  return join(literalline, text.split("\n"));
}

/** A block comment whose lines all start with a star moves with the code. Any other is left as it is. */
function printComment({ text }: Comment): Doc {
  const [first, ...rest] = text.split("\n");
  if (!rest.every((line) => /^[ \t]*\*/.test(line))) return verbatim(text);
  return join(hardline, [first, ...rest.map((line) => ` ${line.trimStart()}`)]);
}

function trimEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === " " || text[end - 1] === "\t") end--;
  return text.slice(0, end);
}
