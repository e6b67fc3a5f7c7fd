/** Makes a function as nearly straight-line code as it can, for a stage that goes on to transform it. */
import type { IrFunction } from "../ir/ir.ts";
import { countLoops } from "./count-loops.ts";
import { dissolveArrays } from "./dissolve-arrays.ts";
import { silentContext } from "./pass.ts";
import { removeExits } from "./remove-exits.ts";
import { tidy } from "./tidy.ts";
import { unrollLoops } from "./unroll.ts";

const GENEROUS = { trips: 256, weight: 4000 };

export function straighten(fn: IrFunction): IrFunction {
  const unroll = (rolled: IrFunction): IrFunction =>
    unrollLoops(rolled, silentContext(GENEROUS.weight), { folding: GENEROUS, other: GENEROUS });
  return [removeExits, countLoops, unroll, dissolveArrays].reduce((current, pass) => tidy(pass(current)), tidy(fn));
}
