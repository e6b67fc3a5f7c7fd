/** Clears up after a pass, which is then free to leave copies, literal tests and dead code behind. */
import type { IrFunction } from "../ir/ir.ts";
import { simplify } from "./simplify.ts";
import { sweep } from "./sweep.ts";

export function tidy(fn: IrFunction): IrFunction {
  return sweep(simplify(fn));
}
