/**
 * Runs four iterations of a short loop at a time. V8 then tests each array's class and length, and for an interrupt,
 * once for the four.
 *
 *     for (i of 0..n) out[i] = a[i] + b[i]   →   for (i of 0..n & -4 by 4) { four of them }  for (the rest) one
 */
import type { IrFunction } from "../../ir/ir.ts";
import { differByOffset } from "../analysis/aliasing.ts";
import { effectsOf, isCompound } from "../analysis/effects.ts";
import { constantTrips, type For } from "../analysis/loops.ts";
import { walkHot } from "../facts/conditions.ts";
import { rewriteWithFacts } from "../facts/traverse.ts";
import { createBudget } from "../pass.ts";
import { groupLoads } from "./group-loads.ts";
import { inGroups } from "./in-groups.ts";

const SHORT = 24;
const BUDGET = 600;

export function unrollShortLoops(fn: IrFunction): IrFunction {
  const budget = createBudget(BUDGET);
  const chosen = new Set<For["label"]>();
  walkHot(fn.body, (statement) => {
    if (statement.kind === "for" && isShort(statement)) chosen.add(statement.label);
  });
  if (chosen.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      if (loop.kind !== "for" || !chosen.has(loop.label) || !budget.spend(4 * effectsOf(loop).weight)) return undefined;
      return inGroups(loop, 4, facts, (copies) => groupLoads(copies.flat(), differByOffset(facts.definitions)));
    },
  });
}

function isShort(loop: For): boolean {
  const { weight, throws, stores, exits } = effectsOf(loop.body);
  const isPlain = !throws && exits.size === 0 && !loop.body.some(isCompound);
  return isPlain && loop.step === 1 && stores.size > 0 && weight <= SHORT && (constantTrips(loop) ?? Infinity) >= 16;
}
