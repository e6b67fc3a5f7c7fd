/** What to call a value that the user gave no name. A scope turns a hint such as `half.width` into an identifier. */
import type { IrBuffer, Operand, Value } from "../../ir/ir.ts";
import type { PrimitiveName } from "../../ir/primitives.ts";
import type { Scope } from "../names.ts";
import type { LoweredOf } from "./lower/lowered.ts";

type Compute = LoweredOf<"compute">;

const NOUNS: Partial<Record<PrimitiveName, string>> = {
  add: "sum",
  subtract: "difference",
  multiply: "product",
  divide: "ratio",
  negate: "negated",
  sqrt: "root",
  min: "least",
  max: "most",
  convert: "converted",
  roundToF32: "rounded",
  ...each(["select", "pick"], "choice"),
  ...each(["and", "or", "xor", "not", "shiftLeft", "shiftRight", "shiftRightLogical"], "bits"),
  ...each(["clampIndex", "wrapIndex", "mirrorIndex"], "index"),
  ...each(["toU8", "toI8"], "byte"),
  ...each(["toU16", "toI16"], "word"),
};

const RELATIONS: Partial<Record<PrimitiveName, string>> = {
  equal: "is",
  notEqual: "isNot",
  less: "below",
  lessOrEqual: "atMost",
  greater: "above",
  greaterOrEqual: "atLeast",
};

/** A longer name is not made part of another. */
const LONGEST_PART = 12;
const COUNTERS = ["i", "j", "k"];

/** `i + 1` is `i1`, `x * x` is `xSquared`, and `wind * dt` is `windDt`. An operand that has no identifier is `""`. */
export function computeHint(compute: Compute, operandNames: readonly string[]): string {
  const { operation, result, operands } = compute;
  const [a, b] = operandNames.map((name) => (name.length <= LONGEST_PART ? name : ""));
  const is = (at: number, value: number): boolean => operands[at]?.kind === "literal" && operands[at].value === value;
  if (result.type === "bool") return testHint(compute, operandNames);
  if (operation === "convert" && operands[0].kind === "value" && operands[0].name) return operands[0].name;
  if (a) {
    const offset = offsetOf(compute);
    if (offset) return offset > 0 ? `${a}${endsInDigit(a) ? "Plus" : ""}${offset}` : `${a}Less${-offset}`;
    if (operation === "multiply" && operands[0] === operands[1]) return `${a}.squared`;
    if (operation === "multiply" && b) return `${a}.${b}`;
    if (operation === "multiply" && is(1, 0.5)) return `half.${a}`;
    if (operation === "divide" && b) return `${a}.over.${b}`;
    if (["sin", "cos", "tan", "abs", "exp", "log", "floor"].includes(operation)) return `${operation}.${a}`;
  }
  if (b && operation === "divide" && is(0, 1)) return `inverse.${b}`;
  if (b && operation === "multiply" && is(0, 2)) return `twice.${b}`;
  return NOUNS[operation] ?? operation;
}

/** `n <= 0` is `nAtMost0`, and `a < b` is `aBelowB`. */
function testHint({ operation, operands: [, second] }: Compute, [a, b]: readonly string[]): string {
  if (a && operation === "inRange") return `${a}.inRange`;
  const isCount = second?.kind === "literal" && Number.isInteger(second.value) && second.value >= 0;
  const [relation, other] = [RELATIONS[operation], isCount ? String(second.value) : b];
  return a && relation && other ? `${a}.${relation}.${other}` : "holds";
}

/** `xs[i + 1]` is `xs1`. */
export function loadHint({ access }: LoweredOf<"load">, definitions: ReadonlyMap<Operand, Compute>): string {
  const [{ name }, index] = [access.buffer, access.indices[0]];
  const definition = definitions.get(index);
  const offset = index.kind === "literal" ? index.value : definition ? offsetOf(definition) : 0;
  return offset < 0 || endsInDigit(name) ? `${name}.item` : `${name}${offset}`;
}

/** `out` is taken by the caller's array. */
export function bufferHint({ name, role }: IrBuffer): string {
  return role === "result" && name.startsWith("out") ? `result${name.slice("out".length)}` : name;
}

/** An `i` inside another loop is `j`, and then `k`. */
export function counterHint({ name }: Value, scope: Scope): string {
  return name && name !== "i" ? name : (COUNTERS.find((counter) => scope.isFree(counter)) ?? "i");
}

/** The constant that an integer sum adds, or 0. */
function offsetOf({ operation, operands: [, b] }: Compute): number {
  if (b?.kind !== "literal" || b.type !== "i32") return 0;
  return operation === "add" ? b.value : operation === "subtract" ? -b.value : 0;
}

function endsInDigit(name: string): boolean {
  return /\d$/.test(name);
}

function each(operations: readonly PrimitiveName[], noun: string): Record<string, string> {
  return Object.fromEntries(operations.map((operation) => [operation, noun]));
}
