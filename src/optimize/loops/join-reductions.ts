/**
 * Runs reductions over one range in one loop. Each keeps its order, and while one waits for its last sum the processor
 * works on the others.
 *
 *     for (i of 0..n) s += a[i] * b[i];  for (i of 0..n) t += a[i] * a[i]   →   for (i of 0..n) { s += …; t += … }
 */
import { sizeOf } from "../../analysis/cost.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { exitsEarly, type For } from "../../analysis/loops.ts";
import { carriedBy } from "../../analysis/reductions.ts";
import { isLoop, sameOperand, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { changeBodies, cloneBody, orSame, withBody } from "../../ir/rewrite.ts";
import { operandsOf, someStatement } from "../../ir/walk.ts";
import type { SharedLimits } from "../../target/shared.ts";
import { tidy } from "../cleanup/tidy.ts";
import type { PassContext } from "../pass.ts";

/** The most statements that may stand between two loops. */
const REACH = 32;

export function joinReductions(fn: IrFunction, context: PassContext): IrFunction {
  const joined = withBody(fn, joinIn(fn.body, context));
  if (joined === fn) return fn;
  // Where loops over strips were joined, tidying shows that the loops inside them have one range too.
  const tidied = tidy(joined);
  return withBody(tidied, joinIn(tidied.body, context));
}

function joinIn(body: Body, context: PassContext): Body {
  const out: Statement[] = [];
  for (const old of body) {
    const statement = changeBodies(old, (inner) => joinIn(inner, context));
    if (!isReduction(statement) || !joinWithEarlier(out, statement, context)) out.push(statement);
  }
  return orSame(out, body);
}

/** Puts `second` into a loop near the end of `earlier`, if it can. */
function joinWithEarlier(earlier: Statement[], second: For, context: PassContext): boolean {
  const near = earlier.slice(-REACH);
  const first = near.filter(isReduction).at(-1);
  if (!first || !areAlike(first, second, context.targets.shared)) return false;
  const between = near.slice(near.indexOf(first) + 1);
  const joined = join(first, between, second);
  if (!joined) return false;
  context.report("fused", second.span, "runs in one loop with the reduction before it");
  earlier.splice(-1 - between.length, Infinity, ...joined);
  return true;
}

/** A loop that does nothing but update variables, and so may run earlier or later. */
function isReduction(loop: Statement): loop is For {
  if (loop.kind !== "for" || loop.hints.cold || exitsEarly(loop)) return false;
  const { stores, throws, loops } = effectsOf(loop.body);
  if (stores.size > 0 || throws || (loops && !loop.hints.strips)) return false;
  return carriedBy(loop.body).every((carried) => carried.kind !== "recurrence" || carried.needsFast);
}

function areAlike(a: For, b: For, { joinedLoopSize, registers }: SharedLimits): boolean {
  const variables = effectsOf(a).sets.size + effectsOf(b).sets.size;
  // Each running total needs a register, and so does the term that is added to it.
  const fits = sizeOf(a) + sizeOf(b) <= joinedLoopSize && 2 * variables <= registers;
  return fits && a.step === b.step && sameOperand(a.start, b.start) && sameOperand(a.end, b.end);
}

/** What stands between the loops goes before both, unless it needs the result of the first. */
function join(first: For, between: Body, second: For): Body | undefined {
  const [own, other] = [effectsOf(first), effectsOf(second)];
  const late = new Set<Operand>();
  const needsFirst = (statement: Statement): boolean =>
    ("variable" in statement && own.sets.has(statement.variable)) ||
    operandsOf(statement).some((part) => late.has(part));
  const [before, after]: Statement[][] = [[], []];
  for (const statement of between) {
    const waits = needsFirst(statement);
    if (waits && (statement.kind === "compute" || statement.kind === "get")) late.add(statement.result);
    else if (waits || !["compute", "get", "load", "declare", "check"].includes(statement.kind)) return undefined;
    (waits ? after : before).push(statement);
  }
  const changesInputOfFirst = [...other.sets].some((variable) => own.gets.has(variable));
  if (changesInputOfFirst || someStatement([second], needsFirst)) return undefined;
  // In a strip, what follows the inner loop waits, so that the next round finds the two inner loops side by side.
  const place = first.hints.strips ? first.body.findLastIndex(isLoop) + 1 : first.body.length;
  const body = first.body.toSpliced(place, 0, ...cloneBody(second.body, new Map([[second.index, first.index]])));
  return [...before, { ...first, body }, ...after];
}
