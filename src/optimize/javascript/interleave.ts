/**
 * Runs independent iterations of an outer loop through its inner loop together. They share what they load, and
 * while one waits for its last sum the processor works on the other.
 *
 *     for (i) { s = 0; for (k) s += f(i, k); out[i] = s }
 *       →   for (i by 2) { s = 0; t = 0; for (k) { s += f(i, k); t += f(i + 1, k) } out[i] = s; out[i + 1] = t }
 */
import type { Access, Body, IrFunction, Statement } from "../../ir/ir.ts";
import { cloneBody, someStatement, walk } from "../../ir/walk.ts";
import { allGoBy } from "../analysis/aliasing.ts";
import { effectsOf, isCompound, mayExit } from "../analysis/effects.ts";
import { exitsEarly, invarianceIn, isLoop, leadingTest, type For, type Loop } from "../analysis/loops.ts";
import { copy } from "../builder.ts";
import { rewriteStatements } from "../rewrite.ts";
import { inGroups, isSlow, regroupLoops } from "./in-groups.ts";

/** The most that an inner loop may weigh, to be run for four iterations at a time, and for two. */
const [FOUR_WEIGHT, TWO_WEIGHT] = [10, 40];

export function interleaveIterations(fn: IrFunction): IrFunction {
  return regroupLoops(fn, groupSize, (loop, size, facts) => inGroups(loop, size, facts, interleave));
}

/** The loop must hold one small loop that carries a result along. */
function groupSize(outer: For): number | undefined {
  const [inner, ...others] = outer.body.filter(holdsLoop);
  if (!inner || !isLoop(inner) || others.length > 0 || inner.hints.cold || inner.body.some(isSlow)) return undefined;
  const { loops, sets, weight } = effectsOf(inner.body);
  if (loops || sets.size === 0 || weight > TWO_WEIGHT || !areIndependent(outer)) return undefined;
  if (inner.kind === "loop") {
    const endsOnlyAtTest = leadingTest(inner)?.rest.some(mayExit) === false;
    return endsOnlyAtTest && !effectsOf(outer).throws ? 2 : undefined;
  }
  if (exitsEarly(inner) || ![inner.start, inner.end].every(invarianceIn(outer))) return undefined;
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
  const inners = copies.map((body) => body[position]).filter(isLoop);
  return [
    ...copies.flatMap((body) => body.slice(0, position)),
    ...(inners[0].kind === "for" ? joinFors(inners.filter((inner) => inner.kind === "for")) : joinWhiles(inners)),
    ...copies.flatMap((body) => body.slice(position + 1)),
  ];
}

function joinFors([first, ...others]: readonly For[]): Body {
  const rest = others.flatMap(({ span, index, body }) => [copy(span, index, first.index), ...body]);
  return [{ ...first, body: [...first.body, ...rest] }];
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
