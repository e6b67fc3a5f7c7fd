/**
 * Finds the lazy buffers that would read something after it was written, and so must be stored where they are made.
 *
 *     xs = xs * 2;                      each element is read before it is written: nothing is stored
 *     xs[1..n] = xs[0..n - 1];          a later iteration reads what an earlier one wrote: the source is stored
 */
import type { IrFunction, Operand, Value } from "../../ir/ir.ts";
import { computeOf } from "../../ir/definitions.ts";
import { atom, factorOf, minus, plus, sameTerms, type Linear } from "../../ir/linear.ts";
import { operandsOf, walk } from "../../ir/walk.ts";
import type { Site } from "../sites.ts";
import type { Deferral, DeferredRead, Event, OpenLoop, Timeline } from "./timeline.ts";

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
function reaches(write: Event, read: DeferredRead, since: number, timeline: Timeline): boolean {
  if (write.time < since || areDifferentFields(write, read)) return false;
  const loops = sharedLoops(write.loop, read.loop, since);
  for (const loop of loops) {
    const lead = leadOf(read, write, loop, loops[0].time, timeline);
    if (lead !== 0) return lead === undefined || lead < 0;
  }
  return write.time < read.time;
}

function areDifferentFields(a: Event, b: Event): boolean {
  const [first, second] = [a.access?.field, b.access?.field];
  return first?.kind === "literal" && second?.kind === "literal" && first.value !== second.value;
}

/** The loops around both that began after `since`, outermost first. */
function sharedLoops(a: OpenLoop | undefined, b: OpenLoop | undefined, since: number): OpenLoop[] {
  while (a && b && a !== b) [a, b] = a.depth > b.depth ? [a.outer, b] : [a, b.outer];
  const loops: OpenLoop[] = [];
  for (let loop = b && a; loop && loop.time > since; loop = loop.outer) loops.unshift(loop);
  return loops;
}

/** How many iterations of `loop` the read is ahead of the write, if that is a constant. */
function leadOf(read: Event, write: Event, loop: OpenLoop, entered: number, timeline: Timeline): number | undefined {
  if (!read.access || !write.access || !loop.index) return undefined;
  const positions = [read.access, write.access].map((access) => [...access.indices, access.field]);
  for (const [axis, position] of positions[0].entries()) {
    const [from, to] = [position, positions[1][axis]].map((operand) => sumOf(operand, timeline));
    const steady = (term: Value): boolean => term === loop.index || timeline.birthOf(term) < entered;
    if (sameTerms(from, to) && factorOf(from, loop.index) === 1 && [...from.terms.keys()].every(steady)) {
      return (from.constant - to.constant) | 0;
    }
  }
  return undefined;
}

/** An index as a constant plus a count of each value that is added. */
function sumOf(operand: Operand, timeline: Timeline, depth = 0): Linear {
  const definition = depth < 6 ? computeOf(timeline.definitions, operand) : undefined;
  if (definition?.operation !== "add" && definition?.operation !== "subtract") return atom(operand);
  const [a, b] = definition.operands.map((inner) => sumOf(inner, timeline, depth + 1));
  return definition.operation === "add" ? plus(a, b) : minus(a, b);
}
