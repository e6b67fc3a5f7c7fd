/**
 * The variables that each iteration takes from the one before, and that lanes can work out all the same.
 *
 *     if (x > top) { top = x; at = i; }     a record, which seldom changes: lanes look for the next change
 *     if (keep) { out[n] = x; n++; }        a compaction: the lanes that are on store side by side
 *     total += x; out[i] = total            a scan: each lane adds the terms of those before it
 */
import type { Surroundings } from "../../../analysis/aliasing.ts";
import type { For } from "../../../analysis/loops.ts";
import { carriedBy } from "../../../analysis/reductions.ts";
import type { Body, Variable } from "../../../ir/ir.ts";
import { findCompaction, type Compaction } from "./compactions.ts";
import { probeForRecords } from "./records.ts";
import { findScans, type Scan } from "./scans.ts";

export interface Recurrences {
  readonly scans: readonly Scan[];
  readonly compactions: readonly Compaction[];
  /** The body exits where a record would change. The scalar loop runs those iterations, and lanes then go on. */
  readonly resumes: boolean;
}

/** Gives the body as lanes must run it. Recurrences of any other kind stay in it as they are. */
export function resolveRecurrences(around: Surroundings, loop: For, written: Body): Recurrences & { body: Body } {
  const recurring = (body: Body): Variable[] =>
    carriedBy(body).flatMap(({ kind, variable }) => (kind === "recurrence" ? [variable] : []));
  const variables = recurring(written);
  if (variables.length === 0) return { body: written, scans: [], compactions: [], resumes: false };
  const probe = probeForRecords(around, loop, written, variables);
  if (probe) return { body: probe, scans: [], compactions: [], resumes: true };

  const counters = (body: Body): Compaction[] =>
    variables.flatMap((variable) => findCompaction(around, loop, body, variable) ?? []);
  const counted = new Set(counters(written).map(({ variable }) => variable));
  const { body, scans } = findScans(
    written,
    variables.filter((variable) => !counted.has(variable)),
  );
  return { body, scans, compactions: counters(body).filter(({ variable }) => counted.has(variable)), resumes: false };
}
