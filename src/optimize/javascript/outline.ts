/**
 * Moves parts of a function that is too large into functions of their own. V8 never optimizes a function of more than
 * about 60 KB of bytecode. Cuts are made as far out as they can be, so that an inner loop stays whole.
 */
import type { Body, IrFunction, Operand, Statement, Variable } from "../../ir/ir.ts";
import { bodiesOf, operandsOf, someStatement, walk } from "../../ir/walk.ts";
import { bytecodeOf } from "../../analysis/effects.ts";
import { extractFunction } from "./extract-function.ts";
import { append, changeBodies, withBody } from "../../ir/rewrite.ts";
import { tidy } from "../cleanup/tidy.ts";
import type { PassContext } from "../pass.ts";

/** Smaller than this, a part saves too little to be worth its call. */
const LEAST_BYTES = 100;

export function outline(fn: IrFunction, { targets, report, freshName, addFunction }: PassContext): IrFunction {
  const { functionBytes, partBytes } = targets.javascript;
  if (bytecodeOf(fn.body) <= functionBytes) return fn;

  function moveOut(part: Body, isUsedLater: (thing: Operand | Variable) => boolean): Body {
    if (bytecodeOf(part) < LEAST_BYTES || someStatement(part, makesBuffer)) return part;
    const { callee, call } = extractFunction(fn, part, freshName(`${fn.name}Part`), isUsedLater);
    if (bytecodeOf(call) > bytecodeOf(part) * 0.9) return part;
    addFunction(tidy(callee));
    report("outlined", callee.span, "the code from here on is a function of its own, to stay small enough for V8");
    return call;
  }

  function shrinkStatement(old: Statement): Statement {
    const statement = changeBodies(old, (body) => shrink(body, []));
    if (bytecodeOf(statement) <= functionBytes || bodiesOf(statement).length < 2) return statement;
    const share = partBytes / bodiesOf(statement).length;
    return changeBodies(statement, (arm) => (bytecodeOf(arm) > share ? moveOut(arm, () => false) : arm));
  }

  function shrink(old: Body, results: readonly Operand[]): Body {
    if (bytecodeOf(old) <= functionBytes) return old;
    const body = old.map(shrinkStatement);
    const lastUses = lastUsesIn(body, results);
    const out: Statement[] = [];
    let excess = bytecodeOf(body) - functionBytes;
    for (const [from, to] of runsOf(body, partBytes)) {
      const run = body.slice(from, to);
      const moved = excess > 0 ? moveOut(run, (thing) => (lastUses.get(thing) ?? 0) >= to) : run;
      excess -= bytecodeOf(run) - bytecodeOf(moved);
      append(out, moved);
    }
    return out;
  }

  return withBody(fn, shrink(fn.body, fn.results));
}

/** Cuts a body into runs of about equal size. A statement that must stay is a run by itself. */
function runsOf(body: Body, partBytes: number): [from: number, to: number][] {
  const runs: [number, number][] = [];
  let bytes = Infinity;
  body.forEach((statement, position) => {
    const own = someStatement([statement], makesBuffer) ? Infinity : bytecodeOf(statement);
    bytes += own;
    if (bytes <= partBytes) runs[runs.length - 1][1]++;
    else {
      runs.push([position, position + 1]);
      bytes = own;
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
