/**
 * The Chevrotain parser that the files in `rules/` define their rules on, and its way of failing.
 *
 * A rule never throws. At an error the parser halts: it shows the rules only the end of the file, so they all return
 * what they have read so far, until one that knows where to go on calls `resume`. Unfinished code keeps its tree.
 *
 * Chevrotain learns the grammar by running each rule once with no input, when `SUBRULE`, `OR` and `OPTION` give dummies.
 * Code that looks inside such a result belongs in an `ACTION`, which that run skips.
 */
import {
  createTokenInstance,
  EmbeddedActionsParser,
  EOF,
  tokenMatcher,
  type ConsumeMethodOpts,
  type IToken,
  type ParserMethod,
  type TokenType,
} from "chevrotain";
import { explain, spanOf } from "./explain.ts";
import { BY_GATE, ForgivingLookahead } from "./lookahead.ts";
import { limits, type SyntaxProblem } from "./problems.ts";
import { kindAt, type Scan } from "./scan.ts";
import type { Span } from "./source.ts";
import type { Arm, Expression, Module, Name, Pattern, Statement, TypeNode } from "./syntax.ts";
import { token, vocabulary, type ContextualWord } from "./tokens.ts";

export type Rule<Result> = ParserMethod<[], Result>;

/** The rules that more than one file uses. */
export interface Rules {
  module: Rule<Module>;
  /** The statements of a block, with its braces. */
  statements: Rule<Statement[]>;
  expression: Rule<Expression>;
  /** An expression with no operator looser than `+`, so that `>` can end it. */
  size: Rule<Expression>;
  /** An expression with no operator as loose as `|`, which separates the cases of an arm. */
  caseValue: Rule<Expression>;
  /** The arms of a `match`, with their braces. */
  valueArms: Rule<Arm<Expression>[]>;
  statementArms: Rule<Arm<Statement>[]>;
  statement: Rule<Statement>;

  type: Rule<TypeNode>;
  /** A name with any generic arguments. */
  namedType: Rule<TypeNode>;
  pattern: Rule<Pattern>;
  name: Rule<Name>;
  /** `name: Type`, as a parameter or a field. */
  typedName: Rule<{ name: Name; type: TypeNode }>;
}

/** A list in brackets that `enclosed` stepped over, and what is needed to read it later. */
interface Postponed {
  readonly rule: Rule<unknown[]>;
  readonly items: unknown[];
  readonly open: number;
  readonly depth: number;
  readonly declarationStart: number;
}

