/**
 * Finds the lazy buffers that would read something after it was written, and so must be stored where they are made.
 *
 *     xs = xs * 2;                      each element is read before it is written: nothing is stored
 *     xs[1..n] = xs[0..n - 1];          a later iteration reads what an earlier one wrote: the source is stored
 */
import { areDifferentFields, overlapOf, type Carrier } from "../../analysis/dependence/overlap.ts";
import { isSolvable } from "../../analysis/dependence/system.ts";
import type { IrFunction, Operand, Value } from "../../ir/ir.ts";
import { operandsOf, walk } from "../../ir/walk.ts";
import type { Site } from "../sites.ts";
import type { Deferral, DeferredRead, Moment, OpenLoop, Timeline } from "./timeline.ts";

export function findHazards(fn: IrFunction, timeline: Timeline): Set<Site> {
  const hazards = new Set<Site>();
  const reads = timeline.reads.filter((read) => timeline.writes.has(read.resource));
  const live = reads.length > 0 ? liveValues(fn) : undefined;
  for (const read of reads) {
    if (read.result && !live?.has(read.result)) continue;
    const writes = timeline.writes.get(read.resource)!;
    // Storing the innermost buffer is enough, and is often a plain copy.
    for (let deferral: Deferral | undefined = read.deferral; deferral; deferral = deferral.outer) {
      const { site, since } = deferral;
      if (timeline.birthOf(read.resource) > since) continue;
      if (hazards.has(site) || writes.some((write) => reaches(write, read, since, timeline))) {
        hazards.add(site);
        break;
      }
    }
  }
  return hazards;
}

/** Reading a struct loads all of its fields, and those that nothing uses are no hazard. */
function liveValues(fn: IrFunction): Set<Operand> {
  const live = new Set<Operand>(fn.results);
  const pure: { result: Value; operands: readonly Operand[] }[] = [];
  walk(fn.body, (statement) => {
    if ("result" in statement) pure.push({ result: statement.result, operands: operandsOf(statement) });
    else for (const operand of operandsOf(statement)) live.add(operand);
  });
  for (const { result, operands } of pure.reverse()) {
    if (live.has(result)) for (const operand of operands) live.add(operand);
  }
  return live;
}

/** Whether a write made after `since` can change what the read sees. */
function reaches(write: Moment, read: DeferredRead, since: number, timeline: Timeline): boolean {
  if (write.time < since || areDifferentFields(write.access, read.access)) return false;
  const { definitions } = timeline;
  const overlap = (carrier?: Carrier): boolean =>
    isSolvable(overlapOf(write.access, read.access, { definitions, carrier }).system);
  const isCarriedBy = ({ index, time }: OpenLoop): boolean =>
    overlap({ index, varies: (value) => timeline.birthOf(value) > time });
  return (write.time < read.time && overlap()) || sharedLoops(write.loop, read.loop, since).some(isCarriedBy);
}

/** The loops around both that began after `since`, outermost first. */
function sharedLoops(a: OpenLoop | undefined, b: OpenLoop | undefined, since: number): OpenLoop[] {
  while (a && b && a !== b) [a, b] = a.depth > b.depth ? [a.outer, b] : [a, b.outer];
  const loops: OpenLoop[] = [];
  for (let loop = b && a; loop && loop.time > since; loop = loop.outer) loops.unshift(loop);
  return loops;
}
