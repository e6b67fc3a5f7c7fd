/**
 * Finds the values whose type TypeScript may fail to infer in a loop. It follows assignments to a `boolean` variable,
 * and to an element at a fixed index, and gives up when one of them leads back to the declaration in hand.
 *
 *     for (…) { const x: number = xs[0]!; xs[0] = x * x; }
 */
import type { Access, IrBuffer, Operand } from "../../ir/ir.ts";
import { isSilent, type Plan } from "./inlining.ts";
import { inputsOf, walkLowered, type LoweredBody } from "./lower/lowered.ts";

export function valuesToAnnotate(statements: LoweredBody, plan: Plan): ReadonlySet<Operand> {
  const counters = new Set<Operand>();
  const stored = new Map<IrBuffer, Set<Operand | number>>();
  const keyOf = ({ indices: [index] }: Access): Operand | number =>
    index.kind === "literal" ? index.value : plan.resolve(index);
  walkLowered(statements, (statement) => {
    if (statement.kind === "for") counters.add(statement.index);
    if (statement.kind !== "store" || counters.has(statement.access.indices[0])) return;
    stored.set(
      statement.access.buffer,
      (stored.get(statement.access.buffer) ?? new Set()).add(keyOf(statement.access)),
    );
  });

  const annotated = new Set<Operand>();
  // A `number` that has its annotation ends the chain, but a `boolean` is a union, which TypeScript looks into.
  const passing = new Set<Operand>();
  walkLowered(statements, (statement) => {
    if (!("result" in statement)) return;
    const isFollowed =
      statement.kind === "get"
        ? statement.variable.type === "bool"
        : statement.kind === "load" && stored.get(statement.access.buffer)?.has(keyOf(statement.access));
    if (!isFollowed && !inputsOf(statement).some((input) => passing.has(input))) return;
    annotated.add(statement.result);
    if (statement.result.type === "bool" || isSilent(plan, statement)) passing.add(statement.result);
  });
  return annotated;
}
