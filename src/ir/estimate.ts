/** Formulas of an export's arguments, by which a call chooses between its WebAssembly and its TypeScript body. */
import type { Value } from "./ir.ts";
import { evaluatePrimitive } from "./primitives.ts";

export const OPERATIONS = [
  ...["add", "subtract", "multiply", "divide", "min", "max", "select"],
  ...["equal", "notEqual", "less", "lessOrEqual", "greater", "greaterOrEqual"],
] as const;

/** A `Value` is a parameter. A test gives 0 or 1. */
export type Estimate =
  | number
  | Value
  | {
      readonly kind: "operation";
      readonly operation: (typeof OPERATIONS)[number];
      readonly operands: readonly Estimate[];
    };

type Operation = Extract<Estimate, { kind: "operation" }>;

export function make(operation: Operation["operation"], ...operands: Estimate[]): Estimate {
  const [a, b] = operands;
  if (typeof a === "number" && typeof b === "number" && operation === "max") return Math.max(a, b);
  return { kind: "operation", operation, operands };
}

/** Keeps a sum's constant last, where the next one can join it. */
export function add(a: Estimate, b: Estimate): Estimate {
  if (typeof a === "number") return typeof b === "number" ? a + b : add(b, a);
  if (b === 0) return a;
  const [rest, constant] = a.kind === "operation" && a.operation === "add" ? a.operands : [];
  if (typeof constant !== "number") return make("add", a, b);
  return typeof b === "number" ? add(rest, constant + b) : add(add(rest, b), constant);
}

export function subtract(a: Estimate, b: Estimate): Estimate {
  return typeof b === "number" ? add(a, -b) : make("subtract", a, b);
}

export function multiply(a: Estimate, b: Estimate): Estimate {
  if (typeof a === "number") return typeof b === "number" ? a * b : multiply(b, a);
  if (typeof b !== "number") return make("multiply", a, b);
  if (b === 0 || b === 1) return b && a;
  const [left, right] = a.kind === "operation" ? a.operands : [];
  if (a.kind === "operation" && a.operation === "add") return add(multiply(left, b), multiply(right, b));
  if (a.kind === "operation" && a.operation === "multiply") return multiply(left, multiply(right, b));
  return make("multiply", a, b);
}

export function termsIn(estimate: Estimate): number {
  if (typeof estimate === "number" || estimate.kind === "value") return 1;
  return estimate.operands.reduce<number>((total, operand) => total + termsIn(operand), 0);
}

export function evaluateEstimate(estimate: Estimate, argumentFor: (parameter: Value) => number): number {
  if (typeof estimate === "number") return estimate;
  if (estimate.kind === "value") return argumentFor(estimate);
  const operands = estimate.operands.map((operand) => evaluateEstimate(operand, argumentFor));
  return evaluatePrimitive(estimate.operation, operands, "f64", "f64");
}
