/**
 * Starts an inner `min` or `max` from the outer one that it feeds. Engines compile each to a branch, and one long run
 * finds a new extreme, and so guesses wrong, far less often than many short ones.
 *
 *     m = lowest; for (…) m = max(m, x); top = max(top, m)   →   m = top; for (…) m = max(m, x); top = m
 */
import { effectsOf } from "../../analysis/effects.ts";
import { carriedBy } from "../../analysis/reductions.ts";
import { Builder, copy } from "../../ir/builder.ts";
import { computeOf, countUses, definitionsIn, type Definitions } from "../../ir/definitions.ts";
import type { Body, IrFunction, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";

interface Survey {
  readonly definitions: Definitions;
  readonly uses: ReadonlyMap<Operand, number>;
}

export function chainExtremes(fn: IrFunction): IrFunction {
  const survey = { definitions: definitionsIn(fn.body), uses: countUses(fn.body, fn.results) };
  return withBody(fn, chainIn(fn.body, survey));
}

function chainIn(body: Body, survey: Survey): Body {
  const changes = new Map(
    body.flatMap((statement) => (statement.kind === "set" ? chain(statement, body, survey) : [])),
  );
  const rewritten = body.flatMap(
    (statement) => changes.get(statement) ?? changeBodies(statement, (inner) => chainIn(inner, survey)),
  );
  return orSame(rewritten, body);
}

/** If `set` merges an inner extreme that `body` declares, what to put for that declaration and for the merge. */
function chain(set: StatementOf<"set">, body: Body, { definitions, uses }: Survey): [Statement, Body][] {
  const merge = computeOf(definitions, set.value);
  if (merge?.operation !== "min" && merge?.operation !== "max") return [];
  const [outer, inner] = merge.operands.map((operand) => definitions.get(operand));
  if (outer?.kind !== "get" || inner?.kind !== "get" || outer.variable !== set.variable) return [];

  const declarationOf = (variable: Variable): number =>
    body.findIndex((statement) => statement.kind === "declare" && statement.variable === variable);
  const from = declarationOf(inner.variable);
  const declare = body[from];
  const comesAfter = (statement: Statement): boolean => body.indexOf(statement) > from;
  if (declare?.kind !== "declare" || ![outer, inner, merge].every(comesAfter)) return [];
  const outerIsSettled =
    declarationOf(set.variable) < from && !effectsOf(body.slice(from, body.indexOf(merge))).sets.has(set.variable);
  const feedsOnlyMerge =
    uses.get(inner.result) === 1 && !effectsOf(body.slice(body.indexOf(inner) + 1)).gets.has(inner.variable);
  if (!outerIsSettled || !feedsOnlyMerge) return [];

  const run = body.slice(from + 1, body.indexOf(inner));
  const carried = carriedBy(run).find(({ variable }) => variable === inner.variable);
  // A read in this list, unlike one inside a loop, could be used after the run.
  const isReadHere = run.some((statement) => statement.kind === "get" && statement.variable === inner.variable);
  if (carried?.kind !== "reduction" || carried.merge !== merge.operation || isReadHere) return [];

  const build = new Builder({ span: declare.span }, definitions);
  const initial = build.compute(merge.operation, build.get(set.variable), declare.initial);
  return [
    [declare, [...build.statements, { ...declare, initial }]],
    [merge, [copy(merge.span, merge.result, inner.result)]],
  ];
}
