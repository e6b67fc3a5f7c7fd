/**
 * Runs independent iterations of an outer loop through its inner loop together. They share what they load, and
 * while one waits for its last sum the processor works on the other.
 *
 *     for (i) { s = 0; for (k) s += f(i, k); out[i] = s }
 *       →   for (i by 2) { s = 0; t = 0; for (k) { s += f(i, k); t += f(i + 1, k) } out[i] = s; out[i + 1] = t }
 */
import { sizeOf } from "../../analysis/cost.ts";
import { testDependences } from "../../analysis/dependence/dependence.ts";
import { effectsOf, isCompound, mayExit } from "../../analysis/effects.ts";
import { exitsEarly, invarianceIn, leadingTest, type For } from "../../analysis/loops.ts";
import { copy } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import { isLoop, type Body, type IrFunction, type Loop, type Statement } from "../../ir/ir.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { cloneBody, someStatement } from "../../ir/walk.ts";
import type { JavaScriptTarget } from "../../target/javascript.ts";
import type { PassContext } from "../pass.ts";
import { inGroups, isSlow, regroupLoops } from "./in-groups.ts";

export function interleaveIterations(fn: IrFunction, context: PassContext): IrFunction {
  const sizeFor = (loop: For): number | undefined => groupSize(loop, fn, context.targets.javascript);
  return regroupLoops(fn, context, sizeFor, (loop, size, facts) => {
    context.report("fused", loop.span, `in TypeScript, ${size} iterations at a time share one run of the inner loop`);
    return inGroups(loop, size, facts, interleave);
  });
}

function groupSize(outer: For, fn: IrFunction, target: JavaScriptTarget): number | undefined {
  const { byFour, byTwo } = target.interleaving;
  const inner = innermostOf(outer, outer);
  if (!inner || sizeOf(inner.body) > byTwo || inner.body.some((statement) => isSlow(statement, target)))
    return undefined;
  if (!areIndependent(outer, fn)) return undefined;
  return inner.kind === "for" && sizeOf(inner.body) <= byFour ? 4 : 2;
}

/** Follows single loops inwards, each of which carries a result along and can be joined with its twins. */
function innermostOf(around: For, outer: For): Loop | undefined {
  const [inner, ...others] = around.body.filter(holdsLoop);
  if (!inner || !isLoop(inner) || others.length > 0 || inner.hints.cold) return undefined;
  const { loops, sets } = effectsOf(inner.body);
  if (sets.size === 0) return undefined;
  if (inner.kind === "loop") {
    const endsOnlyAtTest = leadingTest(inner)?.rest.some(mayExit) === false;
    return endsOnlyAtTest && !loops && !effectsOf(outer).throws ? inner : undefined;
  }
  if (exitsEarly(inner) || ![inner.start, inner.end].every(invarianceIn(outer))) return undefined;
  return loops ? innermostOf(inner, outer) : inner;
}

function areIndependent(loop: For, fn: IrFunction): boolean {
  if (effectsOf(loop.body).sets.size > 0 || exitsEarly(loop)) return false;
  if (someStatement(loop.body, ({ kind }) => kind === "call" || kind === "allocate")) return false;
  return (
    testDependences([loop], { fn, definitions: definitionsIn(fn.body) })
      .all(0)
      .next().done === true
  );
}

function interleave(copies: readonly Body[]): Body {
  const position = copies[0].findIndex(holdsLoop);
  if (position < 0) return copies.flat();
  const inners = copies.map((body) => body[position]).filter(isLoop);
  return [
    ...copies.flatMap((body) => body.slice(0, position)),
    ...(inners[0].kind === "for" ? joinFors(inners.filter((inner) => inner.kind === "for")) : joinWhiles(inners)),
    ...copies.flatMap((body) => body.slice(position + 1)),
  ];
}

function joinFors(loops: readonly For[]): Body {
  const [first, ...others] = loops;
  const indices = others.map(({ span, index }) => copy(span, index, first.index));
  return [{ ...first, body: [...indices, ...interleave(loops.map(({ body }) => body))] }];
}

/** They run together for as long as all go on, and then each finishes alone. */
function joinWhiles(loops: readonly Loop[]): Body {
  const [first] = loops;
  const length = (leadingTest(first)?.head.length ?? 0) + 1;
  const tests = loops.flatMap(({ body }) => body.slice(0, length));
  const together = rewriteStatements(tests, (statement) =>
    statement.kind === "exit" ? [{ ...statement, label: first.label }] : undefined,
  );
  return [
    ...cloneBody([{ ...first, body: [...together, ...loops.flatMap(({ body }) => body.slice(length))] }]),
    ...loops,
  ];
}

function holdsLoop(statement: Statement): boolean {
  return isCompound(statement) && effectsOf(statement).loops;
}
