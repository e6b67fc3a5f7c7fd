/** Finds the writes to memory that the backward sweep must undo: those that may come after a read which it repeats. */
import { isReadOnly } from "../../analysis/effects.ts";
import { isLoop, type Access, type IrBuffer, type Label, type Loop, type Statement } from "../../ir/ir.ts";
import { buffersOf, placesIn } from "../../ir/walk.ts";
import { calleeOf, type Callees } from "../callees.ts";
import type { Rooms } from "./rooms.ts";

/** The first read that is repeated of some part of a buffer. With no access, it is of all parts. */
interface Read {
  readonly position: number;
  readonly access?: Access;
}

/** All writes to the buffers in `restored` are undone. */
export function findUndone(
  callees: Callees,
  { fn, loopsAround }: Rooms,
  reread: ReadonlySet<Statement>,
  restored: readonly IrBuffer[],
): { undone: Set<Statement>; rereadBuffers: Set<IrBuffer> } {
  const places = placesIn(fn.body);
  const reads = new Map<IrBuffer, Read[]>(restored.map((buffer) => [buffer, [{ position: -1 }]]));
  const ends = new Map<Label, number>();
  places.forEach(({ statement, within }, position) => {
    for (const loop of within) if (isLoop(loop)) ends.set(loop.label, position);
    if (!reread.has(statement)) return;
    const access = accessIn(statement);
    for (const buffer of statement.kind === "call" ? statement.bufferParameters : buffersOf(statement)) {
      if (!isReadOnly(buffer)) reads.set(buffer, [...(reads.get(buffer) ?? []), { position, access }]);
    }
  });

  const undone = new Set<Statement>();
  places.forEach(({ statement, within }, position) => {
    for (const buffer of writtenBy(callees, statement)) {
      // In a loop that the buffer outlasts, a write also comes after the reads of the iteration before.
      const loop = within.filter(isLoop).at(loopsAround.get(buffer)?.length ?? 0);
      const last = loop ? ends.get(loop.label)! : position;
      const isSpoilt = (read: Read): boolean => read.position <= last && maySharePart(read.access, accessIn(statement));
      if (reads.get(buffer)?.some(isSpoilt)) undone.add(statement);
    }
  });
  return { undone, rereadBuffers: new Set(reads.keys()) };
}

/** The outermost of the loops that cannot be replayed, because they overwrite what they read, but for those in `known`. */
export function findOverwritingLoops(
  callees: Callees,
  { fn, loopsAround }: Rooms,
  undone: ReadonlySet<Statement>,
  known: ReadonlySet<Label>,
): Label[] {
  const around = new Map<Label, readonly Label[]>();
  for (const { statement, within } of undone.size > 0 ? placesIn(fn.body) : []) {
    if (!undone.has(statement)) continue;
    const loops = within.filter(isLoop).map(({ label }) => label);
    for (const buffer of writtenBy(callees, statement)) {
      const outlasted = loops.slice(loopsAround.get(buffer)?.length ?? 0).filter((label) => !known.has(label));
      for (const label of outlasted) around.set(label, loops.slice(0, loops.indexOf(label)));
    }
  }
  return [...around].filter(([, outer]) => !outer.some((label) => around.has(label))).map(([label]) => label);
}

/**
 * The stores that are the first to reach their scalars, as those are which fill a new buffer. They replace nothing, so
 * they have no slope to cut off.
 */
export function findFirstStores({ fn, loopsAround }: Rooms): Set<Statement> {
  const earlier = new Map<IrBuffer, (Access | undefined)[]>();
  const firsts = new Set<Statement>();
  for (const { statement, within } of placesIn(fn.body)) {
    const access = accessIn(statement);
    for (const buffer of statement.kind === "store" || statement.kind === "call" ? buffersOf(statement) : []) {
      const depth = loopsAround.get(buffer)?.length;
      if (depth === undefined || buffer.grows) continue;
      const isOnce = (loop: Loop): boolean => loop.kind === "for" && access?.indices.includes(loop.index) === true;
      const others = earlier.get(buffer) ?? [];
      const isNew = !others.some((other) => maySharePart(other, access));
      if (isNew && within.filter(isLoop).slice(depth).every(isOnce)) firsts.add(statement);
      // Once two may meet, no later store to the buffer is taken for a first.
      earlier.set(buffer, isNew ? [...others, access] : [undefined]);
    }
  }
  return firsts;
}

/** The buffers whose contents a statement itself may replace. */
export function writtenBy(callees: Callees, statement: Statement): readonly IrBuffer[] {
  if (statement.kind === "store") return [statement.access.buffer];
  if (statement.kind !== "call" || statement.shows || statement.bufferParameters.every(isReadOnly)) return [];
  const { bufferParameters } = calleeOf(callees, statement);
  return statement.bufferParameters.filter((_, i) => bufferParameters[i].role === "mutable");
}

/** False for two fields of the elements of one buffer, whatever the indices. */
export function maySharePart(a: Access | undefined, b: Access | undefined): boolean {
  if (a?.field.kind !== "literal" || b?.field.kind !== "literal") return true;
  return a.stride !== b.stride || a.view !== b.view || a.field.value === b.field.value;
}

function accessIn(statement: Statement): Access | undefined {
  return "access" in statement ? statement.access : undefined;
}
