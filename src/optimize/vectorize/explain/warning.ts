/** Decides whether a `@simd` export deserves a warning that lanes do none of its work, and fits the advice to it. */
import { iterationTime, tripsOf } from "../../../analysis/cost.ts";
import { isLoop, type IrExport, type Statement } from "../../../ir/ir.ts";
import { placesIn, someStatement } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { variationOf } from "../divergence.ts";
import type { Estimated } from "../cost/estimate.ts";
import { hasNoLoop, type Obstacle } from "./obstacles.ts";
import type { LoopPlan } from "../plan.ts";

/** What holds back the costliest loop, unless lanes do some real work. A fill or a copy beside that loop is none. */
export function whyNoLanes(
  exported: IrExport,
  functions: readonly Estimated[],
  target: WebAssemblyTarget,
): Obstacle | undefined {
  const plans = functions.flatMap(({ plans }) => [...plans.values()]);
  if (plans.some(computesInLanes)) return undefined;
  const [heaviest] = functions.flatMap((fn) => scalarLoopsOf(fn, target)).sort((a, b) => b.weight - a.weight);
  const obstacle = heaviest?.obstacle ?? (plans.length === 0 ? hasNoLoop(exported.source.span) : undefined);
  return obstacle && { ...obstacle, hint: hintFor(exported, functions, obstacle) };
}

function computesInLanes(plan: LoopPlan): boolean {
  if (plan.kind === "scalar") return false;
  if (plan.kind === "packs") return [...plan.packing.packs.values()].flat().some(({ kind }) => kind === "compute");
  const { body, divergence, callees } = plan.lanes;
  if (callees.size > 0) return true;
  return someStatement(
    body,
    (inner) => inner.kind === "compute" && variationOf(divergence, inner.result).kind === "varying",
  );
}

/** The loops that have no lanes around them or within them. */
function scalarLoopsOf(
  { facts, plans }: Estimated,
  { times }: WebAssemblyTarget,
): { weight: number; obstacle: Obstacle }[] {
  const usesLanes = (statement: Statement): boolean => (plans.get(statement)?.kind ?? "scalar") !== "scalar";
  return placesIn(facts.fn.body).flatMap(({ statement, within }) => {
    const plan = plans.get(statement);
    if (plan?.kind !== "scalar" || !isLoop(statement)) return [];
    if (within.some(usesLanes) || someStatement(statement.body, usesLanes)) return [];
    const nest = [...within.filter(isLoop), statement];
    return [
      {
        weight: nest.reduce((product, loop) => product * tripsOf(loop), iterationTime(statement, times)),
        obstacle: plan.obstacle,
      },
    ];
  });
}

function hintFor(
  exported: IrExport,
  functions: readonly Estimated[],
  { hint, strided = [], mayRemove }: Obstacle,
): string {
  const struct = exported.source.instance.parameters.flatMap(({ type }, position) => {
    const { input } = exported.parameters[position];
    const isStrided = input.kind === "memory" && input.storage.some((buffer) => strided.includes(buffer));
    return isStrided && type.kind === "buffer" && type.element.kind === "struct" && !type.element.soa
      ? [type.element.name]
      : [];
  })[0];
  if (struct) return `${hint}, or mark \`${struct}\` \`@soa\``;
  if (!mayRemove) return hint;
  const rounds = functions.some(({ facts }) =>
    someStatement(facts.fn.body, (inner) => inner.kind === "compute" && inner.result.type === "f32"),
  );
  const removal = `${hint}, or remove \`@${exported.source.parallel ? "parallel" : "simd"}\``;
  return rounds
    ? `${removal}; without it, \`f32\` arithmetic is rounded at each step only under \`--exact-f32\``
    : removal;
}
