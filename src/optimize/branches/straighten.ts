/** Gives a function its plainest branches and loops, for a stage that goes on to transform it. */
import type { IrFunction } from "../../ir/ir.ts";
import { applyAndTidy, tidy } from "../cleanup/tidy.ts";
import { countLoops } from "../loops/count-loops.ts";
import { removeExits } from "./remove-exits.ts";

export function straighten(fn: IrFunction): IrFunction {
  return [removeExits, countLoops].reduce(applyAndTidy, tidy(fn));
}
