/**
 * Builds the derivative of an IR function, choosing the mode that costs less.
 *
 * Reverse mode takes one pass for each result, but needs code that can be flattened to a straight line. Forward mode
 * carries a slope for each input, through anything; if that makes too much code, it takes the inputs in turn.
 */
import { literal, type IrFunction } from "../ir/ir.ts";
import { countStatements } from "../ir/walk.ts";
import { flatten } from "./flatten.ts";
import { forwardMode, type Straighten } from "./forward.ts";
import { inputByInput } from "./input-by-input.ts";
import { reverseMode } from "./reverse.ts";

export type { Straighten };

/** With more inputs than this, slopes are carried side by side only while the code stays within the budget. */
const FEW_INPUTS = 8;
const FORWARD_BUDGET = 4000;

/**
 * The first `inputCount` parameters of `fn` are the point, and its other parameters and buffers are constants. The
 * derivative has the same parameters, and gives for each input in turn the slope of each result. Derivatives of
 * callees are added to `functions`.
 */
export function differentiate(
  fn: IrFunction,
  inputCount: number,
  functions: Map<string, IrFunction>,
  straighten: Straighten,
): IrFunction {
  const plain = straighten(fn);
  const size = countStatements(plain.body);
  // Writing loops out is worth it only while the code stays near the size that forward mode would give.
  const flat = fn.results.length < inputCount ? flatten(plain, 2 * inputCount * size) : undefined;
  if (flat) return straighten(reverseMode(flat, inputCount));
  const seeds = plain.parameters.slice(0, inputCount).map(({ type }, input) => ({ input, slope: literal(type, 1) }));
  const budget = inputCount <= FEW_INPUTS ? Infinity : FORWARD_BUDGET + FEW_INPUTS * size;
  const callees = { functions, straighten };
  return straighten(forwardMode(plain, seeds, callees, budget) ?? inputByInput(plain, inputCount, callees));
}
