/** What a pass is, and what it is given. */
import type { Problem } from "../diagnostics/problem.ts";
import type { IrFunction } from "../ir/ir.ts";
import type { Report } from "../report.ts";
import type { Targets } from "../target/targets.ts";

/** Returns `fn` itself if it has nothing to do. */
export type Pass = (fn: IrFunction, context: PassContext) => IrFunction;

export interface Step {
  /** What `nkc inspect --stage` calls it. */
  readonly name: string;
  readonly pass: Pass;
  /** A function that a pass has changed is simplified and swept before the next, unless this is set. */
  readonly isTidy?: true;
}

/** Passes that run in turn until none of them finds more to do. */
export interface Repeated {
  readonly repeat: readonly Step[];
}

export type Pipeline = readonly (Step | Repeated)[];

export interface PassContext {
  readonly targets: Targets;
  readonly isExport: boolean;
  readonly report: Report;
  readonly problems: Problem[];
  readonly budget: Budget;
  /** A name that no function has, for one that the pass is about to add. */
  freshName(stem: string): string;
  /** Adds a function to the program. The later passes run on it too. */
  addFunction(fn: IrFunction): void;
}

/** How much one function may still grow. Every pass that duplicates code draws on it. */
export interface Budget {
  /** Takes `size` out of the budget, unless there is not that much left. */
  spend(size: number): boolean;
}

export function createBudget(total: number): Budget {
  let left = total;
  return {
    spend(size) {
      if (size > left) return false;
      left -= size;
      return true;
    },
  };
}
