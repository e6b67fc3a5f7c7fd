/**
 * Running totals of integers. Each lane needs the terms of the lanes before it, so the term must come first.
 *
 *     t = total; out[i] = t; x = xs[i]; total = t + x   →   x = xs[i]; t = total; out[i] = t; total = t + x
 */
import { effectsOf } from "../../../analysis/effects.ts";
import type { Body, Statement, Variable } from "../../../ir/ir.ts";
import { resultsOf, someStatement } from "../../../ir/walk.ts";
import { flowFrom, incrementOf, type Increment } from "./increments.ts";

export type Scan = Increment;

export function findScans(written: Body, variables: readonly Variable[]): { body: Body; scans: Scan[] } {
  const steps = variables.flatMap((variable) => incrementOf(written, variable) ?? []);
  const scans = steps.filter(({ get, set }) => written.includes(get) && written.includes(set));
  // The totals change last, so that the scalar loop can still take over from a failed check.
  const sets: Body = scans.map(({ set }) => set);
  const others = written.filter((statement) => !sets.includes(statement));
  const body = scans.reduce(withTermFirst, others);
  const isOrdered = scans.every((scan) => positionOfTerm(body, scan) < body.indexOf(scan.get));
  return isOrdered && body.at(-1)?.kind !== "exit" ? { body: [...body, ...sets], scans } : { body: written, scans: [] };
}

/** Delays the `get`, and what uses it, until the term is known. It leaves the body as it is if that is not safe. */
function withTermFirst(body: Body, scan: Scan): Body {
  const [from, to] = [body.indexOf(scan.get), positionOfTerm(body, scan) + 1];
  const { statements, values } = flowFrom(body, scan.get);
  if (to <= from || values.has(scan.term)) return body;
  const between = body.slice(from, to);
  const delayed = between.filter((statement) => someStatement([statement], (inner) => statements.has(inner)));
  const passed = between.filter((statement) => !delayed.includes(statement));
  const isPure = ({ kind }: Statement): boolean => kind === "compute";
  const { stores } = effectsOf(delayed);
  const onlyReads = (statement: Statement): boolean =>
    isPure(statement) ||
    statement.kind === "get" ||
    (statement.kind === "load" && !stores.has(statement.access.buffer));
  const uses = delayed.slice(1);
  const isSafe =
    uses.every(isPure) ||
    (uses.every((use) => isPure(use) || use.kind === "store" || use.kind === "check") && passed.every(onlyReads));
  return isSafe ? [...body.slice(0, from), ...passed, ...delayed, ...body.slice(to)] : body;
}

/** It is -1 for a term from outside the loop. */
function positionOfTerm(body: Body, { term }: Scan): number {
  return body.findIndex((statement) => resultsOf(statement).some((result) => result === term));
}
