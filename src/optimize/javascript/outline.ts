/**
 * Moves parts of a function that is too large into functions of their own. V8 never optimizes a function of more than
 * about 60 KB of bytecode. Cuts are made as far out as they can be, so that an inner loop stays whole.
 */
import { sizeOf } from "../../analysis/cost.ts";
import type { Body, IrFunction, Operand, Statement, Variable } from "../../ir/ir.ts";
import { append, changeBodies, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, operandsOf, someStatement, walk } from "../../ir/walk.ts";
import type { JavaScriptTarget } from "../../target/javascript.ts";
import { tidy } from "../cleanup/tidy.ts";
import type { PassContext } from "../pass.ts";
import { extractFunction } from "./extract-function.ts";

export function outline(fn: IrFunction, { targets, report, freshName, addFunction }: PassContext): IrFunction {
  const { sizes, functionSize, partSize, leastPartSize } = targets.javascript;
  if (sizeOf(fn.body, sizes) <= functionSize) return fn;

  function moveOut(part: Body, isUsedLater: (thing: Operand | Variable) => boolean): Body {
    if (sizeOf(part, sizes) < leastPartSize || someStatement(part, makesBuffer)) return part;
    const { callee, call } = extractFunction(fn, part, freshName(`${fn.name}Part`), isUsedLater);
    if (sizeOf(call, sizes) > sizeOf(part, sizes) * 0.9) return part;
    addFunction(tidy(callee));
    report("outlined", callee.span, "the code from here on is a function of its own, to stay small enough for V8");
    return call;
  }

  function shrinkStatement(old: Statement): Statement {
    const statement = changeBodies(old, (body) => shrink(body, []));
    if (sizeOf(statement, sizes) <= functionSize || bodiesOf(statement).length < 2) return statement;
    const share = partSize / bodiesOf(statement).length;
    return changeBodies(statement, (arm) => (sizeOf(arm, sizes) > share ? moveOut(arm, () => false) : arm));
  }

  function shrink(old: Body, results: readonly Operand[]): Body {
    if (sizeOf(old, sizes) <= functionSize) return old;
    const body = old.map(shrinkStatement);
    const lastUses = lastUsesIn(body, results);
    const out: Statement[] = [];
    let excess = sizeOf(body, sizes) - functionSize;
    for (const [from, to] of runsOf(body, targets.javascript)) {
      const run = body.slice(from, to);
      const moved = excess > 0 ? moveOut(run, (thing) => (lastUses.get(thing) ?? 0) >= to) : run;
      excess -= sizeOf(run, sizes) - sizeOf(moved, sizes);
      append(out, moved);
    }
    return out;
  }

  return withBody(fn, shrink(fn.body, fn.results));
}

/** Cuts a body into runs of about equal size. A statement that must stay is a run by itself. */
function runsOf(body: Body, { sizes, partSize }: JavaScriptTarget): [from: number, to: number][] {
  const runs: [number, number][] = [];
  let size = Infinity;
  body.forEach((statement, position) => {
    const own = someStatement([statement], makesBuffer) ? Infinity : sizeOf(statement, sizes);
    size += own;
    if (size <= partSize) runs[runs.length - 1][1]++;
    else {
      runs.push([position, position + 1]);
      size = own;
    }
  });
  return runs;
}

function makesBuffer(statement: Statement): boolean {
  return statement.kind === "allocate" || (statement.kind === "call" && statement.bufferResults.length > 0);
}

function lastUsesIn(body: Body, results: readonly Operand[]): Map<Operand | Variable, number> {
  const lastUses = new Map<Operand | Variable, number>();
  body.forEach((outer, position) => {
    walk([outer], (statement) => {
      for (const operand of operandsOf(statement)) lastUses.set(operand, position);
      if ("variable" in statement) lastUses.set(statement.variable, position);
    });
  });
  for (const result of results) lastUses.set(result, body.length);
  return lastUses;
}
