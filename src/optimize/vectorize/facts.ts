/** What the analyses look up about a function: where each value comes from, and what a loop holds. */
import type { Surroundings } from "../../analysis/aliasing.ts";
import { splitOffset } from "../../analysis/index-form.ts";
import type { Definitions } from "../../ir/definitions.ts";
import {
  isLoop,
  type Body,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type Value,
} from "../../ir/ir.ts";
import { placesIn, resultsOf, walk, type Place as Placed } from "../../ir/walk.ts";

export type { For as ForLoop } from "../../analysis/loops.ts";
export { constantTrips as literalTrips, isLoop, isMemory, type Loop, type Memory } from "../../ir/ir.ts";
export { placesIn, type Place as Placed } from "../../ir/walk.ts";

export interface Facts extends Surroundings {
  /** Whether an operand is computed from the parameters alone. */
  isKnownOnEntry(operand: Operand): boolean;
}

export function factsOf(fn: IrFunction): Facts {
  const definitions: Definitions = new Map();
  const known = new Set<Operand>(fn.parameters);
  const isKnownOnEntry = (operand: Operand): boolean => operand.kind === "literal" || known.has(operand);
  walk(fn.body, (statement) => {
    for (const result of resultsOf(statement)) definitions.set(result, statement);
    if (statement.kind === "compute" && statement.operands.every(isKnownOnEntry)) known.add(statement.result);
  });
  return { fn, definitions, isKnownOnEntry };
}

export function definitionOf(facts: Facts, operand: Operand): Statement | undefined {
  return operand.kind === "value" ? facts.definitions.get(operand) : undefined;
}

/** The first position that can run after a statement that passes the test. An inner loop comes round again. */
export function firstReachedAfter(places: readonly Placed[], test: (statement: Statement) => boolean): number {
  const first = places.find((place) => test(place.statement));
  if (!first) return places.length;
  const from = first.within.find(isLoop) ?? first.statement;
  return places.findIndex((place) => place.statement === from);
}

/** The labels outside a body that it exits to. */
export function escapesOf(body: Body): Set<Label> {
  const [inner, escapes] = [new Set<Label>(), new Set<Label>()];
  walk(body, (statement) => {
    if (statement.kind === "exit" && !inner.has(statement.label)) escapes.add(statement.label);
    else if (statement.kind !== "exit" && "label" in statement) inner.add(statement.label);
  });
  return escapes;
}

/** An integer as something plus a small constant: `x + 1 - 3` is `x` and -2. A literal has no `rest`. */
export function splitConstant(facts: Facts, operand: Operand): { rest?: Value; constant: number } {
  const { base, offset } = splitOffset(facts.definitions, operand);
  return operand.kind === "literal" || Math.abs(offset) < 2 ** 20
    ? { rest: base, constant: offset }
    : { rest: operand, constant: 0 };
}

/** Whether a body is a border or a checked fallback, and so rarely runs. */
export function isCold(body: Body): boolean {
  const loops = placesIn(body).filter(({ statement, within }) => isLoop(statement) && !within.some(isLoop));
  return loops.length > 0 && loops.every(({ statement }) => isLoop(statement) && statement.hints.cold);
}
