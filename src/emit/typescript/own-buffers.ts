/** Works out how a function's own buffers must be declared. Unlike a value, one outlives the list that makes it. */
import type { IrBuffer, IrFunction } from "../../ir/ir.ts";
import { listsOf, type Step, type Steps } from "./steps.ts";

export interface OwnBuffers {
  /** Those that need a name at all. */
  readonly used: ReadonlySet<IrBuffer>;
  /** Those that need a `let` at the top: they are made twice, or used outside the list that makes them. */
  readonly ahead: readonly IrBuffer[];
}

export function surveyBuffers(steps: Steps, fn: IrFunction): OwnBuffers {
  const [used, ahead, made, visible] = Array.from({ length: 4 }, () => new Set<IrBuffer>());
  function visit(list: Steps): void {
    for (const step of list) {
      for (const buffer of usedBy(step, fn)) {
        if (buffer.role === "scratch" || buffer.role === "result") used.add(buffer);
        if (!visible.has(buffer)) ahead.add(buffer);
      }
      for (const buffer of madeBy(step)) {
        (made.has(buffer) ? ahead : made).add(buffer);
        visible.add(buffer);
      }
      listsOf(step).forEach(visit);
    }
    for (const buffer of list.flatMap(madeBy)) visible.delete(buffer);
  }
  visit(steps);
  return { used, ahead: [...ahead].filter((buffer) => used.has(buffer)) };
}

function madeBy(step: Step): readonly IrBuffer[] {
  return step.kind === "allocate" ? [step.buffer] : step.kind === "call" ? step.bufferResults : [];
}

function usedBy(step: Step, fn: IrFunction): readonly IrBuffer[] {
  if (step.kind === "return") return fn.bufferResults;
  return step.kind === "call" ? step.bufferParameters : "access" in step ? [step.access.buffer] : [];
}
