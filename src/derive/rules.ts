/** How a slope passes through one operation. Both modes read these rules. */
import type { Builder } from "../ir/builder.ts";
import type { Compute } from "../ir/definitions.ts";
import { literal, type IrType, type Operand } from "../ir/ir.ts";
import { fitTo, primitives, type PrimitiveName, type Term } from "../ir/primitives.ts";
import { isFloat } from "../typed/types.ts";
import { isNumber, multiply } from "./arithmetic.ts";

/** These give one of their operands, so they pass on its slope and no other's. */
const CHOICES: readonly PrimitiveName[] = ["select", "pick", "min", "max", "zeroWhere"];

/** These flatten out as their last operand overflows, so that their slope by it is 0 there. `pow` does by either. */
const LEVELLING: readonly PrimitiveName[] = [
  ...(["divide", "sqrt", "lengthRoot", "cbrt", "pow", "exp", "expm1", "log", "log2", "log10", "log1p"] as const),
  ...(["atan", "tanh", "asinh", "acosh"] as const),
];

/** Whether the result can have a slope. Tests, integers and steps such as `floor` are constants. */
export function passesSlopes({ operation, result }: Compute): boolean {
  const hasRule = primitives[operation].partials !== undefined || operation === "convert" || isChoice(operation);
  return hasRule && isFloat(result.type);
}

/** The slope of an integer is an `f64`, and always 0. */
export function slopeType({ type }: Operand): IrType {
  return isFloat(type) ? type : "f64";
}

export function slopeName({ name }: { readonly name?: string }): string {
  return name ? `${name}.slope` : "slope";
}

/** Whether a term can be 0 although the operand's own slope has overflowed, as in `1 / (1 + exp(-x))` at −750. */
export function levelsOff({ operation, operands }: Compute, position: number): boolean {
  return LEVELLING.includes(operation) && (operation === "pow" || position === operands.length - 1);
}

/**
 * A witness for `zeroWhere`, from `zero`, which is 0 where the operation has levelled off. A power is also flat at a
 * base of 0, which says nothing of the slope: `cbrt(x) ** 3` has slope 1 there. So there it is `otherwise`.
 */
export function overflowWitness(build: Builder, statement: Compute, zero: Operand, otherwise?: Operand): Operand {
  if (statement.operation !== "pow") return zero;
  const isFinite = build.all(statement.operands.map((operand) => build.compute("isFinite", operand)));
  return build.compute("select", isFinite, otherwise ?? 1, zero);
}

export function isChoice(operation: PrimitiveName): boolean {
  return CHOICES.includes(operation);
}

/** A choice other than `pick`, as a condition and two options. At a tie, `min` and `max` take their first operand. */
export function asSelect(build: Builder, { operation, operands }: Compute): readonly Operand[] {
  if (operation === "select") return operands;
  if (operation === "zeroWhere") {
    // An amount that is 0 as it should be still has its slope.
    const [witness, amount] = operands;
    const isLost = build.compute("and", build.compute("isNaN", amount), build.compute("equal", witness, 0));
    return [isLost, literal(amount.type, 0), amount];
  }
  return [build.apply(operation === "min" ? "lessOrEqual" : "greaterOrEqual", operands), ...operands];
}

/** The partial derivative by each operand, or undefined where it is zero. Those that go unused are swept later. */
export function partialsOf(build: Builder, { operation, operands, result }: Compute): (Operand | undefined)[] {
  const toOperand = (term: Term): Operand =>
    typeof term === "number" ? literal(result.type, fitTo(result.type, term)) : term;
  const make = (name: string, ...terms: Term[]): Operand => {
    const parts = terms.map(toOperand);
    return name === "multiply" ? multiply(build, parts[0], parts[1]) : build.apply(name as PrimitiveName, parts);
  };
  // The two halves of a square are one term, as they are by hand.
  const isSquare = operation === "multiply" && operands[0] === operands[1];
  const terms = isSquare
    ? [make("multiply", 2, operands[0]), null]
    : primitives[operation].partials!(make, operands, result);
  return terms.map((term) => {
    const partial = term === null ? undefined : toOperand(term);
    return partial && !isNumber(partial, 0) ? partial : undefined;
  });
}
