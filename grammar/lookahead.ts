/**
 * How the grammar chooses. It is Chevrotain's LL(1), with two conventions that leave each error to the rule that can
 * name it best: `f(,)` is reported by `operand` as "expected an expression", and not by the list around it.
 *
 * - An `OR` takes the first alternative that the next token and its gate both allow, and otherwise its last.
 * - An `OPTION` or `MANY` with the index `BY_GATE` is decided by its gate alone.
 */
import {
  getLookaheadPaths,
  LLkLookaheadStrategy,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IToken,
} from "chevrotain";

/** Past the indices 0 to 9 that `OPTION1` and its like use. */
export const BY_GATE = 10;

type Alternation = Parameters<ILookaheadStrategy["buildLookaheadForAlternation"]>[0];
type Optional = Parameters<ILookaheadStrategy["buildLookaheadForOptional"]>[0];
type Reader = BaseParser & { readonly next: IToken };

export class ForgivingLookahead extends LLkLookaheadStrategy {
  constructor() {
    super({ maxLookahead: 1 });
  }

  override buildLookaheadForAlternation({ rule, prodOccurrence: occurrence }: Alternation) {
    const firstTokens = getLookaheadPaths({ rule, occurrence, prodType: "Alternation", maxLookahead: 1 });
    const candidatesByToken: (number[] | undefined)[] = [];
    firstTokens.forEach((paths, alternative) => {
      for (const { tokenTypeIdx = 0, categoryMatches = [] } of paths.flat()) {
        for (const id of [tokenTypeIdx, ...categoryMatches]) (candidatesByToken[id] ??= []).push(alternative);
      }
    });
    return function (this: BaseParser, alternatives: IOrAlt<unknown>[] = []): number {
      for (const candidate of candidatesByToken[(this as Reader).next.tokenTypeIdx] ?? []) {
        if (alternatives[candidate].GATE?.() ?? true) return candidate;
      }
      return firstTokens.length - 1;
    };
  }

  override buildLookaheadForOptional(options: Optional): (this: BaseParser) => boolean {
    return options.prodOccurrence === BY_GATE ? () => true : super.buildLookaheadForOptional(options);
  }
}
