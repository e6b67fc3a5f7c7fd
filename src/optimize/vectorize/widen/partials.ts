/**
 * Merges the partial results that lanes keep. Where the loops around only add to an integer too, as over the rows of a
 * block, its lanes stay apart until the outermost of them ends.
 */
import { effectsOf } from "../../../analysis/effects.ts";
import { carriedBy, identityOf, type Reduction } from "../../../analysis/reductions.ts";
import type { Builder } from "../../../ir/builder.ts";
import { isLoop, type Label, type Loop, type Operand, type Variable } from "../../../ir/ir.ts";
import { isInteger } from "../../../ir/primitives.ts";
import { statementsIn } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { lanesPerRegister, lanesUpTo } from "../../webassembly/registers.ts";
import type { LoopPlan } from "../plan.ts";

/** For each variable whose merge is put off, the register that holds its parts. */
export type Deferred = Map<Variable, Variable>;

/** The reductions of a scalar loop that loops inside it keep in lanes, and that no loop around it has put off. */
export function deferrable(loop: Loop, plans: ReadonlyMap<Label, LoopPlan>, deferred: Deferred): Reduction[] {
  const inLanes = statementsIn(loop.body).flatMap((statement) => {
    const plan = isLoop(statement) ? plans.get(statement.label) : undefined;
    return plan?.kind === "lanes" && plan.lanes.fewest > 2 ? plan.lanes.reductions.map(({ variable }) => variable) : [];
  });
  const wanted = inLanes.filter((variable) => isInteger(variable.type) && !deferred.has(variable));
  if (wanted.length === 0 || effectsOf(loop).exits.size > 0) return [];
  return carriedBy(loop.body).filter(
    (carried): carried is Reduction => carried.kind === "reduction" && wanted.includes(carried.variable),
  );
}

export function deferMerges(
  build: Builder,
  reductions: readonly Reduction[],
  deferred: Deferred,
  target: WebAssemblyTarget,
  writeLoop: () => void,
): void {
  for (const reduction of reductions) {
    const { variable } = reduction;
    const nothing = build.splat(identityOf(reduction), lanesPerRegister(target, variable));
    deferred.set(variable, build.declare(nothing, variable.name));
  }
  writeLoop();
  for (const reduction of reductions) {
    const parts = build.get(deferred.get(reduction.variable)!);
    deferred.delete(reduction.variable);
    mergeLanes(build, reduction, parts, deferred, target);
  }
}

/** Merges whole registers first, and then the lanes of the one that is left. */
export function mergeLanes(
  build: Builder,
  { variable, merge }: Reduction,
  partial: Operand,
  deferred: Deferred,
  target: WebAssemblyTarget,
): void {
  const { lanes: width = 1 } = partial;
  const lanes = lanesUpTo(Math.min(width, lanesPerRegister(target, variable)));
  const merged = lanesUpTo(width / lanes.length)
    .map((register) =>
      build.shuffle(
        [partial],
        lanes.map((lane) => register * lanes.length + lane),
      ),
    )
    .reduce((a, b) => build.compute(merge, a, b));
  const parts = deferred.get(variable);
  if (parts && parts.lanes === lanes.length) return build.set(parts, build.compute(merge, build.get(parts), merged));
  const total = lanes.reduce<Operand>(
    (sum, lane) => build.compute(merge, sum, build.lane(merged, lane)),
    build.get(variable),
  );
  build.set(variable, total);
}
