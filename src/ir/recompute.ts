/**
 * Writes again the arithmetic that leads to an operand, in another place or from other values.
 *
 *     at = i * stride + k,  given i = last   →   last * stride + k
 */
import type { Builder } from "./builder.ts";
import { computeOf, type Definitions } from "./definitions.ts";
import type { Operand } from "./ir.ts";

export interface Inputs {
  /** What to put in place of some operands. */
  readonly given?: ReadonlyMap<Operand, Operand>;
  /** The operands that are in scope where the copy goes, and so are used as they are. */
  readonly isInScope?: (operand: Operand) => boolean;
}

/** Each step is written once, however many operands are asked for. What no `compute` defines is used as it is. */
export function recomputer(
  build: Builder,
  definitions: Definitions,
  { given, isInScope }: Inputs = {},
): (operand: Operand) => Operand {
  const copies = new Map(given);
  return function recompute(operand): Operand {
    const compute = copies.has(operand) || isInScope?.(operand) ? undefined : computeOf(definitions, operand);
    if (compute) copies.set(operand, build.repeat(compute, compute.operands.map(recompute)));
    return copies.get(operand) ?? operand;
  };
}
