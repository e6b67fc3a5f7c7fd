/**
 * Runs four iterations of a short loop at a time. V8 then looks at each array's address and length, and for an
 * interrupt, once for the four.
 *
 *     for (i of 0..n) out[i] = a[i] + b[i]   →   for (i of 0..n & -4 by 4) { four of them }  for (the rest) one
 *
 * A `@fast` sum is kept as four, so that no addition waits for the one before.
 */
import { bulkMoveOf } from "../../analysis/bulk-moves.ts";
import { priceOf, sizeOf } from "../../analysis/cost.ts";
import { effectsOf, isCompound } from "../../analysis/effects.ts";
import { walkHot, type For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { carriedBy } from "../../analysis/reductions.ts";
import { Builder } from "../../ir/builder.ts";
import {
  constantTrips,
  literal,
  type Body,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type Variable,
} from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import type { JavaScriptTarget } from "../../target/javascript.ts";
import { isFloat } from "../../typed/types.ts";
import type { PassContext } from "../pass.ts";
import { latencyOf } from "../nests/latency.ts";
import { inGroups } from "../nests/in-groups.ts";

export function unrollShortLoops(fn: IrFunction, { budget, report, targets }: PassContext): IrFunction {
  const target = targets.javascript;
  const { together } = target.unrolling;
  const chosen = new Set<Label>();
  walkHot(fn.body, (loop, around) => {
    if (loop.kind !== "for" || loop.step !== 1 || !gains(loop, target) || (around.length > 0 && isWindow(loop))) return;
    chosen.add(loop.label);
  });
  if (chosen.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      if (loop.kind !== "for" || !chosen.has(loop.label) || mostlyWaits(loop, facts, target)) return undefined;
      if (!budget.spend(together * sizeOf(loop, target.sizes))) return undefined;
      report("unrolled", loop.span, `in TypeScript, it runs ${together} iterations at a time`);
      return unroll(loop, together, facts);
    },
  });
}

function gains(loop: For, target: JavaScriptTarget): boolean {
  const { size, sizeWithOneStore, leastTrips } = target.unrolling;
  const { loads, exits, loops } = effectsOf(loop.body);
  if (loops || exits.has(loop.label) || loads.size === 0 || bulkMoveOf(loop) || onlyAddsZeros(loop)) return false;
  if ((constantTrips(loop) ?? Infinity) < leastTrips) return false;
  if (someStatement(loop.body, ({ kind }) => kind === "switch")) return false;
  if (someStatement(loop.body, (statement) => priceOf(statement, target.times) > target.slowStatement)) return false;
  const storesOnce = !loop.body.some(isCompound) && loop.body.filter(({ kind }) => kind === "store").length === 1;
  return sizeOf(loop.body) <= (storesOnce ? sizeWithOneStore : size);
}

/** What is left of a gradient's loop in the copy for a slope of zero, which is seldom run. */
function onlyAddsZeros({ body }: For): boolean {
  const arithmetic = body.filter((statement) => statement.kind === "compute" && isFloat(statement.result.type));
  const addsZero = (statement: Statement): boolean =>
    statement.kind === "compute" &&
    statement.operation === "add" &&
    statement.operands.some((operand) => operand.kind === "literal" && operand.value === 0);
  return arithmetic.length > 0 && arithmetic.every(addsZero);
}

/** A loop whose iterations each wait long for the one before, as in a recursive filter, has time to spare for V8's tests. */
function mostlyWaits(loop: For, facts: Facts, { nests, unrolling }: JavaScriptTarget): boolean {
  return fastSumsIn(loop.body).length === 0 && latencyOf(loop, facts, nests) > unrolling.longestWait;
}

/** An inner loop that only reads, and not to the end of a buffer, is likely to have just a few iterations. */
function isWindow({ body, end }: For): boolean {
  const readsToTheEnd = (statement: Statement): boolean =>
    statement.kind === "load" && statement.access.extents.includes(end);
  return end.kind === "value" && effectsOf(body).stores.size === 0 && !someStatement(body, readsToTheEnd);
}

function unroll(loop: For, size: number, facts: Facts): Body {
  const { span } = loop;
  const sums = new Map(
    fastSumsIn(loop.body).map((sum) => [sum, Array.from({ length: size }, (_, at) => (at === 0 ? sum : { ...sum }))]),
  );
  const inPart = (statement: Statement, at: number): Statement =>
    "variable" in statement
      ? { ...statement, variable: sums.get(statement.variable)?.[at] ?? statement.variable }
      : statement;
  const loops = inGroups(loop, size, facts, (copies) =>
    copies.flatMap((body, at) => body.map((statement) => inPart(statement, at))),
  );

  const declarations: Statement[] = [];
  const after = new Builder({ span }, facts.definitions);
  for (const [sum, parts] of sums) {
    let total: Operand = after.get(sum);
    for (const variable of parts.slice(1)) {
      declarations.push({ kind: "declare", span, variable, initial: literal(sum.type, 0) });
      total = after.compute("add", total, after.get(variable));
    }
    after.set(sum, total);
  }
  return [...declarations, ...loops, ...after.statements];
}

/** The variables that the body only adds to, under `@fast`. */
function fastSumsIn(body: Body): Variable[] {
  if (body.some(isCompound)) return [];
  return carriedBy(body)
    .filter((carried) => carried.kind === "reduction" && carried.merge === "add" && isFloat(carried.variable.type))
    .map(({ variable }) => variable);
}
