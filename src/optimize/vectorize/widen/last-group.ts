/**
 * Ends a loop with one more group of lanes that overlaps the one before, in place of the iterations left over.
 *
 *     for (j of 0..67) c[j] = sum of …   →   lanes for 0..64, and then for 63..67
 */
import { mayShare } from "../../../analysis/aliasing.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import type { For } from "../../../analysis/loops.ts";
import type { Builder } from "../../../ir/builder.ts";
import type { IrFunction, Label, Variable } from "../../../ir/ir.ts";

/**
 * Whether an iteration only stores the same again if it runs twice, and the gain matters: it has loops of its own, or
 * the lanes are so narrow that many iterations are left over.
 */
export function mayOverlapGroups(fn: IrFunction, loop: For, width: number, bits: number): boolean {
  const { loops, sets, exits, throws, loads, stores } = effectsOf(loop.body);
  if ((!loops && bits === 32) || width <= 2 || loop.step !== 1 || sets.size + exits.size > 0 || throws) return false;
  return ![...stores].some((written) => [...loads].some((read) => mayShare(fn, written, read)));
}

/** `runLanes` runs whole groups from `next` on. It is written once, and run a second time if iterations are left. */
export function withLastGroup(build: Builder, loop: For, next: Variable, width: number, runLanes: () => void): void {
  const label: Label = { name: "groups" };
  const { statements: body } = build.detached(() => {
    runLanes();
    const reached = build.get(next);
    // A loop that has got nowhere is shorter than a group.
    const isOver = [build.compute("greaterOrEqual", reached, loop.end), build.compute("equal", reached, loop.start)];
    build.branch(build.any(isOver), () => build.exit(label));
    build.set(next, build.compute("subtract", loop.end, width));
  });
  build.emit({ kind: "loop", label, hints: {}, body });
}
