/**
 * The Chevrotain parser that the files in `rules/` define their rules on, and its way of failing.
 *
 * A rule never throws. At an error the parser halts: it shows the rules only the end of the file, so they all return
 * what they have read so far, until one that knows where to go on calls `resume`. Unfinished code keeps its tree.
 */
import { createTokenInstance, EmbeddedActionsParser, EOF, type IToken, type TokenType } from "chevrotain";
import { explain, gapBefore, spanOf } from "./explain.ts";
import { limits, type SyntaxProblem } from "./problems.ts";
import { kindAt, startsLine, type Scan } from "./scan.ts";
import type { Span } from "./source.ts";
import type { Block, Expression, Module, Name, Statement, TypeNode } from "./syntax.ts";
import { Identifier, token, vocabulary, type ContextualWord } from "./tokens.ts";

/** The rules that more than one file uses. */
export interface Rules {
  module: () => Module;
  statement: () => Statement;
  block: () => Block;
  expression: () => Expression;
  /** An expression with no operator looser than `+`, so that `>` can end it. */
  size: () => Expression;
  type: () => TypeNode;
}

const endOfFile = createTokenInstance(EOF, "", NaN, NaN, NaN, NaN, NaN, NaN);
const nothing: Scan = {
  file: { path: "", name: "", text: "", library: false },
  tokens: [],
  partners: new Int32Array(),
  docs: new Map(),
};

export class Parser extends EmbeddedActionsParser {
  // Chevrotain keeps these for subclasses. The rules are functions in several files, so they are made public.
  declare public RULE: EmbeddedActionsParser["RULE"];
  declare public SUBRULE: EmbeddedActionsParser["SUBRULE"];
  declare public CONSUME: EmbeddedActionsParser["CONSUME"];
  declare public ACTION: EmbeddedActionsParser["ACTION"];
  declare public option: EmbeddedActionsParser["option"];
  declare public or: EmbeddedActionsParser["or"];
  declare public many: EmbeddedActionsParser["many"];
  /** Chevrotain's index of the last token consumed. */
  declare private currIdx: number;

  readonly rules = {} as Rules;
  scan = nothing;
  halted = false;
  /** Whether the declaration in hand has lost something to an error. */
  damaged = false;
  private problems: SyntaxProblem[] = [];
  private depth = 0;
  private lastStuck = -1;

  constructor(definitions: readonly ((parser: Parser) => Partial<Rules>)[]) {
    super(vocabulary, { maxLookahead: 1, skipValidations: true });
    for (const define of definitions) Object.assign(this.rules, define(this));
    this.performSelfAnalysis();
  }

  read(scan: Scan, problems: SyntaxProblem[]): Module {
    this.start(scan, problems);
    try {
      return this.rules.module.call(this);
    } finally {
      this.start(nothing, []);
    }
  }

  private start(scan: Scan, problems: SyntaxProblem[]): void {
    this.reset();
    Object.assign(this, { scan, problems, halted: false, damaged: false, depth: 0, lastStuck: -1 });
  }

  protected override LA(distance: number): IToken {
    return this.halted ? endOfFile : (this.scan.tokens[this.currIdx + distance] ?? endOfFile);
  }

  protected override LA_FAST(distance: number): IToken {
    return this.LA(distance);
  }

  /** The index of the next token. */
  get index(): number {
    return this.currIdx + 1;
  }

  /** The kind of the next token, or of one further on. */
  peek(ahead = 0): string {
    return this.halted ? "EOF" : kindAt(this.scan, this.index + ahead);
  }

  atWord(word: ContextualWord): boolean {
    return this.peek() === "Identifier" && this.LA(1).image === word;
  }

  /** Whether the next token is a `(` whose partner is followed by `=>`. */
  atArrowParameters(): boolean {
    const partner = this.peek() === "(" ? this.scan.partners[this.index] : -1;
    return partner >= 0 && kindAt(this.scan, partner + 1) === "=>";
  }

  /** From the token at `start` to the last one consumed. */
  spanFrom(start: number): Span {
    return spanOf(this.scan, start, this.currIdx);
  }

  /** Consumes the next token if it is of this kind. */
  accept(kind: string): boolean {
    if (this.peek() !== kind) return false;
    this.currIdx++;
    return true;
  }

