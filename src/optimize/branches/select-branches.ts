/**
 * Turns an `if` that only chooses the value of one variable into a `select`, which can be folded, shared, hoisted
 * and reasoned about like any other operation.
 *
 *     if (c) v = a + 1; else v = b;   →   v = c ? a + 1 : b;
 */
import { priceOf } from "../../analysis/cost.ts";
import { Builder, named } from "../../ir/builder.ts";
import type { Body, IrFunction, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { times } from "../../target/prices.ts";
import type { PassContext } from "../pass.ts";

const OPERATIONS_IN_AN_ARM = 2;

interface Arm {
  readonly operations: Body;
  readonly variable?: Variable;
  readonly value?: Operand;
}

export function selectBranches(fn: IrFunction, { targets }: PassContext): IrFunction {
  const isQuick = (statement: Statement): boolean =>
    statement.kind === "compute" && priceOf(statement, times) <= targets.shared.quickOperation;
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "if" ? asSelect(statement, isQuick) : undefined,
  );
  return withBody(fn, body);
}

/** For WebAssembly: an integer that is only at times added to becomes a plain sum, which needs no mask or branch. */
export function selectSums(fn: IrFunction): IrFunction {
  const isSum = (statement: Statement): boolean =>
    statement.kind === "get" ||
    (statement.kind === "compute" &&
      isInteger(statement.result.type) &&
      ["add", "subtract"].includes(statement.operation));
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "if" && statement.otherwise.length === 0 ? asSelect(statement, isSum, true) : undefined,
  );
  return withBody(fn, body);
}

function asSelect(
  { span, condition, then, otherwise }: StatementOf<"if">,
  isQuick: (statement: Statement) => boolean,
  takesSums = false,
): Body | undefined {
  const [first, second] = [readArm(then), readArm(otherwise)];
  const variable = first?.variable;
  if (!first?.value || !second || !variable || (second.variable ?? variable) !== variable) return undefined;
  if (![...first.operations, ...second.operations].every(isQuick)) return undefined;
  // `if (x > 0) total += x` is best left as it was written.
  if (!takesSums && !second.value && first.operations.length > 0 && variable.type !== "bool") return undefined;
  const build = new Builder({ span });
  const value = build.compute("select", condition, first.value, second.value ?? build.get(variable));
  if (variable.name !== undefined && value !== first.value && value !== second.value) named(value, variable.name);
  return [...first.operations, ...second.operations, ...build.statements, { kind: "set", span, variable, value }];
}

function readArm(body: Body): Arm | undefined {
  const last = body.at(-1);
  if (!last) return { operations: [] };
  if (last.kind !== "set" || body.length > OPERATIONS_IN_AN_ARM + 1) return undefined;
  return { operations: body.slice(0, -1), variable: last.variable, value: last.value };
}
