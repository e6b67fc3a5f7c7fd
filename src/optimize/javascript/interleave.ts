/**
 * Runs independent iterations of an outer loop through its inner loop together. They share what they load, and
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
import { inGroups, isSlow, regroupLoops } from "./in-groups.ts";

/** The most that an inner loop may weigh, to be run for four iterations at a time, and for two. */
const [FOUR_WEIGHT, TWO_WEIGHT] = [10, 40];

export function interleaveIterations(fn: IrFunction): IrFunction {
  return regroupLoops(fn, groupSize, (loop, size, facts) => inGroups(loop, size, facts, interleave));
}

/** The loop must hold one small loop, the same for every iteration, which carries a result along. */
function groupSize(outer: For): number | undefined {
  const [inner, ...others] = outer.body.filter(holdsLoop);
  if (inner?.kind !== "for" || others.length > 0 || inner.hints.cold || inner.body.some(isSlow)) return undefined;
  const { loops, sets, weight } = effectsOf(inner.body);
  if (loops || sets.size === 0 || weight > TWO_WEIGHT || exitsEarly(inner)) return undefined;
  if (![inner.start, inner.end].every(invarianceIn(outer)) || !areIndependent(outer)) return undefined;
  return weight <= FOUR_WEIGHT ? 4 : 2;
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