  expect(type: TokenType, description = `\`${type.name}\``): IToken | undefined {
    if (this.RECORDING_PHASE || this.peek() === type.name) return this.CONSUME(type);
    this.fail(description);
    return undefined;
  }

  expectWord(word: ContextualWord): void {
    if (this.RECORDING_PHASE || this.atWord(word)) this.CONSUME(Identifier);
    else this.fail(`\`${word}\``);
  }

  name(): Name {
    const start = this.index;
    return { text: this.expect(Identifier, "a name")?.image ?? "", span: this.spanFrom(start) };
  }

  /** Items with commas between them, and perhaps one after them, up to a `closer` that is left unread. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (this.RECORDING_PHASE || !(this.halted || this.peek().startsWith(closer))) {
      items.push(item());
      if (!this.accept(",")) break;
    }
    return items;
  }

  /** Consumes the partner of the bracket at `open`. */
  close(open: number, closer: string, description = `\`${closer}\``): void {
    if (this.RECORDING_PHASE || this.peek() === closer) this.CONSUME(token[closer]);
    else if (this.halted) return;
    else if (this.scan.partners[open] >= 0 || !/^(?:[;{}]|EOF|[a-z]+)$/.test(this.peek())) this.fail(description);
    else this.haltUnclosed(() => open, closer);
  }

  /** Every block around an unclosed one fails at the same token, and only the first looks for its bracket. */
  haltUnclosed(findOpener: () => number, closer: string): void {
    if (this.lastStuck === this.index) this.halted = true;
    if (this.halted) return;
    const open = findOpener();
    this.halt({ kind: "unclosed", span: spanOf(this.scan, open), details: { open: kindAt(this.scan, open), closer } });
  }

  /** Closes the parentheses of a header. After an error inside them, the body that follows is still read. */
  closeHeader(open: number, description?: string): void {
    this.close(open, ")", description);
    if (!this.halted || kindAt(this.scan, open) !== "(" || this.lastStuck <= open) return;
    if (this.scan.partners[open] >= this.index) this.resume(this.scan.partners[open] + 1);
    else if (kindAt(this.scan, this.index) === "{") this.resume(this.index);
  }

  /** A semicolon that is missing at the end of a line or block is reported, and taken as read. */
  semicolon(): void {
    if (this.RECORDING_PHASE || this.peek() === ";") this.CONSUME(token[";"]);
    else if (
      this.peek() === "}" ||
      (startsLine(this.scan, this.index) && /^(?:[a-z@]|Identifier|EOF)/.test(this.peek()))
    ) {
      this.report({ kind: "missingSemicolon", span: gapBefore(this.scan, this.index) });
    } else this.fail("`;`");
  }

  /** Goes one level deeper. The result is for `leave`. */
  enter(): number {
    if (this.depth >= limits.nesting) {
      const span = spanOf(this.scan, this.currIdx);
      const isRepeat = this.damaged && this.problems.at(-1)?.kind === "nestedTooDeeply";
      if (isRepeat) this.lastStuck = this.index;
      this.halt({ kind: "nestedTooDeeply", span, details: { limit: limits.nesting } });
    }
    return this.depth++;
  }

  leave(depth: number): void {
    this.depth = depth;
  }

  /** Reports a slip that the rule in hand can read past. */
  report(problem: SyntaxProblem): void {
    if (this.RECORDING_PHASE || this.halted || this.lastStuck === this.index) return;
    if (this.problems.length <= 2 * limits.problems) this.problems.push(problem);
  }

  /** Reports a slip that the rule can read past, but that leaves the meaning in doubt. */
  damage(problem: SyntaxProblem): void {
    this.report(problem);
    this.damaged = true;
  }

  fail(expected: string): void {
    if (!this.RECORDING_PHASE && !this.halted) this.halt(explain(this.scan, this.index, expected));
  }

  halt(problem: SyntaxProblem): void {
    if (this.RECORDING_PHASE || this.halted) return;
    this.damage(problem);
    this.lastStuck = this.index;
    this.halted = true;
  }

  /** Goes on from the token at `index`. Whatever is missing at the end of the file was lost to the same error. */
  resume(index: number): void {
    if (this.halted && index >= this.scan.tokens.length) this.lastStuck = index;
    this.halted = false;
    this.currIdx = index - 1;
  }
}
