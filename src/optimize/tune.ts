/** The passes that suit JavaScript engines only. They run just before a function is printed. */
import type { IrFunction } from "../ir/ir.ts";
import { tidy } from "./tidy.ts";

const passes: readonly ((fn: IrFunction) => IrFunction)[] = [];

export function tuneForJavaScript(fn: IrFunction): IrFunction {
  return passes.reduce((current, pass) => {
    const tuned = pass(current);
    return tuned === current ? current : tidy(tuned);
  }, fn);
}
