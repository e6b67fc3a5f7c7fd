/**
 * What the files for each family of nodes print with. They walk the tree in the order of the source, and take each
 * token from here, with its comments. So no token or comment can be lost, and none needs a place in the tree.
 *
 *     case "optionalType":
 *       return [p.type(node.value), p.token("?")];
 *
 * Documents must therefore be made in the order in which they are written, and each only once.
 */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import { endOf } from "../../../grammar/repair.ts";
import { kindAt, scan, type Scan } from "../../../grammar/scan.ts";
import type { SourceFile, Span } from "../../../grammar/source.ts";
import type { Expression, Pattern, Statement, TypeNode } from "../../../grammar/syntax.ts";
import {
  isDocComment,
  joinGaps,
  placeComments,
  printComments,
  readGap,
  spacing,
  verbatim,
  type Gap,
  type PlacedComments,
} from "./comments.ts";
import type { FormatOptions } from "./options.ts";

const { breakParent, lineSuffix, lineSuffixBoundary, trim } = builders;

/** What is around an expression, where that changes its layout. */
export type Position =
  /** Alone in parentheses that break with it, as a condition is. */
  | "enclosed"
  /** On lines that are already indented for it. */
  | "indented"
  /** Before a suffix such as `.x`, or after a prefix. */
  | "operand"
  /** Beside a binary operator. */
  | "term"
  | "statement"
  | "other";

/** The families that hold each other, and so are reached through the printer. */
export interface Families {
  expression(p: Printer, node: Expression, position: Position): Doc;
  statement(p: Printer, node: Statement): Doc;
  type(p: Printer, node: TypeNode): Doc;
  pattern(p: Printer, node: Pattern): Doc;
}

export class Printer {
  readonly options: FormatOptions;
  private readonly families: Families;
  private readonly scan: Scan;
  private readonly indexByStart = new Map<number, number>();
  private readonly indexByEnd = new Map<number, number>();
  /** The index of the next token. */
  private index = 0;
  /** How many characters of the next token are printed: `>>` may close two lists. */
  private printedLength = 0;
  /** The gap before the next token, and what is left to print of it. */
  private gap: Gap;
  private placed: PlacedComments;
  /** The end of the last token's document, where the comments that follow it go. */
  private trailing?: { readonly after: string; readonly parts: Doc[] };

  /** `file` has no syntax error, and its lines end with LF. */
  constructor(file: SourceFile, options: FormatOptions, families: Families) {
    this.options = options;
    this.families = families;
    this.scan = scan(file, []);
    this.scan.tokens.forEach((token, index) => {
      this.indexByStart.set(token.startOffset, index);
      this.indexByEnd.set(endOf(token), index);
    });
    this.gap = this.gapBefore(0);
    this.placed = placeComments(this.gap, undefined, this.peek());
  }

  // Nodes. Each takes the comments before it first, so that they do not break the groups inside it.

  expression(node: Expression, position: Position = "other"): Doc {
    return this.ignorable(node.span, () => this.families.expression(this, node, position));
  }

  statement(node: Statement): Doc {
    return [this.leading(), this.families.statement(this, node)];
  }

  type(node: TypeNode): Doc {
    return [this.leading(), this.families.type(this, node)];
  }

  pattern(node: Pattern): Doc {
    return [this.leading(), this.families.pattern(this, node)];
  }

