/** `?:`, `??`, `&&` and `||`. They stay expressions unless a part that may be skipped needs statements. */
import type { Expression, ExpressionOf } from "../../../typed/tree.ts";
import * as js from "../../tree/js.ts";
import { typeOf } from "../classes/classes.ts";
import { apart, type Writer } from "./writer.ts";

/** An expression, with the statements that must run before it. */
type Part = { readonly before: js.Statement[]; readonly made: js.Expression };

export function writeConditional(writer: Writer, node: ExpressionOf<"conditional">): js.Expression {
  const part = (expression: Expression): Part => apart(writer, (own) => own.expression(own, expression));
  const arms = node.arms.map((arm) => ({ test: part(arm.condition), value: part(arm.value) }));
  const otherwise = part(node.otherwise);
  writer.before.push(arms[0].test.before.splice(0));
  const parts = [...arms.flatMap(({ test, value }) => [test, value]), otherwise];
  if (parts.every(({ before }) => before.length === 0)) {
    const optional = defaulted(node);
    if (optional) return js.binary(writer.expression(writer, optional), "??", otherwise.made);
    return arms.reduceRight((rest, { test, value }) => js.conditional(test.made, value.made, rest), otherwise.made);
  }
  const name = writer.scope.declare("chosen");
  const giving = ({ before, made }: Part): js.Code => [before, js.set(name, made)];
  writer.before.push(
    js.variables("let", [{ name, type: typeOf(writer.module, node.type) }]),
    arms.reduceRight(
      (rest, { test, value }) => [test.before, js.ifElse(test.made, giving(value), rest)],
      giving(otherwise),
    ),
  );
  return name;
}

export function writeLogical(writer: Writer, { left, operator, right, type }: ExpressionOf<"logical">): js.Expression {
  const first = writer.expression(writer, left);
  const { before, made } = apart(writer, (own) => own.expression(own, right));
  if (before.length === 0) return js.binary(first, operator, made);
  const name = writer.scope.declare("holds");
  writer.before.push(
    js.variables("let", [{ name, type: typeOf(writer.module, type), value: first }]),
    js.when(operator === "&&" ? name : js.not(name), [before, js.set(name, made)]),
  );
  return name;
}

/** The `x` of `x != null ? x : y`, which is what the checker makes of `x ?? y`. */
function defaulted({ arms }: ExpressionOf<"conditional">): Expression | undefined {
  const [{ condition, value }] = arms;
  if (arms.length > 1 || condition.kind !== "isPresent" || value.kind !== "unwrap" || value.variant !== undefined)
    return undefined;
  const [tested, taken] = [condition.operand, value.operand];
  return tested.kind === "local" && taken.kind === "local" && tested.local === taken.local ? tested : undefined;
}
