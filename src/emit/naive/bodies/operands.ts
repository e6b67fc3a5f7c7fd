/** Evaluates operands from left to right, and copies those that something is about to change. */
import type { Expression, ExpressionOf, Local } from "../../../typed/tree.ts";
import type { TypedNode } from "../../../typed/walk.ts";
import * as js from "../../tree/js.ts";
import { keyOf } from "../classes/classes.ts";
import { cloneOf, type Sequence } from "../classes/copies.ts";
import { partOf } from "../classes/values.ts";
import { canView, viewOf } from "../classes/views.ts";
import type { NaiveModule, Typed } from "../module.ts";
import { holdsFunction, isFresh, isLeftAlone, lendersOf, writtenBy } from "./aliasing.ts";
import { apart, declareLocal, isInvariant, pinned, type Writer } from "./writer.ts";

/** Writes one operand of `node`. */
export type OperandWriter = (writer: Writer, operand: Expression, node: Expression) => js.Expression;

/** A value that stays as it is when any owner that passes `changes` is written later. */
export function keptValue(writer: Writer, expression: Expression, changes: (owner: Local) => boolean): js.Expression {
  const value = writer.expression(writer, expression);
  const mustCopy = lendersOf(expression, writer.locals.owners).some(changes);
  return mustCopy ? cloneOf(writer.module, { value, type: expression.type }) : value;
}

/** A value that stays as it is while `nodes` run. */
export function valueDuring(writer: Writer, expression: Expression, nodes: readonly TypedNode[]): js.Expression {
  const changes = changesIn(writer, nodes);
  return keptValue(
    writer,
    expression,
    (owner) => changes(owner) && !isLeftAlone(expression, nodes, writer.locals.captured),
  );
}

/** A value for a variable to hold. */
export function valueFor(writer: Writer, variable: Local, expression: Expression): js.Expression {
  if (!writer.locals.owners.has(variable)) return keptValue(writer, expression, () => true);
  const value = writer.expression(writer, expression);
  return isFresh(expression) ? value : cloneOf(writer.module, { value, type: expression.type });
}

/** What `nodes` may write, worked out when it is first asked. */
export function changesIn({ locals }: Writer, nodes: readonly TypedNode[]): (owner: Local) => boolean {
  let written: Set<Local> | undefined;
  return (owner) => (written ??= writtenBy(nodes, locals.captured)).has(owner);
}

/** It may borrow from what `node` does not write, unless `node` makes a closure, which may hold it for longer. */
export const operandValue: OperandWriter = (writer, operand, node) =>
  holdsFunction(node.type) ? keptValue(writer, operand, () => true) : valueDuring(writer, operand, [node]);

/** For an operand that is only read from: a conversion to a buffer that nobody wrote becomes a view. */
export const viewedValue: OperandWriter = (writer, operand, node) => {
  if (operand.kind !== "convert" || operand.explicit) return operandValue(writer, operand, node);
  const { module } = writer;
  const { type, operand: inner } = operand;
  if (type.kind === "optional" && keyOf(module, type.value) === keyOf(module, inner.type))
    return viewedValue(writer, inner, node);
  // A fixed array gets its new scalar type in a step of its own.
  const source = inner.type.kind === "array" && inner.kind === "convert" && !inner.explicit ? inner.operand : inner;
  if (!canView(module, source.type, type)) return operandValue(writer, operand, node);
  return viewOf(module, { value: operandValue(writer, source, node), type: source.type } as Sequence, type);
};

/** If one needs statements, those before it are evaluated first, into constants. */
export function operandsOf(
  writer: Writer,
  node: Expression,
  operands: readonly Expression[],
  write = operandValue,
): Typed[] {
  const parts = operands.map((operand) => apart(writer, (own) => write(own, operand, node)));
  const lastWithStatements = parts.findLastIndex(({ before }) => before.length > 0);
  return parts.map(({ before, made }, k) => {
    const typed = { value: made, type: operands[k].type };
    writer.before.push(before);
    return k < lastWithStatements ? { ...typed, value: pinned(writer, typed, "operand") } : typed;
  });
}

/** An index, or each of a vector of them. `index` is mentioned once for each. */
export function componentsOf(module: NaiveModule, index: Typed): js.Expression[] {
  if (index.type.kind !== "array") return [index.value];
  return Array.from({ length: index.type.length }, (_, lane) => partOf(module, index, lane).value);
}

/** Declares the locals of a `let`. One that only renames an invariant value needs no declaration. */
export function writeBindings(writer: Writer, node: ExpressionOf<"let">): void {
  const { names, read } = writer.locals;
  for (const binding of node.bindings) {
    const value = operandValue(writer, binding.value, node);
    if (isInvariant(writer, value) && !js.isLiteral(value, null) && read.has(binding.local))
      names.set(binding.local, value);
    else writer.before.push(declareLocal(writer, binding.local, value));
  }
}
