/**
 * Builds the derivative of an IR function, choosing the mode that costs less.
 *
 * Reverse mode takes one pass for each result, but needs code that can be flattened to a straight line. Forward mode
 * carries a slope for each input, through anything.
 */
import type { IrFunction } from "../ir/ir.ts";
import { sizeOf } from "../ir/walk.ts";
import { straighten } from "../optimize/straighten.ts";
import { flatten } from "./flatten.ts";
import { forwardMode } from "./forward.ts";
import { reverseMode } from "./reverse.ts";

/**
 * The first `inputCount` parameters of `fn` are the point, and its other parameters and buffers are constants. The
 * derivative has the same parameters, and gives for each input in turn the slope of each result. Derivatives of
 * callees are added to `functions`.
 */
export function differentiate(fn: IrFunction, inputCount: number, functions: Map<string, IrFunction>): IrFunction {
  const plain = straighten(fn);
  // Writing loops out is worth it only while the code stays near the size that forward mode would give.
  const flat = fn.results.length < inputCount ? flatten(plain, 2 * inputCount * sizeOf(plain.body)) : undefined;
  return straighten(flat ? reverseMode(flat, inputCount) : forwardMode(plain, inputCount, functions));
}
