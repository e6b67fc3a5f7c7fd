/** What the vectorizer looks up about a function: where each value comes from, and what a loop holds. */
import type { Surroundings } from "../../analysis/aliasing.ts";
import type { Definitions } from "../../ir/definitions.ts";
import { isLoop, type Body, type IrFunction, type IrProgram, type Operand, type Statement } from "../../ir/ir.ts";
import { placesIn, resultsOf, walk, type Place } from "../../ir/walk.ts";

export interface FunctionFacts extends Surroundings {
  /** Those that it may call, as far as they are known. */
  readonly functions: IrProgram["functions"];
  /** Whether an operand is computed from the parameters alone. */
  isKnownOnEntry(operand: Operand): boolean;
}

export function factsOf(fn: IrFunction, functions: IrProgram["functions"] = new Map()): FunctionFacts {
  const definitions: Definitions = new Map();
  const known = new Set<Operand>(fn.parameters);
  const isKnownOnEntry = (operand: Operand): boolean => operand.kind === "literal" || known.has(operand);
  walk(fn.body, (statement) => {
    for (const result of resultsOf(statement)) definitions.set(result, statement);
    if (statement.kind === "compute" && statement.operands.every(isKnownOnEntry)) known.add(statement.result);
  });
  return { fn, functions, definitions, isKnownOnEntry };
}

/** Whether an operand is computed from anything but parameters and the indices of loops. */
export function followsData(facts: FunctionFacts, operand: Operand): boolean {
  const sources = new Set([operand]);
  for (const source of sources) {
    const definition = facts.definitions.get(source);
    if (definition?.kind === "compute") for (const part of definition.operands) sources.add(part);
    else if (definition && definition.kind !== "for") return true;
  }
  return false;
}

/** The first position that can run after a statement that passes the test. An inner loop comes round again. */
export function firstReachedAfter(places: readonly Place[], test: (statement: Statement) => boolean): number {
  const first = places.find((place) => test(place.statement));
  if (!first) return places.length;
  const from = first.within.find(isLoop) ?? first.statement;
  return places.findIndex((place) => place.statement === from);
}

/** Whether a body is a border or a checked fallback, and so rarely runs. */
export function isCold(body: Body): boolean {
  const loops = placesIn(body).filter(({ statement, within }) => isLoop(statement) && !within.some(isLoop));
  return loops.length > 0 && loops.every(({ statement }) => isLoop(statement) && statement.hints.cold);
}
