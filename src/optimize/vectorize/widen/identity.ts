import { literal, type Literal } from "../../../ir/ir.ts";
import { fitTo, INTEGER_RANGES, isInteger } from "../../../ir/primitives.ts";
import type { Reduction } from "../../../analysis/reductions.ts";

/** The value that changes nothing when it is merged. */
export function identityOf({ variable: { type }, merge }: Reduction): Literal {
  const [lowest, highest] = isInteger(type) ? INTEGER_RANGES[type] : [-Infinity, Infinity];
  const identities = { add: -0, multiply: 1, min: highest, max: lowest, and: type === "bool" ? 1 : -1, or: 0, xor: 0 };
  return literal(type, fitTo(type, identities[merge]));
}
