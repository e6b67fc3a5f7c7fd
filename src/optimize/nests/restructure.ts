/** Runs the passes over loop nests for one target or the other, and tells them what they need to know of it. */
import { isLoop, type IrFunction, type Label, type Loop } from "../../ir/ir.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import type { Pass } from "../pass.ts";
import { factsOf } from "../vectorize/facts.ts";
import { planLoops, type LoopPlan } from "../vectorize/plan.ts";
import type { NestContext } from "./nest.ts";

type NestPass = (fn: IrFunction, context: NestContext) => IrFunction;

export function forJavaScript(pass: NestPass): Pass {
  return (fn, context) => pass(fn, { ...context, target: context.targets.javascript.nests, lanesOf: () => 1 });
}

export function forWebAssembly(pass: NestPass): Pass {
  return (fn, context) => {
    const { webassembly } = context.targets;
    const lanesOf = (owner: IrFunction, loop: Loop): number => plannedLanes(owner, webassembly).get(loop.label) ?? 1;
    return pass(fn, { ...context, target: webassembly.nests, lanesOf });
  };
}

/** Several passes ask about a function that none of them changes. */
const knownLanes = new WeakMap<IrFunction, ReadonlyMap<Label, number>>();

function plannedLanes(fn: IrFunction, target: WebAssemblyTarget): ReadonlyMap<Label, number> {
  if (!knownLanes.has(fn)) {
    const plans = [...planLoops(factsOf(fn), target)];
    knownLanes.set(fn, new Map(plans.flatMap(([loop, plan]) => (isLoop(loop) ? [[loop.label, lanesIn(plan)]] : []))));
  }
  return knownLanes.get(fn)!;
}

/** A sum that is added in order waits for each term, as it does without lanes. */
function lanesIn(plan: LoopPlan): number {
  return plan.kind === "lanes" && plan.lanes.orderedSums.length === 0 ? plan.lanes.fewest : 1;
}
