/** Follows a running integer, such as a counter or a total, through one iteration. */
import { computeOf, definitionsIn } from "../../../ir/definitions.ts";
import { isLoop, type Body, type Operand, type Statement, type StatementOf, type Variable } from "../../../ir/ir.ts";
import { isInteger } from "../../../ir/primitives.ts";
import { operandsOf, placesIn, resultsOf, walk } from "../../../ir/walk.ts";

/** `variable += term`, or `-=`, which is the only place where an iteration reads or writes it. */
export interface Increment {
  readonly variable: Variable;
  readonly get: StatementOf<"get">;
  readonly set: StatementOf<"set">;
  readonly operation: "add" | "subtract";
  readonly term: Operand;
}

export function incrementOf(body: Body, variable: Variable): Increment | undefined {
  const places = placesIn(body).filter(({ statement }) => "variable" in statement && statement.variable === variable);
  if (!isInteger(variable.type) || places.length !== 2 || places.some(({ within }) => within.some(isLoop))) {
    return undefined;
  }
  const [get, set] = places.map(({ statement }) => statement);
  if (get.kind !== "get" || set.kind !== "set") return undefined;
  const { operation, operands: [a, b] = [] } = computeOf(definitionsIn(body), set.value) ?? {};
  if (operation === "add" && b === get.result) return { variable, get, set, operation, term: a };
  const isStep = (operation === "add" || operation === "subtract") && a === get.result;
  return isStep ? { variable, get, set, operation, term: b } : undefined;
}

/** The `get`, and the statements at any depth whose operands come from it, with all the values that they define. */
export function flowFrom(body: Body, get: StatementOf<"get">): { statements: Set<Statement>; values: Set<Operand> } {
  const [statements, values] = [new Set<Statement>(), new Set<Operand>()];
  walk(body, (statement) => {
    if (statement !== get && !operandsOf(statement).some((operand) => values.has(operand))) return;
    statements.add(statement);
    for (const result of resultsOf(statement)) values.add(result);
  });
  return { statements, values };
}
