/**
 * Finds the values whose type TypeScript may fail to infer in a loop. It follows assignments to a `boolean` variable,
 * and to an element at a fixed index, and gives up when one of them leads back to the declaration in hand.
 *
 *     for (…) { const x: number = xs[0]!; xs[0] = x * x; }
 */
import type { Access, IrBuffer, Operand } from "../../ir/ir.ts";
import { isSilent, type Plan } from "./inlining.ts";
import { inputsOf, walkSteps, type Steps } from "./steps.ts";

export function valuesToAnnotate(steps: Steps, plan: Plan): ReadonlySet<Operand> {
  const counters = new Set<Operand>();
  const stored = new Map<IrBuffer, Set<Operand | number>>();
  const keyOf = ({ indices: [index] }: Access): Operand | number =>
    index.kind === "literal" ? index.value : plan.resolve(index);
  walkSteps(steps, (step) => {
    if (step.kind === "for") counters.add(step.index);
    if (step.kind !== "store" || counters.has(step.access.indices[0])) return;
    stored.set(step.access.buffer, (stored.get(step.access.buffer) ?? new Set()).add(keyOf(step.access)));
  });

  const annotated = new Set<Operand>();
  // A `number` that has its annotation ends the chain, but a `boolean` is a union, which TypeScript looks into.
  const passing = new Set<Operand>();
  walkSteps(steps, (step) => {
    if (!("result" in step)) return;
    const isFollowed =
      step.kind === "get"
        ? step.variable.type === "bool"
        : step.kind === "load" && stored.get(step.access.buffer)?.has(keyOf(step.access));
    if (!isFollowed && !inputsOf(step).some((input) => passing.has(input))) return;
    annotated.add(step.result);
    if (step.result.type === "bool" || isSilent(plan, step)) passing.add(step.result);
  });
  return annotated;
}
