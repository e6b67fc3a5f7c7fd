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
import { withoutLimit, type Limit } from "./limits.ts";
import { probeForRecords } from "./records.ts";
import { findScans, type Scan } from "./scans.ts";

export interface Recurrences {
  readonly scans: readonly Scan[];
  readonly compactions: readonly Compaction[];
  /** The body exits where a record would change. */
  readonly seeksRecords: boolean;
  /** When the scalar loop has run the iterations that lanes gave up, lanes go on. */
  readonly resumes: boolean;
}

const NONE: Recurrences = { scans: [], compactions: [], seeksRecords: false, resumes: false };

/** Gives the body as lanes must run it. Recurrences of any other kind stay in it as they are. */
export function resolveRecurrences(around: Surroundings, loop: For, written: Body): Recurrences & { body: Body } {
  const variables = carriedBy(written).flatMap(({ kind, variable }) => (kind === "recurrence" ? [variable] : []));
  if (variables.length === 0) return { ...NONE, body: written };
  const probe = probeForRecords(around, loop, written, variables);
  if (probe) return { ...NONE, body: probe, seeksRecords: true, resumes: true };

  const limits = new Map<Variable, Limit | undefined>();
  let unlimited = written;
  for (const variable of variables) {
    const { body, limit } = withoutLimit(around.definitions, loop, unlimited, variable);
    if (!findCompaction(around, loop, body, variable, limit)) continue;
    limits.set(variable, limit);
    unlimited = body;
  }
  const { body, scans } = findScans(
    unlimited,
    variables.filter((variable) => !limits.has(variable)),
  );
  // A compaction names statements, so it is found again in the body as it ends up.
  const compactions = [...limits].flatMap(
    ([variable, limit]) => findCompaction(around, loop, body, variable, limit) ?? [],
  );
  if (compactions.length < limits.size) return { ...NONE, body: written };
  const grows = compactions.some(({ limit }) => limit !== undefined && limit.grows.length > 0);
  return { ...NONE, body, scans, compactions, resumes: grows && loop.step === 1 };
}
