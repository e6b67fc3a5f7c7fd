/** The passes that suit JavaScript engines only. They run just before a function is printed. */
import type { IrFunction } from "../ir/ir.ts";
import { carryNeighbours } from "./javascript/carry-neighbours.ts";
import { collapseGrids } from "./javascript/collapse-grids.ts";
import { interleaveIterations } from "./javascript/interleave.ts";
import { scheduleLoops } from "./javascript/schedule.ts";
import { unrollShortLoops } from "./javascript/unroll-short.ts";
import { applyAndTidy } from "./cleanup/tidy.ts";

const passes: readonly ((fn: IrFunction) => IrFunction)[] = [
  collapseGrids,
  interleaveIterations,
  carryNeighbours,
  unrollShortLoops,
  scheduleLoops,
];

export function tuneForJavaScript(fn: IrFunction): IrFunction {
  return passes.reduce(applyAndTidy, fn);
}
