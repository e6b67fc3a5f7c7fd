/**
 * Starts an inner `min` or `max` from the outer one that it feeds. Engines compile each to a branch, and one long run
 * finds a new extreme, and so guesses wrong, far less often than many short ones.
 *
 *     m = lowest; for (…) m = max(m, x); top = max(top, m)   →   m = top; for (…) m = max(m, x); top = m
 */
import type { Body, IrFunction, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { walk } from "../../ir/walk.ts";
import { computeOf, countUses, definitionsIn, type Definitions } from "../../ir/definitions.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { copy, Builder } from "../../ir/builder.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";

interface Survey {
  readonly definitions: Definitions;
  readonly uses: ReadonlyMap<Operand, number>;
  /** Every `get` and `set` of each variable. */
  readonly accesses: ReadonlyMap<Variable, readonly StatementOf<"get" | "set">[]>;
}

export function chainExtremes(fn: IrFunction): IrFunction {
  const accesses = new Map<Variable, StatementOf<"get" | "set">[]>();
  walk(fn.body, (statement) => {
    if (statement.kind === "declare") accesses.set(statement.variable, []);
    if (statement.kind === "get" || statement.kind === "set") accesses.get(statement.variable)?.push(statement);
  });
  return withBody(
    fn,
    chainIn(fn.body, { definitions: definitionsIn(fn.body), uses: countUses(fn.body, fn.results), accesses }),
  );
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
function chain(set: StatementOf<"set">, body: Body, survey: Survey): [Statement, Body][] {
  const merge = computeOf(survey.definitions, set.value);
  if (merge?.operation !== "min" && merge?.operation !== "max") return [];
  const [outer, inner] = merge.operands.map((operand) => survey.definitions.get(operand));
  if (outer?.kind !== "get" || inner?.kind !== "get" || outer.variable !== set.variable) return [];
  const from = body.findIndex((statement) => statement.kind === "declare" && statement.variable === inner.variable);
  const [declare, to] = [body[from], body.indexOf(merge)];
  if (declare?.kind !== "declare" || body.indexOf(outer) < from || to < from) return [];
  const { sets } = effectsOf(body.slice(from, to));
  const isDeclaredBefore = !body
    .slice(from)
    .some((later) => later.kind === "declare" && later.variable === set.variable);
  if (!isDeclaredBefore || sets.has(set.variable) || !onlyGrows(inner, merge.operation, survey)) return [];

  const build = new Builder({ span: declare.span }, survey.definitions);
  const initial = build.compute(merge.operation, build.get(set.variable), declare.initial);
  return [
    [declare, [...build.statements, { ...declare, initial }]],
    [merge, [copy(merge.span, merge.result, inner.result)]],
  ];
}

/** Whether the variable that `last` reads is otherwise only ever used as `v = operation(v, x)`. */
function onlyGrows(
  last: StatementOf<"get">,
  operation: "min" | "max",
  { definitions, uses, accesses }: Survey,
): boolean {
  const all = accesses.get(last.variable) ?? [];
  const reads = new Set<Statement | undefined>([last]);
  for (const set of all.filter((access) => access.kind === "set")) {
    const update = computeOf(definitions, set.value);
    const read = update && definitions.get(update.operands[0]);
    if (update?.operation !== operation || uses.get(update.result) !== 1) return false;
    if (read?.kind !== "get" || read.variable !== last.variable) return false;
    reads.add(read);
  }
  return all.every((access) => access.kind === "set" || (reads.has(access) && uses.get(access.result) === 1));
}
