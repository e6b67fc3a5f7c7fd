/** Runs the passes, in order, over every function. */
import type { IrProgram } from "../ir/ir.ts";
import type { StageContext } from "../stage.ts";
import { tidy } from "./tidy.ts";

export function optimize(program: IrProgram, context: StageContext): IrProgram {
  const optimized = { ...program, functions: new Map([...program.functions].map(([name, fn]) => [name, tidy(fn)])) };
  context.observe?.("simplify", optimized);
  return optimized;
}
