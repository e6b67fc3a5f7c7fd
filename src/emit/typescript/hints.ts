/** What to call a value that the user gave no name. A scope turns a hint such as `half.width` into an identifier. */
import type { IrBuffer, Operand, Value } from "../../ir/ir.ts";
import type { PrimitiveName } from "../../ir/primitives.ts";
import type { Scope } from "../names.ts";
import { walkLowered, type LoweredBody, type LoweredOf } from "./lower/lowered.ts";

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

/** What stands between the names of two operands. */
const LINKS: Partial<Record<PrimitiveName, string>> = { add: "plus", subtract: "minus", multiply: "", divide: "over" };

/** What stands before the name of the only operand. */
const PREFIXES: Partial<Record<PrimitiveName, string>> = {
  negate: "minus",
  ...Object.fromEntries(["sin", "cos", "tan", "abs", "exp", "log", "floor"].map((name) => [name, name])),
};

const RELATIONS: Partial<Record<PrimitiveName, string>> = {
  equal: "is",
  notEqual: "isNot",
  less: "below",
  lessOrEqual: "atMost",
  greater: "above",
  greaterOrEqual: "atLeast",
};

/** A longer name is cut down to its last words before it is made part of another. */
const LONGEST_PART = 12;
const COUNTERS = ["i", "j", "k"];

/** What values are used for, which may say more than how they are computed: an `index`, the `end` of a loop. */
export function purposesIn(body: LoweredBody, resolve: (operand: Operand) => Operand): Map<Operand, string> {
  const purposes = new Map<Operand, string>();
  const note = (operand: Operand, purpose: string): void => {
    if (!purposes.has(resolve(operand))) purposes.set(resolve(operand), purpose);
  };
  walkLowered(body, (statement) => {
    if (statement.kind === "compute" && statement.operation === "inRange") note(statement.operands[0], "index");
    if (statement.kind === "load" || statement.kind === "store") note(statement.access.indices[0], "index");
    if (statement.kind === "store") note(statement.value, `new.${singularOf(statement.access.buffer) ?? "value"}`);
    if (statement.kind === "for") {
      note(statement.start, "start");
      note(statement.end, "end");
    }
  });
  return purposes;
}

/** `i + 1` is `i1`, `x * x` is `xSquared`, and `wind * dt` is `windDt`. An operand that has no identifier is `""`. */
export function computeHint(compute: Compute, operandNames: readonly string[], purpose: string | undefined): string {
  const { operation, result, operands } = compute;
  if (result.type === "bool") return testHint(compute, operandNames);
  if (operation === "convert" && operands[0].kind === "value" && operands[0].name) return operands[0].name;
  const [a, b] = operandNames.map(shortened);
  const offset = a ? offsetOf(compute) : 0;
  if (offset) return offset > 0 ? `${a}${endsInDigit(a) ? "Plus" : ""}${offset}` : `${a}Less${-offset}`;
  return formulaHint(compute, a, b) ?? purpose ?? NOUNS[operation] ?? operation;
}

function formulaHint({ operation, operands }: Compute, a: string, b: string): string | undefined {
  const [first, second] = operands.map((operand) => (operand.kind === "literal" ? operand.value : undefined));
  if (a && operation in PREFIXES) return `${PREFIXES[operation]}.${a}`;
  if (a && operation === "multiply" && operands[0] === operands[1]) return `${a}.squared`;
  if (a && b && operation in LINKS) return `${a}.${LINKS[operation]}.${b}`;
  if (b && first === 1 && operation === "divide") return `inverse.${b}`;
  if (b && first === 1 && operation === "subtract") return `oneMinus.${b}`;
  const factor = first ?? second;
  if (operation !== "multiply" || factor === undefined || !(a || b)) return undefined;
  return `${factor === 2 ? "twice" : factor === 0.5 ? "half" : "scaled"}.${a || b}`;
}

/** `rulesGravityX` is `gravityX`. A name that cannot be cut to fit, or that is a formula already, gives `""`. */
function shortened(name: string): string {
  const words = name.split(/(?=[A-Z])/);
  if (words.some((word) => /^(?:Plus|Minus|Less|Over)\d*$/.test(word))) return "";
  while (words.join("").length > LONGEST_PART) words.shift();
  const short = words.join("");
  return short === name ? name : short.length > 2 ? short[0].toLowerCase() + short.slice(1) : "";
}

/** `n <= 0` is `nAtMost0`, and `a < b` is `aBelowB`. */
function testHint({ operation, operands: [, second] }: Compute, [a, b]: readonly string[]): string {
  if (a && operation === "inRange") return `${a}.inRange`;
  if (a && (operation === "isFinite" || operation === "isNaN")) return `${a}.${operation}`;
  const isCount = second?.kind === "literal" && Number.isInteger(second.value) && second.value >= 0;
  const [relation, other] = [RELATIONS[operation], isCount ? String(second.value) : b];
  return a && relation && other ? `${a}.${relation}.${other}` : "holds";
}

/** `slopes[i]` is `slope`, `grey[i]` is `greyItem`, `slopes[2]` is `slopes2`, and `a[i + 1]` is `a1`. */
export function loadHint({ access }: LoweredOf<"load">, definitions: ReadonlyMap<Operand, Compute>): string {
  const [{ name }, index] = [access.buffer, access.indices[0]];
  const definition = definitions.get(index);
  const offset = index.kind === "literal" ? index.value : definition ? offsetOf(definition) : 0;
  const isNumbered = (index.kind === "literal" || name.length === 1) && offset >= 0 && !endsInDigit(name);
  return isNumbered ? `${name}${offset}` : (singularOf(access.buffer) ?? `${name}.item`);
}

/** An element of `bodies` is a `body`. */
function singularOf({ name }: IrBuffer): string | undefined {
  const plurals: readonly [ending: RegExp, singular: string][] = [
    [/(?<=[^aeiou])ies$/, "y"],
    [/(?<=vert|ind)ices$/, "ex"],
    [/(?<=matr)ices$/, "ix"],
    [/(?<=x|ss|ch|sh|bias)es$/, ""],
    [/(?<=[a-z])(?<![aisu]|po)s$/, ""],
  ];
  const rule = plurals.find(([ending]) => ending.test(name));
  return rule && name.replace(...rule);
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
