/**
 * Groups a run of operands and binary operators by precedence. The rules read the run in a loop, so that a long chain
 * costs no stack, and a level of nesting costs two rules and not one for each level of precedence.
 */
import type { BinaryOperator, Expression } from "./syntax.ts";
import { precedenceLevels } from "./tokens.ts";

const ranks = new Map(precedenceLevels.flatMap((level, rank) => level.map((symbol) => [symbol, rank])));

/** Higher binds tighter. Anything that `precedenceLevels` lacks is -1. */
export function rankOf(operator: string): number {
  return ranks.get(operator) ?? -1;
}

export class OperatorChain {
  /** The left operands that wait for their right sides, from the loosest operator to the tightest. */
  private readonly pending: { readonly left: Expression; readonly operator: BinaryOperator }[] = [];
  /** The arms of `a ? b : c ? d : …` so far. */
  private readonly arms: { readonly condition: Expression; readonly then: Expression }[] = [];

  addOperator(before: Expression, operator: string): void {
    this.pending.push({ left: this.group(before, rankOf(operator)), operator: operator as BinaryOperator });
  }

  /** `? then :`, whose condition is all that was added since the last arm. */
  addArm(before: Expression, then: Expression): void {
    this.arms.push({ condition: this.group(before, 0), then });
  }

  end(last: Expression): Expression {
    return this.arms.reduceRight<Expression>(
      (otherwise, arm) => ({ kind: "conditional", ...arm, otherwise, span: between(arm.condition, otherwise) }),
      this.group(last, 0),
    );
  }

  /** Gives `operand` to the waiting operators that bind at least as tightly as `rank`. */
  private group(operand: Expression, rank: number): Expression {
    let right = operand;
    for (let top = this.pending.at(-1); top && rankOf(top.operator) >= rank; top = this.pending.at(-1)) {
      this.pending.pop();
      right = { kind: "binary", operator: top.operator, left: top.left, right, span: between(top.left, right) };
    }
    return right;
  }
}

function between(first: Expression, last: Expression): Expression["span"] {
  return { file: first.span.file, start: first.span.start, end: last.span.end };
}
