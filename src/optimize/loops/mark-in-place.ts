/**
 * Records which inputs of an export may be the very same array as an output, so that the boundary need not copy them.
 *
 *     for (i of 0..n) out[i] = 2 * xs[i]       in place
 *     for (i of 1..n) out[i] = xs[i - 1]       not: a store would reach a later load
 *     for (i of 1..n) out[i - 1] = xs[i]       not: the iterations could then run only in order
 */
import { testDependences } from "../../analysis/dependence/dependence.ts";
import type { Site } from "../../analysis/dependence/sites.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import type { IrFunction } from "../../ir/ir.ts";
import { buffersOf, someStatement } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

/** Past this many pairs of a load and a store, the input is copied. */
const MOST_PAIRS = 2 ** 16;

export function markInPlace(fn: IrFunction, { isExport }: PassContext): IrFunction {
  // Two buffers of bytes may lay different types over them.
  const inputs = fn.bufferParameters.filter(({ role, hasViews }) => role === "input" && !hasViews);
  const outputs = [...fn.bufferParameters.filter(({ role }) => role === "mutable"), ...fn.bufferResults];
  const candidates = inputs.flatMap((input) =>
    outputs
      .filter(({ scalar, grows, hasViews }) => scalar === input.scalar && !grows && !hasViews)
      .map((output) => [input, output] as const),
  );
  if (!isExport || candidates.length === 0) return fn;

  const test = testDependences(fn.body, { fn: { ...fn, inPlace: candidates }, definitions: definitionsIn(fn.body) });
  const conflict = (load: Site, store: Site): boolean =>
    !test.between(store, load).next().done || [...test.between(load, store)].some(({ carrier }) => carrier);

  const inPlace = candidates.filter(([input, output]) => {
    const loads = test.sites.filter(({ buffer }) => buffer === input);
    const stores = test.sites.filter(({ buffer, writes }) => buffer === output && writes);
    const isPassedOn = someStatement(
      fn.body,
      (statement) =>
        statement.kind === "call" && buffersOf(statement).some((buffer) => buffer === input || buffer === output),
    );
    if (isPassedOn || loads.length * stores.length > MOST_PAIRS) return false;
    return !loads.some((load) => stores.some((store) => conflict(load, store)));
  });
  return inPlace.length > 0 ? { ...fn, inPlace } : fn;
}
