/** Clears up after a pass, which is then free to leave copies, literal tests and dead code behind. */
import type { IrFunction } from "../../ir/ir.ts";
import { simplify } from "./simplify.ts";
import { sweep } from "./sweep.ts";

export function tidy(fn: IrFunction): IrFunction {
  return sweep(simplify(fn));
}

export function applyAndTidy(fn: IrFunction, pass: (fn: IrFunction) => IrFunction): IrFunction {
  const changed = pass(fn);
  return changed === fn ? fn : tidy(changed);
}
