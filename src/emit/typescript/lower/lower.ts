/**
 * Brings a function into the form that JavaScript has words for. These steps are not in `src/optimize/pipelines.ts`,
 * because what they give is not IR that a pass, the verifier or the interpreter could take: it calls the runtime, indexes
 * flat arrays, and jumps with `break`, `continue` and `return`.
 */
import type { IrFunction, Operand } from "../../../ir/ir.ts";
import { flattenAddresses } from "./addresses.ts";
import { throughByteViews } from "./byte-views.ts";
import { callHelpers } from "./helper-calls.ts";
import type { LoweredBody } from "./lowered.ts";
import { prune } from "./prune.ts";
import { structure } from "./structure.ts";

/** `results` are those of `fn`, less any that need not be handed over. */
export function lowerFunction(fn: IrFunction, results: readonly (Operand | undefined)[]): LoweredBody {
  const withViews = throughByteViews(fn);
  const withHelpers = callHelpers(withViews);
  const flat = flattenAddresses(withHelpers);
  const structured = structure({ ...fn, body: flat }, results);
  return prune(structured);
}
