/** Makes a function as nearly straight-line code as it can, for a stage that goes on to transform it. */
import type { IrFunction } from "../ir/ir.ts";
import { tidy } from "./tidy.ts";

export function straighten(fn: IrFunction): IrFunction {
  return tidy(fn);
}
