/** The functions that one which is differentiated may call. */
import { derivativeProblems } from "../diagnostics/catalogue/derivatives.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import type { IrFunction, StatementOf } from "../ir/ir.ts";

/** Gives a function its plainest branches and loops. */
export type Straighten = (fn: IrFunction) => IrFunction;

export interface Callees {
  /** By name. They gain the derivatives of those that are called. */
  readonly functions: Map<string, IrFunction>;
  readonly straighten: Straighten;
}

export type Call = StatementOf<"call">;

/** A callee is missing only while it is still being built, and so holds the derivative that needs it. */
export function calleeOf({ functions }: Callees, call: Call): IrFunction {
  const callee = functions.get(call.callee);
  if (!callee) throw new ProblemError({ entry: derivativeProblems.selfDerivative, span: call.span });
  return callee;
}
