/**
 * Moves parts of a function that is too large into functions of their own. V8 never optimizes a function of more than
 * about 60 KB of bytecode. Cuts are made as far out as they can be, so that an inner loop stays whole.
 */
import type { Body, IrFunction, Operand, Statement, Variable } from "../ir/ir.ts";
import { bodiesOf, operandsOf, someStatement, walk } from "../ir/walk.ts";
import type { Report } from "../report.ts";
import { weightOf } from "./analysis/effects.ts";
import { extractFunction } from "./extract-function.ts";
import { append, changeBodies, withBody } from "./rewrite.ts";
import { tidy } from "./tidy.ts";

/** An operation takes up to about 20 bytes. */
export const FUNCTION_WEIGHT = 2600;
const PART_WEIGHT = 2000;
/** Lighter than this, a part saves too little to be worth its call. */
const LEAST_WEIGHT = 8;

/** The function, and after it the parts that it now calls. `freshName` gives a name that no function has. */
export function outline(fn: IrFunction, freshName: () => string, report: Report): IrFunction[] {
  if (weightOf(fn.body) <= FUNCTION_WEIGHT) return [fn];
  const parts: IrFunction[] = [];

  function moveOut(part: Body, isUsedLater: (thing: Operand | Variable) => boolean): Body {
    if (weightOf(part) < LEAST_WEIGHT || someStatement(part, makesBuffer)) return part;
    const { callee, call } = extractFunction(part, freshName(), isUsedLater);
    if (weightOf(call) > weightOf(part) * 0.9) return part;
    parts.push(tidy(callee));
    report("outlined", callee.span, "the code from here on is a function of its own, to stay small enough for V8");
    return call;
  }

  function shrinkStatement(old: Statement): Statement {
    const statement = changeBodies(old, (body) => shrink(body, []));
    if (weightOf(statement) <= FUNCTION_WEIGHT || bodiesOf(statement).length < 2) return statement;
    const share = PART_WEIGHT / bodiesOf(statement).length;
    return changeBodies(statement, (arm) => (weightOf(arm) > share ? moveOut(arm, () => false) : arm));
  }

  function shrink(old: Body, results: readonly Operand[]): Body {
    if (weightOf(old) <= FUNCTION_WEIGHT) return old;
    const body = old.map(shrinkStatement);
    const lastUses = lastUsesIn(body, results);
    const out: Statement[] = [];
    let excess = weightOf(body) - FUNCTION_WEIGHT;
    for (const [from, to] of runsOf(body)) {
      const run = body.slice(from, to);
      const moved = excess > 0 ? moveOut(run, (thing) => (lastUses.get(thing) ?? 0) >= to) : run;
      excess -= weightOf(run) - weightOf(moved);
      append(out, moved);
    }
    return out;
  }

  return [tidy(withBody(fn, shrink(fn.body, fn.results))), ...parts];
}

/** Cuts a body into runs of about equal weight. A statement that must stay is a run by itself. */
function runsOf(body: Body): [from: number, to: number][] {
  const runs: [number, number][] = [];
  let weight = Infinity;
  body.forEach((statement, position) => {
    const own = someStatement([statement], makesBuffer) ? Infinity : weightOf(statement);
    weight += own;
    if (weight <= PART_WEIGHT) runs[runs.length - 1][1]++;
    else {
      runs.push([position, position + 1]);
      weight = own;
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