/** How many lists in brackets are read one inside another before the next is postponed. */
const LISTS_ON_STACK = 24;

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
  declare public ACTION: EmbeddedActionsParser["ACTION"];
  declare public SUBRULE: EmbeddedActionsParser["SUBRULE"];
  declare public SUBRULE1: EmbeddedActionsParser["SUBRULE1"];
  declare public SUBRULE2: EmbeddedActionsParser["SUBRULE2"];
  declare public OPTION: EmbeddedActionsParser["OPTION"];
  declare public OPTION1: EmbeddedActionsParser["OPTION1"];
  declare public OR: EmbeddedActionsParser["OR"];
  declare public OR1: EmbeddedActionsParser["OR1"];
  declare public OR2: EmbeddedActionsParser["OR2"];
  declare public MANY: EmbeddedActionsParser["MANY"];
  declare public MANY1: EmbeddedActionsParser["MANY1"];

  readonly rules = {} as Rules;
  scan = nothing;
  /** The index of the next token. */
  index = 0;
  halted = false;
  /** The index of the token at which the parser last halted. */
  lastStuck = -1;
  /** In an arm of a `match`: the indices of its `=>`, which begins no lambda, and of its comma, which serves for a `;`. */
  arm = { arrow: -1, end: -1 };
  private problems: SyntaxProblem[] = [];
  private depth = 0;
  private openLists = 0;
  private postponed: Postponed[] = [];
  /** Where the declaration in hand starts in the text. */
  declarationStart = 0;
  /** The starts of the declarations that have lost something to an error. */
  private damagedStarts = new Set<number>();

  /** Validating the grammar would slow every start, so a test does it. */
  constructor(ruleSets: readonly ((parser: Parser) => Partial<Rules>)[], { validate = false } = {}) {
    super(vocabulary, { lookaheadStrategy: new ForgivingLookahead(), maxLookahead: 1, skipValidations: !validate });
    for (const define of ruleSets) Object.assign(this.rules, define(this));
    this.performSelfAnalysis();
  }

  read(scan: Scan, problems: SyntaxProblem[]): Module {
    Object.assign(this, { scan, problems, arm: { arrow: -1, end: -1 } });
    try {
      const module = this.readRange(this.rules.module, 0, scan.tokens.length, 0);
      // Reading one list may postpone more, which this loop then reaches.
      for (const { rule, items, open, depth, declarationStart } of this.postponed) {
        this.declarationStart = declarationStart;
        for (const item of this.readRange(rule, open, scan.partners[open] + 1, depth)) items.push(item);
      }
      const declarations = module.declarations.map((declaration) =>
        this.damagedStarts.has(declaration.span.start) ? { ...declaration, damaged: true } : declaration,
      );
      return { ...module, declarations };
    } finally {
      Object.assign(this, { scan: nothing, problems: [], postponed: [], damagedStarts: new Set(), input: [] });
    }
  }

  private readRange<Result>(rule: Rule<Result>, start: number, end: number, depth: number): Result {
    this.input = this.scan.tokens.slice(start, end);
    Object.assign(this, { index: start, depth, openLists: 0, halted: false, lastStuck: -1 });
    return rule.call(this);
  }

  // Looking ahead, for gates.

  protected override LA(distance: number): IToken {
    return this.halted ? endOfFile : super.LA(distance);
  }

  protected override LA_FAST(distance: number): IToken {
    return this.LA(distance);
  }

  get next(): IToken {
    return this.LA(1);
  }

  /** The kind of the next token, or of one further on. */
  peek(ahead = 0): string {
    return this.LA(ahead + 1).tokenType.name;
  }

  /** Whether the next token is a name that is a keyword here. */
  atWord(word: ContextualWord): boolean {
    return this.peek() === "Identifier" && this.next.image === word;
  }

  /** Whether the next token is a `(` whose partner is followed by `=>`. */
  atArrowParameters(): boolean {
    const partner = this.peek() === "(" ? this.scan.partners[this.index] : -1;
    return partner >= 0 && kindAt(this.scan, partner + 1) === "=>" && partner + 1 !== this.arm.arrow;
  }

  /** Whether `match (…) {` comes next. Without the brace it is a call. */
  atMatch(): boolean {
    const partner = this.atWord("match") && this.peek(1) === "(" ? this.scan.partners[this.index + 1] : -1;
    return partner >= 0 && kindAt(this.scan, partner + 1) === "{";
  }

  /** From the token at `start` to the last one consumed. */
  spanFrom(start: number): Span {
    return spanOf(this.scan, start, this.index - 1);
  }

  // Reading, for rules.

  /** If the token is missing, halts and gives an empty one. `ERR_MSG` says what was expected: "a name". */
  override CONSUME(type: TokenType, options?: ConsumeMethodOpts): IToken {
    if (!tokenMatcher(this.next, type)) {
      this.fail(options?.ERR_MSG ?? `\`${type.name}\``);
      return endOfFile;
    }
    const found = super.CONSUME(type);
    this.index++;
    return found;
  }

  override CONSUME1(type: TokenType, options?: ConsumeMethodOpts): IToken {
    return this.CONSUME(type, options);
  }

  /** An `OPTION` that is entered whenever its gate is open, even at a token that cannot begin it. */
  OPTION_IF<Result>(GATE: () => boolean, DEF: () => Result): Result | undefined {
    return this.option(BY_GATE, { GATE, DEF });
  }

  /** A `MANY` that goes on while its gate is open, even at a token that cannot begin it. */
  MANY_WHILE(GATE: () => boolean, DEF: () => void): void {
    this.many(BY_GATE, { GATE: () => this.peek() !== "EOF" && GATE(), DEF });
  }

  /** Items with commas between them, and perhaps one after them, up to a `closer` that is left unread. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    let mayFollow = true;
    this.many(BY_GATE, {
      GATE: () => mayFollow && !this.halted && !this.peek().startsWith(closer),
      DEF: () => {
        items.push(item());
        mayFollow = this.option(BY_GATE + 1, () => this.CONSUME(token[","])) !== undefined;
      },
    });
    return items;
  }

  /**
   * A `SUBRULE` that reads a list from a bracket to its partner. Each level of nesting takes up to 60 of Chevrotain's
   * stack frames, and 256 levels would not fit. So a deep list is stepped over, and filled once the stack has unwound.
   */
  enclosed<Item>(rule: Rule<Item[]>): Item[] {
    const { index: open, depth, declarationStart } = this;
    if (this.openLists >= LISTS_ON_STACK && !this.halted && this.scan.partners[open] > open) {
      const items: Item[] = [];
      this.postponed.push({ rule, items, open, depth, declarationStart });
      this.resume(this.scan.partners[open] + 1);
      return items;
    }
    this.openLists++;
    const items = this.SUBRULE(rule);
    this.openLists--;
    return items;
  }

  /** Reads something that lies one level deeper. */
  nested<Result>(read: () => Result): Result {
    this.deepen();
    const result = read();
    this.depth--;
    return result;
  }

  /** Counts one more level, as each link of `a.b[c].d` does, until `rise` takes it back. */
  deepen(): void {
    if (this.depth++ < limits.nesting) return;
    const isRepeat = this.damaged && this.problems.at(-1)?.kind === "nestedTooDeeply";
    if (isRepeat) this.lastStuck = this.index;
    this.halt({ kind: "nestedTooDeeply", span: spanOf(this.scan, this.index - 1), details: { limit: limits.nesting } });
  }

  rise(levels: number): void {
    this.depth -= levels;
  }

  // Failing, and going on.

  /** Errors from here on damage the declaration that starts at the next token. */
  beginDeclaration(): void {
    this.declarationStart = this.next.startOffset;
  }

  /** Whether the declaration in hand has lost something to an error. */
  get damaged(): boolean {
    return this.damagedStarts.has(this.declarationStart);
  }

  /** Reports a slip that the rule in hand can read past. */
  report(problem: SyntaxProblem): void {
    if (this.RECORDING_PHASE || this.halted || this.lastStuck === this.index) return;
    if (this.problems.length <= 2 * limits.problems) this.problems.push(problem);
  }

  /** Reports a slip that the rule can read past, but that leaves the meaning in doubt. */
  damage(problem: SyntaxProblem): void {
    this.report(problem);
    if (!this.RECORDING_PHASE) this.damagedStarts.add(this.declarationStart);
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

  /** Steps over a token that is no part of the language, and has been reported. */
  skip(): void {
    if (!this.halted) this.resume(this.index + 1);
  }

  /** Goes on from the token at `index`. Whatever is missing at the end of the file was lost to the same error. */
  resume(index: number): void {
    if (this.halted && index >= this.scan.tokens.length) this.lastStuck = index;
    this.halted = false;
    for (; this.index < index; this.index++) this.SKIP_TOKEN();
  }
}
