/**
 * Makes one check of a row of checks that fail with the same words, and leaves out those that a later one implies.
 *
 *     check w1 == w2; check h1 == h2   →   check w1 == w2 && h1 == h2
 *     check n + 1 < m; check n + 2 < m   →   check n + 2 < m
 */
import { keyOfSpan } from "../../../grammar/source.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import type { Body, IrFunction, Statement, StatementOf } from "../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, walk } from "../../ir/walk.ts";

type Check = StatementOf<"check">;

export function joinChecks(fn: IrFunction): IrFunction {
  const rows = new Map<Statement, readonly Check[]>();
  const findRows = (body: Body): void => rowsIn(body).forEach((row) => rows.set(row[0], row));
  findRows(fn.body);
  walk(fn.body, (statement) => bodiesOf(statement).forEach(findRows));
  if (rows.size === 0) return fn;

  const replacements = new Map<Statement, Body>();
  rewriteWithFacts(fn, {
    statement(statement, facts) {
      const row = rows.get(statement);
      if (!row) return undefined;
      // The later checks of a row test values that the prover has yet to come to.
      if (replacements.size === 0) walk(fn.body, facts.define);
      for (const check of row) replacements.set(check, []);
      replacements.set(row[row.length - 1], joined(essential(row, facts)));
      return undefined;
    },
  });
  return withBody(
    fn,
    rewriteStatements(fn.body, (statement) => replacements.get(statement)),
  );
}

/** Two or more checks with only arithmetic between them, which nothing can see. */
function rowsIn(body: Body): Check[][] {
  const rows: Check[][] = [];
  let last: Check | undefined;
  for (const statement of body) {
    if (statement.kind === "compute") continue;
    if (statement.kind === "check" && last && isAlike(last, statement)) rows[rows.length - 1].push(statement);
    else if (statement.kind === "check") rows.push([statement]);
    last = statement.kind === "check" ? statement : undefined;
  }
  return rows.filter((row) => row.length > 1);
}

function isAlike(a: Check, b: Check): boolean {
  return a.message === b.message && a.reason === b.reason && keyOfSpan(a.span) === keyOfSpan(b.span);
}

function essential(row: readonly Check[], facts: Facts): Check[] {
  return facts.within(() => {
    const kept: Check[] = [];
    for (const check of row.toReversed()) {
      if (kept.length > 0 && facts.decide(check.condition) === true && canGo(check, kept[0])) continue;
      facts.assume(check.condition, true);
      kept.unshift(check);
    }
    return kept;
  });
}

/** A check that is known to fail implies every other, but its index may be in range when an earlier one's is not. */
function canGo(earlier: Check, later: Check): boolean {
  if (!earlier.evidence) return true;
  const suspects = (check: Check): number | undefined => check.evidence?.values.length;
  return later.condition.kind !== "literal" && suspects(earlier) === 2 && suspects(later) === 2;
}

/** A check that tells its own values stays by itself. */
function joined(checks: readonly Check[]): Body {
  if (checks.some((check) => check.evidence)) return checks;
  const build = new Builder({ span: checks[0].span });
  const condition = build.all(checks.map((check) => check.condition));
  return [...build.statements, { ...checks[0], condition }];
}
