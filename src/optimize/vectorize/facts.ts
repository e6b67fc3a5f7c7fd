/** What the analyses look up about a function: where each value comes from, and what a loop holds. */
import type { Body, IrFunction, Label, Operand, Statement, StatementOf, Value } from "../../ir/ir.ts";
import { bodiesOf, resultsOf, walk } from "../../ir/walk.ts";

export type ForLoop = StatementOf<"for">;
export type Loop = StatementOf<"for" | "loop">;
export type Memory = StatementOf<"load" | "store">;

export interface Facts {
  readonly fn: IrFunction;
  /** Parameters have no entry. */
  readonly definitions: ReadonlyMap<Value, Statement>;
  /** Whether an operand is computed from the parameters alone. */
  isKnownOnEntry(operand: Operand): boolean;
}

export function factsOf(fn: IrFunction): Facts {
  const definitions = new Map<Value, Statement>();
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

export function isLoop(statement: Statement): statement is Loop {
  return statement.kind === "for" || statement.kind === "loop";
}

export function isMemory(statement: Statement): statement is Memory {
  return statement.kind === "load" || statement.kind === "store";
}

export interface Placed {
  readonly statement: Statement;
  /** The statements around it, outermost first. */
  readonly within: readonly Statement[];
  readonly list: Body;
}

/** Every statement of a body in the order of the text, with its place. */
export function placesIn(body: Body): Placed[] {
  const places: Placed[] = [];
  const visit = (list: Body, within: readonly Statement[]): void => {
    for (const statement of list) {
      places.push({ statement, within, list });
      for (const inner of bodiesOf(statement)) visit(inner, [...within, statement]);
    }
  };
  visit(body, []);
  return places;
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

/** How many times a loop runs, if that is a compile-time number. */
export function literalTrips(loop: Loop): number | undefined {
  if (loop.kind !== "for" || loop.start.kind !== "literal" || loop.end.kind !== "literal") return undefined;
  return Math.max(0, Math.ceil((loop.end.value - loop.start.value) / loop.step));
}

/** An integer as something plus a constant: `x + 1 - 3` is `x` and -2. A literal has no `rest`. */
export function splitConstant(facts: Facts, operand: Operand): { rest?: Value; constant: number } {
  if (operand.kind === "literal") return { constant: operand.value | 0 };
  const definition = facts.definitions.get(operand);
  if (definition?.kind === "compute" && (definition.operation === "add" || definition.operation === "subtract")) {
    const [a, b] = definition.operands;
    const adds = definition.operation === "add";
    const [other, added] = b.kind === "literal" ? [a, b] : adds ? [b, a] : [];
    if (other && added?.kind === "literal" && Math.abs(added.value) < 2 ** 20) {
      const { rest, constant } = splitConstant(facts, other);
      return { rest, constant: constant + (adds ? added.value : -added.value) };
    }
  }
  return { rest: operand, constant: 0 };
}

/** Whether a body is a border or a checked fallback, and so rarely runs. */
export function isCold(body: Body): boolean {
  const loops = placesIn(body).filter(({ statement, within }) => isLoop(statement) && !within.some(isLoop));
  return loops.length > 0 && loops.every(({ statement }) => isLoop(statement) && statement.hints.cold);
}
