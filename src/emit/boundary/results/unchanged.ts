/** Finds the parts of `mut` parameters that need not be written back, and so need not be read or computed. */
import { FALSE, sameOperand, type IrExport, type IrFunction, type Shape, type Value } from "../../../ir/ir.ts";

/** The positions in `fn.results` that hold what came in, or that lie under an optional which ends up absent. */
export function unchangedResults(exported: IrExport, fn: IrFunction): ReadonlySet<number> {
  return new Set(exported.parameters.flatMap(({ input, output }) => (output ? unchangedIn(input, output, fn) : [])));
}

/**
 * Whether finishing an export evaluates at most one result, always, and before it writes anything. Only then may that
 * result hold a load or a call: a large array is copied back first, and an optional is written only if it is there.
 */
export function finishesInOneStep(exported: IrExport, fn: IrFunction): boolean {
  const takesSteps = (shape: Shape<Value>): boolean => {
    if (shape.kind === "tuple") return shape.parts.some(takesSteps);
    if (shape.kind === "tagged")
      return shape.payloads.some((payload) => payload.kind !== "memory" || takesSteps(payload));
    return shape.kind === "memory" && shape.extents.length === 0;
  };
  if (exported.parameters.some(({ input, output }) => output && takesSteps(input))) return false;
  return fn.results.length - unchangedResults(exported, fn).size <= 1 && fn.bufferResults.length === 0;
}

function unchangedIn(input: Shape<Value>, output: Shape<number>, fn: IrFunction): readonly number[] {
  if (input.kind === "scalar" && output.kind === "scalar") {
    // An `f32` was rounded as it was read, and every style must leave the same number behind.
    return fn.results[output.leaf] === input.leaf && input.leaf.type !== "f32" ? [output.leaf] : [];
  }
  if (input.kind === "tuple" && output.kind === "tuple") {
    return input.parts.flatMap((part, i) => unchangedIn(part, output.parts[i], fn));
  }
  if (input.kind === "tagged" && output.kind === "tagged") {
    const tag = fn.results[output.tag];
    if (tag === input.tag)
      return [output.tag, ...input.payloads.flatMap((payload, k) => unchangedIn(payload, output.payloads[k], fn))];
    return sameOperand(tag, FALSE) ? output.payloads.flatMap(leavesOf) : [];
  }
  return [];
}

export function leavesOf(shape: Shape<number>): readonly number[] {
  switch (shape.kind) {
    case "scalar":
      return [shape.leaf];
    case "tuple":
      return shape.parts.flatMap(leavesOf);
    case "tagged":
      return [shape.tag, ...shape.payloads.flatMap(leavesOf)];
    case "memory":
      return shape.extents;
  }
}
