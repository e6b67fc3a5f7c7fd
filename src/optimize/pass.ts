/** What a pass is, and what it is given. */
import type { Problem } from "../diagnostics/problem.ts";
import type { IrFunction } from "../ir/ir.ts";
import type { Report } from "../report.ts";

/** Returns `fn` itself if it has nothing to do. */
export type Pass = (fn: IrFunction, context: PassContext) => IrFunction;

export interface PassContext {
  readonly report: Report;
  readonly problems: Problem[];
  readonly budget: Budget;
}

/** How much one function may still grow. Every pass that duplicates code draws on it. */
export interface Budget {
  /** Takes `weight` out of the budget, unless there is not that much left. */
  spend(weight: number): boolean;
}

export function createBudget(total: number): Budget {
  let left = total;
  return {
    spend(weight) {
      if (weight > left) return false;
      left -= weight;
      return true;
    },
  };
}