  /** Prints a node, or copies its text if it comes after `// prettier-ignore`. `closer` may follow its span. */
  ignorable(span: Span, print: () => Doc, closer?: string): Doc {
    const comment = this.placed.leading.at(-1)?.text ?? "";
    const leading = this.leading();
    let last = this.indexByEnd.get(span.end);
    if (last === undefined || !/^\/[/*]\s*prettier-ignore\s*(?:\*\/)?$/.test(comment)) return [leading, print()];
    if (kindAt(this.scan, last) !== closer && kindAt(this.scan, last + 1) === closer) last++;
    const text = this.scan.file.text.slice(this.offset, endOf(this.scan.tokens[last]));
    return [leading, verbatim(text), this.advancePast(last)];
  }

  // Looking at the source.

  /** The kind of the next token, or of one further on. */
  peek(ahead = 0): string {
    return kindAt(this.scan, this.index + ahead);
  }

  /** The text of the next token. */
  get image(): string {
    return this.scan.tokens[this.index]?.image ?? "";
  }

  /** Where the next token starts. */
  get offset(): number {
    return this.scan.tokens[this.index]?.startOffset ?? this.scan.file.text.length;
  }

  /** Whether the next token was on another line than the last. */
  get startsLine(): boolean {
    return this.gap.newlines > 0 || this.gap.comments.some((comment) => comment.newlinesBefore > 0);
  }

  /** Whether a blank line came before the next token and the comments above it. */
  get followsBlankLine(): boolean {
    return (this.placed.leading[0]?.newlinesBefore ?? this.gap.newlines) > 1;
  }

  /** Whether a comment forces the next token onto a new line. */
  get mustBreak(): boolean {
    return this.placed.breaksLine;
  }

  /** Whether there is a comment before the next token, or before one further on. */
  hasComments(ahead = 0): boolean {
    return (ahead === 0 ? this.gap : this.gapBefore(this.index + ahead)).comments.length > 0;
  }

  /** How many pairs of parentheses an expression is written in. Its span takes them in. */
  parenthesesOf({ span }: Expression): number {
    const [first, last] = [this.indexByStart.get(span.start) ?? -1, this.indexByEnd.get(span.end) ?? -1];
    let count = 0;
    while (kindAt(this.scan, first + count) === "(" && this.scan.partners[first + count] === last - count) count++;
    return count;
  }

  // Taking tokens.

  /** The next token, which must be `expected` if that is given, with its comments. */
  token(expected?: string): Doc {
    const rest = this.image.slice(this.printedLength);
    if (expected === ">" && rest.length > 1 && rest.startsWith(">")) {
      this.printedLength++;
      return [this.leading(), ">"];
    }
    if (expected !== undefined && rest !== expected) {
      throw new Error(`the formatter expected \`${expected}\` but found \`${rest}\` at offset ${this.offset}`);
    }
    return this.respelled(rest);
  }

  /** The next token, written as `text`. */
  respelled(text: Doc): Doc {
    return [this.leading(), text, this.advancePast(this.index)];
  }

  /** A comma, semicolon or operator. It stays on the line before it, so a comment that ended that line goes after it. */
  separator(expected: string): Doc {
    const { gap } = this;
    const endsLine = gap.comments.length > 0 && this.placed.endOfLine.length === gap.comments.length;
    if (!endsLine || gap.comments.some(isDocComment) || this.hasComments(1)) return this.token(expected);
    this.enter({ comments: [], newlines: 0 });
    const doc = this.token(expected);
    joinGaps(gap, this.gap);
    this.enter(gap);
    return doc;
  }

  /** Leaves out the next token if it is of this kind, and keeps the comments around it. */
  drop(kind: string): boolean {
    if (this.peek() !== kind) return false;
    joinGaps(this.gap, this.gapBefore(++this.index));
    this.enter(this.gap);
    return true;
  }

  /** Leaves out a semicolon that ends nothing, unless that would give a `///` comment to the declaration after it. */
  dropStraySemicolon(): boolean {
    return !this.gap.comments.some(isDocComment) && this.drop(";");
  }

  // Taking comments.

  /** The comments before the next token, which are then no longer part of it. */
  leading(): Doc {
    const { leading, breaksLine } = this.placed;
    if (leading.length === 0 && !breaksLine) return "";
    this.placed = { ...this.placed, leading: [], breaksLine: false };
    const comments = leading.length > 0 ? [printComments(leading), spacing(this.gap.newlines)] : "";
    return [breaksLine ? [lineSuffixBoundary, breakParent] : "", comments];
  }

  /** The comments before a closing bracket or the end of the file. A new line must come before and after them. */
  dangling(): Doc | undefined {
    const { leading } = this.placed;
    this.placed = { ...this.placed, leading: [] };
    return leading.length > 0 ? printComments(leading) : undefined;
  }

  /** Gives the document for the comments that follow the token at `index`. */
  private advancePast(index: number): Doc {
    this.trailing = { after: kindAt(this.scan, index), parts: [] };
    this.index = index + 1;
    this.printedLength = 0;
    this.enter(this.gapBefore(this.index));
    return this.trailing.parts;
  }

  /**
   * Makes `gap` the one before the next token. A line suffix waits for the next line break, and if the layout has none
   * before the next token, the boundary in `leading` makes one. So it is left even when it holds no comment.
   */
  private enter(gap: Gap): void {
    this.gap = gap;
    this.placed = placeComments(gap, this.trailing?.after, this.peek());
    if (!this.trailing) return;
    const { inline, endOfLine, breaksLine } = this.placed;
    const { after, parts } = this.trailing;
    parts.length = 0;
    if (inline.length > 0) parts.push(after === "(" || after === "[" ? "" : " ", printComments(inline));
    if (breaksLine) parts.push(lineSuffix(endOfLine.length > 0 ? [trim, " ", printComments(endOfLine)] : ""));
  }

  private gapBefore(index: number): Gap {
    const { file, tokens } = this.scan;
    if (index > tokens.length) return readGap("");
    return readGap(file.text.slice(index > 0 ? endOf(tokens[index - 1]) : 0, tokens[index]?.startOffset));
  }
}
