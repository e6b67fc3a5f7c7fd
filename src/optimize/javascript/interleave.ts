/**
 * Runs two independent iterations of an outer loop through its inner loop together. They share what they load, and
 * while one waits for its last sum the processor works on the other.
 *
 *     for (i) { s = 0; for (k) s += f(i, k); out[i] = s }
 *       →   for (i by 2) { s = 0; t = 0; for (k) { s += f(i, k); t += f(i + 1, k) } out[i] = s; out[i + 1] = t }
 */
import type { Access, Body, IrFunction, Statement } from "../../ir/ir.ts";
import { someStatement, walk } from "../../ir/walk.ts";
import { allGoBy } from "../analysis/aliasing.ts";
import { effectsOf, isCompound } from "../analysis/effects.ts";
import { exitsEarly, invarianceIn, type For } from "../analysis/loops.ts";
import { copy } from "../builder.ts";
import { walkHot } from "../facts/conditions.ts";
import { rewriteWithFacts } from "../facts/traverse.ts";
import { createBudget } from "../pass.ts";
import { inGroups } from "./in-groups.ts";

const INNER_WEIGHT = 40;
const BUDGET = 400;

export function interleaveIterations(fn: IrFunction): IrFunction {
  const budget = createBudget(BUDGET);
  const chosen = new Set<For["label"]>();
  walkHot(fn.body, (statement) => {
    if (statement.kind === "for" && gains(statement) && areIndependent(statement)) chosen.add(statement.label);
  });
  if (chosen.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      if (loop.kind !== "for" || !chosen.has(loop.label) || !budget.spend(2 * effectsOf(loop).weight)) return undefined;
      return inGroups(loop, 2, facts, interleave);
    },
  });
}

/** It holds one small loop, the same for every iteration, which carries a result along. */
function gains(outer: For): boolean {
  const [inner, ...others] = outer.body.filter(holdsLoop);
  if (outer.step !== 1 || inner?.kind !== "for" || others.length > 0 || inner.hints.cold) return false;
  const { loops, sets, weight } = effectsOf(inner.body);
  const isSmall = !loops && weight <= INNER_WEIGHT && !exitsEarly(inner);
  return isSmall && sets.size > 0 && [inner.start, inner.end].every(invarianceIn(outer));
}

function areIndependent(loop: For): boolean {
  const { sets, stores } = effectsOf(loop.body);
  if (sets.size > 0 || exitsEarly(loop)) return false;
  if (someStatement(loop.body, ({ kind }) => kind === "call" || kind === "allocate")) return false;
  const accesses: Access[] = [];
  walk(loop.body, (statement) => "access" in statement && accesses.push(statement.access));
  return [...stores].every((buffer) =>
    allGoBy(
      loop.index,
      accesses.filter((access) => access.buffer === buffer),
    ),
  );
}

function interleave(copies: readonly Body[]): Body {
  const position = copies[0].findIndex(holdsLoop);
  const [first, ...others] = copies.map((body) => body[position]).filter((inner) => inner.kind === "for");
  const rest = others.flatMap(({ span, index, body }) => [copy(span, index, first.index), ...body]);
  return [
    ...copies.flatMap((body) => body.slice(0, position)),
    { ...first, body: [...first.body, ...rest] },
    ...copies.flatMap((body) => body.slice(position + 1)),
  ];
}

function holdsLoop(statement: Statement): boolean {
  return isCompound(statement) && effectsOf(statement).loops;
}
