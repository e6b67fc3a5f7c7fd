/**
 * Works out how each value spreads over the lanes when consecutive iterations of a loop run side by side, and where
 * the lanes part ways.
 *
 *     scale, a[j]        uniform: one scalar serves all lanes
 *     i + 1, i * n       linear: each lane is one step after the lane before
 *     a[i]               varying
 */
import type { Body, Label, Operand, Statement, StatementOf, Value, Variable } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { operandsOf } from "../../ir/walk.ts";
import { isLoop, placesIn, type ForLoop, type Placed } from "./facts.ts";

export type Spread =
  | { readonly kind: "uniform" }
  /** Without a `step`, that is uniform but known only at run time. */
  | { readonly kind: "linear"; readonly step?: number }
  | { readonly kind: "varying" };

export interface Spreads {
  readonly values: ReadonlyMap<Value, Spread>;
  /** The variables that hold a value for each lane. */
  readonly varying: ReadonlySet<Variable>;
  /** The blocks and loops that lanes leave at different times. */
  readonly divergent: ReadonlySet<Label>;
  /** The assignments that must leave masked-off lanes as they are. */
  readonly blended: ReadonlySet<Statement>;
}

const UNIFORM: Spread = { kind: "uniform" };
const VARYING: Spread = { kind: "varying" };
/** A larger step is treated as unknown, so that a group of lanes never wraps around the address space. */
const LARGEST_STEP = 2 ** 12;

export function spreadOf(spreads: Spreads, operand: Operand): Spread {
  return (operand.kind === "value" && spreads.values.get(operand)) || UNIFORM;
}

export function isUniform(spreads: Spreads, operand: Operand): boolean {
  return spreadOf(spreads, operand).kind === "uniform";
}

/** Whether lanes may take different ways through a statement's own test. */
export function splitsLanes(spreads: Spreads, statement: Statement): boolean {
  const tests = statement.kind === "if" || statement.kind === "switch" || statement.kind === "for";
  return tests && !operandsOf(statement).every((operand) => isUniform(spreads, operand));
}

/** `body` is the loop's body as lanes run it. Starts with all uniform, and repeats until nothing more varies. */
export function spreadsIn(loop: ForLoop, body: Body, carried: readonly Variable[]): Spreads {
  const places = placesIn(body);
  const isStillRead = readsAfter(places);
  const spreads = {
    values: new Map([[loop.index, linear(loop.step)]]),
    varying: new Set(carried),
    divergent: new Set<Label>(),
    blended: new Set<Statement>(),
  };
  const masks = (statement: Statement): boolean =>
    splitsLanes(spreads, statement) || ("label" in statement && spreads.divergent.has(statement.label));
  const depths = new Map<Variable, number>();

  for (let known = -1; known < spreads.varying.size + spreads.divergent.size;) {
    known = spreads.varying.size + spreads.divergent.size;
    for (const { statement, within } of places) {
      if ("result" in statement) spreads.values.set(statement.result, resultSpread(spreads, statement));
      if (statement.kind === "for") {
        spreads.values.set(statement.index, spreadOf(spreads, statement.start));
        if (splitsLanes(spreads, statement)) spreads.divergent.add(statement.label);
      } else if (statement.kind === "declare") {
        depths.set(statement.variable, within.length);
        if (!isUniform(spreads, statement.initial)) spreads.varying.add(statement.variable);
      } else if (statement.kind === "set") {
        const { variable } = statement;
        const between = within.slice(depths.get(variable) ?? 0);
        const blends = between.some(
          (outer, depth) =>
            masks(outer) &&
            (!("label" in outer) ||
              !depths.has(variable) ||
              between.slice(0, depth).some(isLoop) ||
              isStillRead(variable, outer)),
        );
        if (blends) spreads.blended.add(statement);
        if (blends || !isUniform(spreads, statement.value)) spreads.varying.add(variable);
      } else if (statement.kind === "exit") {
        const target = within.findIndex((outer) => "label" in outer && outer.label === statement.label);
        if (target >= 0 && within.slice(target + 1).some(masks)) spreads.divergent.add(statement.label);
      }
    }
  }
  return spreads;
}

/** Whether a variable is read after a block or loop ends. If not, lanes that have left may hold anything in it. */
function readsAfter(places: readonly Placed[]): (variable: Variable, region: Statement) => boolean {
  const lastReads = new Map<Variable, number>();
  const ends = new Map<Statement, number>();
  places.forEach(({ statement, within }, position) => {
    if (statement.kind === "get") lastReads.set(statement.variable, position);
    for (const outer of within) ends.set(outer, position);
  });
  return (variable, region) => (lastReads.get(variable) ?? -1) > (ends.get(region) ?? -1);
}

function resultSpread(spreads: Spreads, statement: StatementOf<"compute" | "get" | "load">): Spread {
  if (statement.kind === "get") return spreads.varying.has(statement.variable) ? VARYING : UNIFORM;
  const operands = operandsOf(statement).map((operand) => spreadOf(spreads, operand));
  if (operands.every((spread) => spread.kind === "uniform")) return UNIFORM;
  if (statement.kind === "load" || operands.some((spread) => spread.kind === "varying")) return VARYING;
  return isInteger(statement.result.type) ? linearResult(statement, operands) : VARYING;
}

function linearResult({ operation, operands }: StatementOf<"compute">, spreads: readonly Spread[]): Spread {
  const [a, b] = spreads.map(stepOf);
  const [left, right] = operands.map((operand) => (operand.kind === "literal" ? operand.value | 0 : NaN));
  switch (operation) {
    case "add":
      return linear(a + b);
    case "subtract":
      return linear(a - b);
    case "negate":
      return linear(-a);
    case "convert":
      return spreads[0];
    case "multiply":
      return b === 0 ? linear(a * right) : a === 0 ? linear(b * left) : VARYING;
    case "shiftLeft":
      return operands[1].kind === "literal" ? linear(a * 2 ** (right & 31)) : VARYING;
    default:
      return VARYING;
  }
}

/** The step from one lane to the next: 0 if uniform, and NaN if it is not a compile-time number. */
export function stepOf(spread: Spread): number {
  return spread.kind === "uniform" ? 0 : spread.kind === "linear" ? (spread.step ?? NaN) : NaN;
}

function linear(step: number): Spread {
  return Math.abs(step) <= LARGEST_STEP ? { kind: "linear", step } : { kind: "linear" };
}
