/** Where values come from, and how often they are used. */
import type { Body, IrFunction, Operand, Statement, StatementOf, Value } from "./ir.ts";
import type { PrimitiveName } from "./primitives.ts";
import { operandsOf, resultsOf, walk } from "./walk.ts";

export type Compute = StatementOf<"compute">;

/** The statement that defines each value. A parameter has none. */
export type Definitions = Map<Operand, Statement>;

export function definitionsIn(body: Body, definitions: Definitions = new Map()): Definitions {
  walk(body, (statement) => {
    for (const result of resultsOf(statement)) definitions.set(result, statement);
  });
  return definitions;
}

export function computeOf(definitions: Definitions, operand: Operand): Compute | undefined {
  const statement = definitions.get(operand);
  return statement?.kind === "compute" ? statement : undefined;
}

/** The operands of `operand`, if it is the result of that operation. */
export function match(
  definitions: Definitions,
  operand: Operand,
  operation: PrimitiveName,
): readonly Operand[] | undefined {
  const compute = computeOf(definitions, operand);
  return compute?.operation === operation ? compute.operands : undefined;
}

export function countUses(body: Body, results: IrFunction["results"] = []): Map<Operand, number> {
  const uses = new Map<Operand, number>();
  const count = (operand: Operand): void => {
    if (operand.kind === "value") uses.set(operand, (uses.get(operand) ?? 0) + 1);
  };
  walk(body, (statement) => operandsOf(statement).forEach(count));
  results.forEach(count);
  return uses;
}

/** Numbers operands for use in keys. Literals with the same bits get the same text. */
export function createNamer(): (operand: Operand) => string {
  const names = new Map<Value, string>();
  return (operand) => {
    if (operand.kind === "literal")
      return `${operand.type}${operand.lanes ?? ""}:${Object.is(operand.value, -0) ? "-0" : operand.value}`;
    let name = names.get(operand);
    if (name === undefined) names.set(operand, (name = String(names.size)));
    return name;
  };
}
