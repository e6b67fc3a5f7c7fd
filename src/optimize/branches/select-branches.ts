/**
 * Turns an `if` that only chooses the value of one variable into a `select`, which can be folded, shared, hoisted
 * and reasoned about like any other operation.
 *
 *     if (c) v = a + 1; else v = b;   →   v = c ? a + 1 : b;
 */
import type { Body, IrFunction, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { Builder, named } from "../../ir/builder.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

const OPERATIONS_IN_AN_ARM = 2;
const SLOW: readonly PrimitiveName[] = ["divide", "sqrt", "quotient", "remainder", "modulo", "wrapIndex", "pick"];

interface Arm {
  readonly operations: Body;
  readonly variable?: Variable;
  readonly value?: Operand;
}

export function selectBranches(fn: IrFunction): IrFunction {
  return withBody(
    fn,
    rewriteStatements(fn.body, (statement) => (statement.kind === "if" ? asSelect(statement) : undefined)),
  );
}

function asSelect({ span, condition, then, otherwise }: StatementOf<"if">): Body | undefined {
  const [first, second] = [readArm(then), readArm(otherwise)];
  const variable = first?.variable;
  if (!first?.value || !second || !variable || (second.variable ?? variable) !== variable) return undefined;
  // `if (x > 0) total += x` is best left as it was written.
  if (!second.value && first.operations.length > 0 && variable.type !== "bool") return undefined;
  const build = new Builder({ span });
  const value = build.compute("select", condition, first.value, second.value ?? build.get(variable));
  if (variable.name !== undefined && value !== first.value && value !== second.value) named(value, variable.name);
  return [...first.operations, ...second.operations, ...build.statements, { kind: "set", span, variable, value }];
}

function readArm(body: Body): Arm | undefined {
  const last = body.at(-1);
  if (!last) return { operations: [] };
  if (last.kind !== "set" || body.length > OPERATIONS_IN_AN_ARM + 1) return undefined;
  const operations = body.slice(0, -1);
  return operations.every(isQuick) ? { operations, variable: last.variable, value: last.value } : undefined;
}

function isQuick(statement: Statement): boolean {
  return (
    statement.kind === "compute" && !primitives[statement.operation].inexact && !SLOW.includes(statement.operation)
  );
}
