/** Rebuilds the IR and keeps every part that did not change, so that a pass with nothing to do returns its input. */
import { valueLike } from "./ir.ts";
import type { Body, IrBuffer, IrFunction, Label, Operand, Statement, Value, Variable } from "./ir.ts";
import { bodiesOf, mapOperands } from "./walk.ts";

/** Replaces statements, innermost first. Undefined keeps one. */
export function rewriteStatements(body: Body, change: (statement: Statement) => Body | undefined): Body {
  const rewritten: Statement[] = [];
  for (const old of body) {
    const statement = changeBodies(old, (inner) => rewriteStatements(inner, change));
    append(rewritten, change(statement) ?? [statement]);
  }
  return orSame(rewritten, body);
}

/** Replaces the bodies of one statement. */
export function changeBodies(statement: Statement, change: (body: Body, position: number) => Body): Statement {
  const old = bodiesOf(statement);
  if (old.length === 0) return statement;
  const bodies = old.map(change);
  if (orSame(bodies, old) === old) return statement;
  if (statement.kind === "if") return { ...statement, then: bodies[0], otherwise: bodies[1] };
  if (statement.kind === "switch") return { ...statement, cases: bodies };
  return "body" in statement ? { ...statement, body: bodies[0] } : statement;
}

export function withBody(fn: IrFunction, body: Body): IrFunction {
  return body === fn.body ? fn : { ...fn, body };
}

/**
 * A copy of `body` with its own values, variables and labels. `operands` says what to put for values from outside,
 * and gains an entry for each value that `body` defines.
 */
export function cloneBody(
  body: Body,
  operands = new Map<Value, Operand>(),
  buffer: (old: IrBuffer) => IrBuffer = (old) => old,
): Body {
  const variables = new Map<Variable, Variable>();
  const labels = new Map<Label, Label>();
  const define = (old: Value): Value => {
    const fresh = valueLike(old, old.name);
    operands.set(old, fresh);
    return fresh;
  };
  const substitute = (old: Operand): Operand => (old.kind === "value" ? (operands.get(old) ?? old) : old);
  const cloneAll = (statements: Body): Body => statements.map((old) => changeBodies(cloneHead(old), cloneAll));

  function cloneHead(old: Statement): Statement {
    let copy = mapOperands(old, substitute);
    if (copy.kind === "declare") variables.set(copy.variable, { ...copy.variable });
    if ("label" in copy && copy.kind !== "exit") labels.set(copy.label, { ...copy.label });
    if ("variable" in copy) copy = { ...copy, variable: variables.get(copy.variable) ?? copy.variable };
    if ("label" in copy) copy = { ...copy, label: labels.get(copy.label) ?? copy.label };
    if ("access" in copy) copy = { ...copy, access: { ...copy.access, buffer: buffer(copy.access.buffer) } };
    if ("result" in copy) return { ...copy, result: define(copy.result) };
    if (copy.kind === "for") return { ...copy, index: define(copy.index) };
    if (copy.kind === "allocate") return { ...copy, buffer: buffer(copy.buffer) };
    if (copy.kind !== "call") return copy;
    return {
      ...copy,
      results: copy.results.map(define),
      bufferParameters: copy.bufferParameters.map(buffer),
      bufferResults: copy.bufferResults.map(buffer),
    };
  }
  return cloneAll(body);
}

/** `old`, if it has the very same items. */
export function orSame<Item>(items: readonly Item[], old: readonly Item[]): readonly Item[] {
  return items.length === old.length && items.every((item, position) => item === old[position]) ? old : items;
}

/** A body can be too long to spread into the arguments of `push`. */
export function append(target: Statement[], body: Body): void {
  for (const statement of body) target.push(statement);
}

/** A copy of a function, whose body has its own values, variables and labels. */
export function cloneFunction(fn: IrFunction, buffer: (old: IrBuffer) => IrBuffer = (old) => old): IrFunction {
  const operands = new Map<Value, Operand>();
  const body = cloneBody(fn.body, operands, buffer);
  const results = fn.results.map((result) => (result.kind === "value" && operands.get(result)) || result);
  return { ...fn, body, results, bufferResults: fn.bufferResults.map(buffer) };
}
