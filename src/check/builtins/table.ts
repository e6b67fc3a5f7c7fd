/** Every name that is built into the checker. */
import { BUILT_IN_TYPES } from "../types/resolve-type.ts";
import { bitBuiltins } from "./bits.ts";
import type { Builtin } from "./builtin.ts";
import { constructorOf, matrixBuiltin } from "./constructors.ts";
import { derivativeBuiltins } from "./derivatives.ts";
import { listBuiltins } from "./lists.ts";
import { mathBuiltins } from "./math.ts";
import { orderBuiltins } from "./order.ts";
import { printBuiltin } from "./print.ts";
import { reductionBuiltins } from "./reductions.ts";
import { sequenceBuiltins } from "./sequences.ts";
import { totalBuiltins } from "./totals.ts";
import { viewBuiltins } from "./views.ts";

export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries({
    ...mathBuiltins,
    ...sequenceBuiltins,
    ...listBuiltins,
    ...viewBuiltins,
    ...reductionBuiltins,
    ...totalBuiltins,
    ...orderBuiltins,
    ...bitBuiltins,
    ...derivativeBuiltins,
  }),
  ["print", printBuiltin],
  ["matrix", matrixBuiltin],
  ...[...BUILT_IN_TYPES].map(([name, type]) => [name, constructorOf(type)] as const),
]);

export const BUILT_IN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["PI", Math.PI],
  ["TAU", 2 * Math.PI],
  ["E", Math.E],
  ["Infinity", Infinity],
  ["NaN", NaN],
]);
