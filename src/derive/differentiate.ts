/**
 * Builds the derivative of an IR function, choosing the mode that costs less.
 *
 * Forward mode carries a slope for each input, and needs no memory for it. Reverse mode takes one pass for each result,
 * however many inputs there are, but may need a tape.
 */
import type { IrBuffer, IrFunction, Value } from "../ir/ir.ts";
import { inlineFunction } from "../ir/inline.ts";
import type { Callees } from "./callees.ts";
import { forwardMode } from "./forward.ts";
import { reverseMode } from "./reverse/reverse.ts";

/** The parameters of a function that it is differentiated by, in their order. Its others are constants. */
export interface Inputs {
  readonly scalars: readonly Value[];
  /** Only a function with one result may have these. */
  readonly buffers: readonly IrBuffer[];
}

/** With no more inputs than this, forward mode is about as quick as a tape, and cannot run out of memory. */
const FEW_INPUTS = 4;

/**
 * The derivative gives the results of `fn`, and then for each scalar input in turn the slope of each result. For each
 * input that is a buffer it takes one more, and adds the slopes to what that holds.
 */
export function differentiate(fn: IrFunction, { scalars, buffers }: Inputs, callees: Callees): IrFunction {
  const { straighten } = callees;
  const plain = straighten(fn);
  if (plain.results.length === 1 && (buffers.length > 0 || scalars.length > 1)) {
    const gradient = reverseMode(plain, [...scalars, ...buffers], callees);
    if (!gradient.hasTape || buffers.length > 0 || scalars.length > FEW_INPUTS) return straighten(gradient.fn);
  } else if (plain.results.length < scalars.length && isPlainArithmetic(plain)) {
    return straighten(rowByRow(plain, scalars, callees));
  }
  return straighten(forwardMode(plain, scalars, callees));
}

/** Whether two copies of it come to one, once they are tidied. */
function isPlainArithmetic({ body }: IrFunction): boolean {
  return body.every(({ kind }) => kind === "compute" || kind === "load" || kind === "check");
}

function rowByRow(fn: IrFunction, scalars: readonly Value[], callees: Callees): IrFunction {
  const rows = fn.results.map((result) => {
    const gradient = reverseMode({ ...fn, results: [result] }, scalars, callees).fn;
    return inlineFunction(gradient, fn.parameters, fn.bufferParameters, []);
  });
  const results = [0, ...scalars.map((_, input) => input + 1)].flatMap((at) => rows.map((row) => row.results[at]));
  return { ...fn, body: rows.flatMap((row) => row.body), results };
}
