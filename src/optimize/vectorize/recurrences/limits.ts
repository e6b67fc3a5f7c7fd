/**
 * Takes out of a compaction what happens when its counter reaches a limit. Lanes stay short of the limit, and the scalar
 * loop deals with it.
 *
 *     if (keep) { if (n == capacity) grow(); out[n] = x; n++; }   →   if (keep) { out[n] = x; n++; }
 */
import { effectsOf } from "../../../analysis/effects.ts";
import { invarianceIn, type For } from "../../../analysis/loops.ts";
import { computeOf, type Definitions } from "../../../ir/definitions.ts";
import type { Body, IrBuffer, Operand, Variable } from "../../../ir/ir.ts";
import { rewriteStatements } from "../../../ir/rewrite.ts";
import { statementsIn } from "../../../ir/walk.ts";
import { incrementOf } from "./increments.ts";

export interface Limit {
  readonly bound: Operand | Variable;
  /** The lists whose capacity it is. */
  readonly grows: readonly IrBuffer[];
}

export function withoutLimit(
  definitions: Definitions,
  loop: For,
  written: Body,
  counter: Variable,
): { body: Body; limit?: Limit } {
  const step = incrementOf(written, counter);
  if (step?.operation !== "add" || step.term.kind !== "literal" || step.term.value < 1) return { body: written };
  for (const branch of statementsIn(written)) {
    if (branch.kind !== "if" || branch.otherwise.length > 0) continue;
    const { operation, operands: [count, other] = [] } = computeOf(definitions, branch.condition) ?? {};
    if (operation !== "equal" && operation !== "greaterOrEqual" && operation !== "greater") continue;
    if (count !== step.get.result && count !== step.set.value) continue;
    const body = rewriteStatements(written, (statement) => (statement === branch ? [] : undefined));
    const source = definitions.get(other);
    const grows = branch.then.flatMap((move) => (move.kind === "allocate" && move.keeps ? [move.buffer] : []));
    if (invarianceIn(loop)(other)) return { body, limit: { bound: other, grows } };
    const isCapacity = source?.kind === "get" && grows.length > 0 && !effectsOf(body).sets.has(source.variable);
    if (isCapacity) return { body, limit: { bound: source.variable, grows } };
  }
  return { body: written };
}
