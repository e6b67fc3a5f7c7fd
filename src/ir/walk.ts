/** Goes through IR statements, and gets at their parts, without regard to their kind. */
import type { Access, Body, IrBuffer, IrFunction, IrProgram, Operand, Statement, Value } from "./ir.ts";

const NONE: readonly never[] = [];

/** Visits every statement, parents first. */
export function walk(body: Body, visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    for (const inner of bodiesOf(statement)) walk(inner, visit);
  }
}

export function someStatement(body: Body, test: (statement: Statement) => boolean): boolean {
  return body.some((statement) => test(statement) || bodiesOf(statement).some((inner) => someStatement(inner, test)));
}

/** Every statement of a body, in the order of the text. */
export function statementsIn(body: Body): Statement[] {
  const statements: Statement[] = [];
  walk(body, (statement) => statements.push(statement));
  return statements;
}

export interface Place {
  readonly statement: Statement;
  /** The statements around it, outermost first. */
  readonly within: readonly Statement[];
  readonly list: Body;
}

/** As `statementsIn`, with the place of each. */
export function placesIn(body: Body): Place[] {
  const places: Place[] = [];
  function visit(list: Body, within: readonly Statement[]): void {
    for (const statement of list) {
      places.push({ statement, within, list });
      for (const inner of bodiesOf(statement)) visit(inner, [...within, statement]);
    }
  }
  visit(body, []);
  return places;
}

/** At any depth. This bounds the compiler's own work; `analysis/cost.ts` measures the output. */
export function countStatements(body: Body): number {
  let size = 0;
  walk(body, () => size++);
  return size;
}

/** The functions with these names and all that they call, in the order that they are met. */
export function reachable(functions: IrProgram["functions"], roots: readonly string[]): Map<string, IrFunction> {
  const found = new Map<string, IrFunction>();
  const names = new Set(roots);
  for (const name of names) {
    const fn = functions.get(name);
    if (!fn) continue;
    found.set(name, fn);
    walk(fn.body, (statement) => statement.kind === "call" && names.add(statement.callee));
  }
  return found;
}

export function bodiesOf(statement: Statement): readonly Body[] {
  switch (statement.kind) {
    case "if":
      return [statement.then, statement.otherwise];
    case "switch":
      return statement.cases;
    case "block":
    case "loop":
    case "for":
      return [statement.body];
    default:
      return NONE;
  }
}

/** The values that a statement itself defines. */
export function resultsOf(statement: Statement): readonly Value[] {
  if (statement.kind === "call") return statement.results;
  if (statement.kind === "for") return [statement.index];
  return "result" in statement ? [statement.result] : [];
}

/** The operands that a statement itself reads, its bodies aside. */
export function operandsOf(statement: Statement): readonly Operand[] {
  switch (statement.kind) {
    case "compute":
      return statement.operands;
    case "declare":
      return [statement.initial];
    case "set":
      return [statement.value];
    case "load":
      return operandsOfAccess(statement.access);
    case "store":
      return [...operandsOfAccess(statement.access), statement.value];
    case "allocate":
      return statement.keeps ? [...statement.extents, statement.keeps] : statement.extents;
    case "check":
      return [statement.condition, ...(statement.evidence?.values ?? [])];
    case "if":
      return [statement.condition];
    case "switch":
      return [statement.index];
    case "for":
      return [statement.start, statement.end];
    case "call":
      return statement.parameters;
    case "get":
    case "block":
    case "loop":
    case "exit":
      return [];
  }
}

function operandsOfAccess(access: Access): Operand[] {
  const operands = [...access.indices, ...access.extents, access.field];
  if (access.run) operands.push(access.run.offset, access.run.guard);
  return operands;
}

export function mapOperands(statement: Statement, change: (operand: Operand) => Operand): Statement {
  const all = (operands: readonly Operand[]): Operand[] => operands.map((operand) => change(operand));
  const access = (old: Access): Access => ({
    ...old,
    indices: all(old.indices),
    extents: all(old.extents),
    field: change(old.field),
    ...(old.run && { run: { ...old.run, offset: change(old.run.offset), guard: change(old.run.guard) } }),
  });
  switch (statement.kind) {
    case "compute":
      return { ...statement, operands: all(statement.operands) };
    case "declare":
      return { ...statement, initial: change(statement.initial) };
    case "set":
      return { ...statement, value: change(statement.value) };
    case "load":
      return { ...statement, access: access(statement.access) };
    case "store":
      return { ...statement, access: access(statement.access), value: change(statement.value) };
    case "allocate":
      return {
        ...statement,
        extents: all(statement.extents),
        ...(statement.keeps && { keeps: change(statement.keeps) }),
      };
    case "check": {
      const { condition, evidence } = statement;
      const changed = { ...statement, condition: change(condition) };
      return evidence ? { ...changed, evidence: { ...evidence, values: all(evidence.values) } } : changed;
    }
    case "if":
      return { ...statement, condition: change(statement.condition) };
    case "switch":
      return { ...statement, index: change(statement.index) };
    case "for":
      return { ...statement, start: change(statement.start), end: change(statement.end) };
    case "call":
      return { ...statement, parameters: all(statement.parameters) };
    case "get":
    case "block":
    case "loop":
    case "exit":
      return statement;
  }
}

/** The buffers that a statement gives new contents, which owe nothing to what they held before. */
export function buffersBegunBy(statement: Statement): readonly IrBuffer[] {
  if (statement.kind === "allocate") return statement.keeps ? [] : [statement.buffer];
  if (statement.kind !== "call") return [];
  return statement.bufferResults.filter((buffer) => !statement.bufferParameters.includes(buffer));
}

/** The buffers that are other memory after a statement than before it. */
export function buffersMadeBy(statement: Statement): readonly IrBuffer[] {
  if (statement.kind === "allocate") return [statement.buffer];
  return statement.kind === "call" ? statement.bufferResults : [];
}

/** The buffers that a statement itself touches. */
export function buffersOf(statement: Statement): readonly IrBuffer[] {
  if (statement.kind === "call") return [...statement.bufferParameters, ...statement.bufferResults];
  if (statement.kind === "allocate") return statement.room ? [statement.buffer, statement.room] : [statement.buffer];
  return "access" in statement ? [statement.access.buffer] : [];
}
