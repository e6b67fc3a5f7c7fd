/** Finds the reads of a nest that every row repeats, and copies one panel of what each of them reads. */
import { mayShare } from "../../../analysis/aliasing.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import { atom, minus, offset } from "../../../analysis/index-form.ts";
import { invarianceIn, type For } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import type { Builder } from "../../../ir/builder.ts";
import { int, newValue, TRUE, ZERO } from "../../../ir/ir.ts";
import type { Access, IrBuffer, Operand, Statement, StatementOf } from "../../../ir/ir.ts";
import { operandsOf, placesIn, type Place } from "../../../ir/walk.ts";
import type { NestTarget } from "../../../target/nests.ts";
import { functionsOf, leaps, recompute } from "../indices.ts";

/** A load whose place follows from the column, and from the index of one loop further in. */
export interface RepeatedRead {
  readonly load: StatementOf<"load">;
  readonly inner: For;
  /** A loop whose range holds that of `inner`, and is the same all through the nest. */
  readonly depth: For;
  /** The tests around it that the nest cannot change. */
  readonly conditions: readonly Operand[];
  /** Whether the nest is sure to read all that is copied, so that it is in range. */
  readonly isCertain: boolean;
  /** Whether neighbouring columns are neighbours in memory. */
  readonly isAlongRows: boolean;
}

/** Where the columns `from..to` of one read are kept, with those of one step of the inner loop side by side. */
export interface Panel extends RepeatedRead {
  readonly buffer: IrBuffer;
  readonly extents: readonly [width: Operand, depth: Operand];
  readonly from: Operand;
  readonly to: Operand;
}

export function repeatedReads(rows: For, columns: For, facts: Facts, target: NestTarget): RepeatedRead[] {
  return placesIn(columns.body).flatMap((place) => {
    const { statement } = place;
    if (statement.kind !== "load" || isWrittenIn(rows, statement.access, facts)) return [];
    return repeatedRead(statement, place, rows, columns, facts, target) ?? [];
  });
}

export function isWrittenIn(loop: For, { buffer }: Access, { fn }: Facts): boolean {
  return [...effectsOf(loop).stores].some((written) => mayShare(fn, written, buffer));
}

function repeatedRead(
  load: StatementOf<"load">,
  place: Place,
  rows: For,
  columns: For,
  facts: Facts,
  target: NestTarget,
): RepeatedRead | undefined {
  const { within } = place;
  const loops = within.filter((outer) => outer.kind === "for");
  const follows = (...roots: For[]): boolean => {
    const indices = roots.map(({ index }) => index);
    return operandsOf(load).every(functionsOf(indices, rows));
  };
  const inner = loops.find((loop) => follows(columns, loop));
  if (inner?.step !== 1 || follows(columns) || follows(inner) || loops.some(({ hints }) => hints.cold))
    return undefined;
  const isInvariant = invarianceIn(rows);
  const isFixed = ({ start, end }: For): boolean => isInvariant(start) && isInvariant(end);
  const depth = isFixed(inner) ? inner : loops.find((loop) => isFixed(loop) && holdsRangeOf(loop, inner, loops, facts));
  if (!depth || !load.access.extents.every(isInvariant)) return undefined;

  const conditionOf = (outer: Statement, at: number): Operand[] =>
    outer.kind === "if" && isInvariant(outer.condition) && outer.then.includes(within.at(at + 1) ?? load)
      ? [outer.condition]
      : [];
  const conditions = within.flatMap(conditionOf);
  const isCertain = !effectsOf(rows).throws && depth === inner && within.length === conditions.length + 1;
  // An optional array of fixed size may be absent, though its indices are in range.
  if (!isCertain && load.access.extents.every(({ kind }) => kind === "literal")) return undefined;
  return { load, inner, depth, conditions, isCertain, isAlongRows: !leaps(load.access, columns, facts, target) };
}

/** As the loop over the strips of a long sum holds the range of the loop within a strip. */
function holdsRangeOf(outer: For, inner: For, path: readonly For[], facts: Facts): boolean {
  return facts.within(() => {
    for (const loop of path) facts.enter(loop);
    const index = atom(inner.index);
    const gaps = [minus(index, facts.formOf(outer.start)), offset(minus(facts.formOf(outer.end), index), -1)];
    return gaps.every((gap) => facts.implies(gap));
  });
}

export function accessIn(panel: Panel, column: Operand, step: Operand, build: Builder): Access {
  const { buffer, extents, from, depth } = panel;
  const indices = [build.compute("subtract", column, from), build.compute("subtract", step, depth.start)];
  return { buffer, indices, extents, stride: 1, field: ZERO };
}

/** What is out of range is left out. The nest does not read it, or fails a check before it would. */
export function fillPanel(panel: Panel, rows: For, columns: For, build: Builder): void {
  const { load, inner, depth, buffer, extents } = panel;
  const [column, step] = [newValue("i32", columns.index.name), newValue("i32", inner.index.name)];
  const given = new Map([
    [columns.index, column],
    [inner.index, step],
  ]);
  const loop = (index: For["index"], start: Operand, end: Operand, write: () => void): void => {
    const { statements: body } = build.detached(write);
    // The hint keeps the copy as it is written, and out of the estimate of the work.
    build.emit({ kind: "for", label: { name: "pack" }, index, start, end, step: 1, body, hints: { leftover: true } });
  };
  build.emit({ kind: "allocate", buffer, extents, stride: 1 });
  loop(step, depth.start, depth.end, () =>
    loop(column, panel.from, panel.to, () => {
      const [field, ...indices] = [load.access.field, ...load.access.indices].map((operand) =>
        recompute(operand, given, rows, build),
      );
      const limits = [int(load.access.stride), ...load.access.extents];
      const isInRange = (): Operand =>
        build.all([field, ...indices].map((index, axis) => build.isBelow(index, limits[axis])));
      build.branch(panel.isCertain ? TRUE : isInRange(), () => {
        const value = build.load({ ...load.access, indices, field }, load.result.type);
        build.store(accessIn(panel, column, step, build), value);
      });
    }),
  );
}
