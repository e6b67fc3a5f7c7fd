/** Sums and products of slopes. Negations move outwards, where they cancel or turn a sum into a difference. */
import type { Builder } from "../ir/builder.ts";
import { match } from "../ir/definitions.ts";
import type { Operand } from "../ir/ir.ts";

export function add(build: Builder, a: Operand, b: Operand): Operand {
  const [minusA, minusB] = [negated(build, a), negated(build, b)];
  return minusA && minusB ? build.compute("negate", add(build, minusA, minusB)) : build.compute("add", a, b);
}

export function multiply(build: Builder, a: Operand, b: Operand): Operand {
  const [minusA, minusB] = [negated(build, a), negated(build, b)];
  if (minusA) return build.compute("negate", multiply(build, minusA, b));
  return minusB ? build.compute("negate", multiply(build, a, minusB)) : build.compute("multiply", a, b);
}

/** `amount`, which is 0 wherever `witness` is, even if `0 * Infinity` has made it NaN on the way. */
export function zeroWhere(build: Builder, witness: Operand, amount: Operand): Operand {
  return witness === amount || witness.kind === "literal" ? amount : build.compute("zeroWhere", witness, amount);
}

export function isNumber(operand: Operand, value: number): boolean {
  return operand.kind === "literal" && operand.value === value;
}

/** What `operand` is the negation of, if it is one. */
function negated(build: Builder, operand: Operand): Operand | undefined {
  return match(build.definitions, operand, "negate")?.[0];
}
