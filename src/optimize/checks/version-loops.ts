/**
 * Gives a loop whose checks cannot simply move, because an iteration may not reach them, a twin without them.
 *
 *     for (i of 0..n) if (c(i)) { check(i < m); A }
 *       →   if (n <= m) { for (i of 0..n) if (c(i)) A } else the loop as it was, marked cold
 */
import { sizeOf } from "../../analysis/cost.ts";
import { effectsOf } from "../../analysis/effects.ts";
import type { IndexForm } from "../../analysis/index-form.ts";
import { walkHot, type For } from "../../analysis/loops.ts";
import { computeCondition, createRestater, essential } from "../../analysis/ranges/conditions.ts";
import { conditionsOf, type Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import { match } from "../../ir/definitions.ts";
import type { Body, IrFunction, Statement } from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import type { PassContext } from "../pass.ts";

export function versionLoops(fn: IrFunction, context: PassContext): IrFunction {
  const innermost = new Set<For["label"]>();
  walkHot(fn.body, (statement) => {
    if (statement.kind === "for" && !effectsOf(statement.body).loops) innermost.add(statement.label);
  });
  return rewriteWithFacts(fn, {
    loop: (loop, facts) =>
      loop.kind === "for" && innermost.has(loop.label) ? version(loop, facts, context) : undefined,
  });
}

function version(loop: For, facts: Facts, { budget, report }: PassContext): Body | undefined {
  if (!effectsOf(loop.body).throws) return undefined;
  const restater = createRestater(loop, facts);

  const covered = new Set<Statement>();
  const conditions: IndexForm[] = [];
  walkHot(loop.body, (statement) => {
    const operands = statement.kind === "check" && match(facts.definitions, statement.condition, "inRange");
    if (!operands) return;
    const [index, extent] = operands.map(restater.formOf);
    const needed = restater.restateBefore(conditionsOf("inRange", index, extent), []);
    if (!needed || !restater.isInvariant(operands[1])) return;

    covered.add(statement);
    conditions.push(...needed);
  });
  if (covered.size === 0 || !budget.spend(sizeOf(loop))) return undefined;

  const build = new Builder({ span: loop.span }, facts.definitions);
  const condition = build.all(essential(conditions, loop, facts).map((form) => computeCondition(form, facts, build)));
  const unchecked = rewriteStatements([loop], (statement) => (covered.has(statement) ? [] : undefined));
  const checked = cloneBody([{ ...loop, hints: { ...loop.hints, cold: true, role: "checked" } }]);
  for (const { span } of covered) {
    report("check-hoisted", span, "one test of the whole range picks a copy of the loop that has no check");
  }
  return [...build.statements, { kind: "if", span: loop.span, condition, then: unchecked, otherwise: checked }];
}
