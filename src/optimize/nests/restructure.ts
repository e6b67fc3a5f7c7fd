/** Runs the passes over loop nests for one target or the other, and tells them what they need to know of it. */
import {
  FALSE,
  isLoop,
  sameOperand,
  TRUE,
  type IrFunction,
  type IrProgram,
  type Label,
  type Loop,
  type Statement,
} from "../../ir/ir.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { reachable } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import type { Pass } from "../pass.ts";
import { factsOf } from "../vectorize/facts.ts";
import { shareLoops } from "../vectorize/parallel.ts";
import { planLoops, type LoopPlan } from "../vectorize/plan.ts";
import { scratchOf } from "../vectorize/scratch.ts";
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

/**
 * Which loops of a `@parallel` export are shared, or refused, must follow from how it was written. So this pins all
 * but those inside a loop that is shared with no run-time test, and records that such a loop is independent.
 */
export function pinSharedLoops(program: IrProgram, written: IrProgram, target: WebAssemblyTarget): IrProgram {
  const functions = new Map(program.functions);
  for (const { source } of program.exports.filter(({ source }) => source.parallel)) {
    const reached = [...reachable(program.functions, [source.name]).values()];
    const facts = factsOf(reached[0]);
    const { shared } = shareLoops(
      facts,
      written.functions.get(source.name)!,
      scratchOf(facts, reached),
      reached,
      target,
    );
    const pin = (statement: Statement): Statement => {
      const isShared = sameOperand(shared.get(statement)?.guard.condition ?? FALSE, TRUE);
      const pinned = isShared ? statement : changeBodies(statement, (body) => body.map(pin));
      if (pinned.kind !== "for") return pinned;
      return { ...pinned, hints: { ...pinned.hints, pinned: true, ...(isShared && { independent: true }) } };
    };
    functions.set(source.name, { ...facts.fn, body: facts.fn.body.map(pin) });
  }
  return { ...program, functions };
}
