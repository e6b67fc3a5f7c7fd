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

/**
 * `amount`, but 0 in place of a NaN where `witness` is 0. An amount that is not NaN is left alone even there, since an
 * outer derivative needs its slope.
 */
export function zeroWhere(build: Builder, witness: Operand, amount: Operand): Operand {
  if (witness === amount || witness.kind === "literal") return amount;
  const isLost = build.compute("and", build.compute("isNaN", amount), build.compute("equal", witness, 0));
  return build.compute("select", isLost, 0, amount);
}

export function isNumber(operand: Operand, value: number): boolean {
  return operand.kind === "literal" && operand.value === value;
}

/** What `operand` is the negation of, if it is one. */
function negated(build: Builder, operand: Operand): Operand | undefined {
  return match(build.definitions, operand, "negate")?.[0];
}
