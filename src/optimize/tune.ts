/** The passes that suit JavaScript engines only. They run just before a function is printed. */
import type { IrFunction } from "../ir/ir.ts";
import { carryNeighbours } from "./javascript/carry-neighbours.ts";
import { interleaveIterations } from "./javascript/interleave.ts";
import { unrollShortLoops } from "./javascript/unroll-short.ts";
import { tidy } from "./tidy.ts";

const passes: readonly ((fn: IrFunction) => IrFunction)[] = [interleaveIterations, carryNeighbours, unrollShortLoops];

export function tuneForJavaScript(fn: IrFunction): IrFunction {
  return passes.reduce((current, pass) => {
    const tuned = pass(current);
    return tuned === current ? current : tidy(tuned);
  }, fn);
}
