/**
 * Sorts out the variables that one iteration of a loop hands to the next.
 *
 *     count += 1, top = max(top, x)      a reduction: each lane or thread keeps a part, and the parts are merged
 *     total += x, in floats, not @fast   ordered: lanes compute the terms, which are then added one by one
 *     state = state * a + x              a recurrence: the loop runs in order
 */
import type { Span } from "../../grammar/source.ts";
import {
  literal,
  type Literal,
  isLoop,
  type Body,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../ir/ir.ts";
import { fitTo, INTEGER_RANGES, isInteger, type PrimitiveName } from "../ir/primitives.ts";
import { operandsOf, placesIn, type Place } from "../ir/walk.ts";
import { isFloat } from "../typed/types.ts";

export type Merge = "add" | "multiply" | "min" | "max" | "and" | "or" | "xor";

export interface Reduction {
  readonly kind: "reduction";
  readonly variable: Variable;
  readonly merge: Merge;
}

export interface OrderedSum {
  readonly kind: "ordered";
  readonly variable: Variable;
  readonly span: Span;
  /** The `get`, the addition and the `set`. */
  readonly statements: readonly Statement[];
  readonly operation: "add" | "subtract";
  readonly term: Operand;
}

export interface Recurrence {
  readonly kind: "recurrence";
  readonly variable: Variable;
  readonly span: Span;
  /** It is a float sum or product, which `@fast` would make a reduction. */
  readonly needsFast: boolean;
}

export type Carried = Reduction | OrderedSum | Recurrence;

const MERGES: Partial<Record<PrimitiveName, Merge>> = {
  add: "add",
  subtract: "add",
  multiply: "multiply",
  min: "min",
  max: "max",
  and: "and",
  or: "or",
  xor: "xor",
};

export function carriedBy(body: Body): Carried[] {
  const places = placesIn(body);
  const own = new Set<Variable>();
  const assigned = new Map<Variable, Span>();
  for (const { statement } of places) {
    if (statement.kind === "declare") own.add(statement.variable);
    if (statement.kind === "set" && !own.has(statement.variable)) assigned.set(statement.variable, statement.span);
  }
  return [...assigned].map(([variable, span]) => classify(variable, span, places));
}

function classify(variable: Variable, span: Span, places: readonly Place[]): Carried {
  const chain = chainOf(variable, places);
  const steps = (chain ?? []).flatMap(({ statement }) =>
    statement.kind === "compute" && statement.operation !== "select" ? [statement] : [],
  );
  const [merge, ...others] = new Set(steps.map((step) => MERGES[step.operation]));
  if (!chain || !merge || others.length > 0) return { kind: "recurrence", variable, span, needsFast: false };
  const rounds = isFloat(variable.type) && (merge === "add" || merge === "multiply");
  if (!rounds || steps.every((step) => step.fast)) return { kind: "reduction", variable, merge };
  return orderedSum(variable, span, chain, steps[0]) ?? { kind: "recurrence", variable, span, needsFast: true };
}

/** The statements that the running value flows through, unless it also flows somewhere else. */
function chainOf(variable: Variable, places: readonly Place[]): Place[] | undefined {
  const holders = new Set([variable]);
  const running = new Set<Operand>();
  const chain: Place[] = [];
  for (const place of places) {
    const { statement } = place;
    const uses = operandsOf(statement).map((operand) => running.has(operand));
    const namesHolder = "variable" in statement && holders.has(statement.variable);
    if (!namesHolder && !uses.includes(true)) continue;
    const isStep = statement.kind === "compute" && passesOn(statement, uses);
    const putsBack = statement.kind === "set" && namesHolder && uses[0];
    if (statement.kind === "declare") holders.add(statement.variable);
    else if (statement.kind === "get" || isStep) running.add(statement.result);
    else if (!putsBack) return undefined;
    chain.push(place);
  }
  return chain;
}

/** Given which operands are the running value: whether the result is that too, with one more term merged in. */
function passesOn({ operation }: StatementOf<"compute">, [first, second, third]: readonly boolean[]): boolean {
  if (operation === "select") return !first && second && third;
  return operation in MERGES && first !== second && (first || operation !== "subtract");
}

function orderedSum(
  variable: Variable,
  span: Span,
  chain: readonly Place[],
  { operation, operands, result }: StatementOf<"compute">,
): OrderedSum | undefined {
  const statements = chain.map((place) => place.statement);
  const [get, , set] = statements;
  if (chain.length !== 3 || chain.some((place) => place.within.some(isLoop))) return undefined;
  if (get.kind !== "get" || set.kind !== "set" || set.value !== result) return undefined;
  if (operation !== "add" && operation !== "subtract") return undefined;
  return { kind: "ordered", variable, span, statements, operation, term: operands[operands[0] === get.result ? 1 : 0] };
}

/** The value that changes nothing when it is merged. */
export function identityOf({ variable: { type }, merge }: Reduction): Literal {
  const [lowest, highest] = isInteger(type) ? INTEGER_RANGES[type] : [-Infinity, Infinity];
  const identities = { add: -0, multiply: 1, min: highest, max: lowest, and: type === "bool" ? 1 : -1, or: 0, xor: 0 };
  return literal(type, fitTo(type, identities[merge]));
}
