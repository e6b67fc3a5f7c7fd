/** The run-time test that two `mut` arguments of one call do not overlap. */
import { int, ZERO, type Operand } from "../../ir/ir.ts";
import type { Builder } from "../builder.ts";
import { cellAt, elementCell, stretchesOf } from "./memory.ts";
import { settled } from "./places.ts";
import type { Cell, Place } from "../values/staged.ts";
import type { Resource } from "../sequences/timeline.ts";

export function checkDisjoint(builder: Builder, places: readonly Place[]): void {
  if (places.length < 2) return;
  const footprints = places.map((place) => footprintsOf(builder, place, []));
  for (const [position, first] of footprints.entries()) {
    for (const second of footprints.slice(position + 1)) {
      const clashes = first.flatMap((a) =>
        second.filter((b) => a.resource === b.resource).map((b) => meet(builder, a, b)),
      );
      builder.check(builder.compute("not", builder.any(clashes)), "overlap", "two `mut` arguments overlap");
    }
  }
}

/** From the first up to the second. */
type Interval = readonly [Operand, Operand];

/** A variable, or a box of a buffer, that a place takes up if all of `when` hold. */
interface Footprint {
  readonly resource: Resource;
  readonly when: readonly Operand[];
  /** Each axis, and then the scalars within an element. */
  readonly box: readonly Interval[];
}

function footprintsOf(builder: Builder, place: Place, when: readonly Operand[]): Footprint[] {
  const run = (start: Operand, length: Operand): Interval => [start, builder.compute("add", start, length)];
  const inMemory = (cell: Cell, axes: readonly Interval[], count: Operand = int(1)): Footprint[] =>
    stretchesOf(builder, cell).map(({ buffer, offset, length }) => ({
      resource: buffer,
      when,
      box: [...axes, run(offset, builder.compute("multiply", count, int(length)))],
    }));
  const single = (cell: Cell): Interval[] => cell.indices.map((index) => run(index, int(1)));
  switch (place.kind) {
    case "variable":
      return [{ resource: place.variable, when, box: [] }];
    case "parts":
      return place.parts.flatMap((part) => footprintsOf(builder, part, when));
    case "tagged":
      return [
        { resource: place.tag, when, box: [] },
        ...place.payloads.flatMap((payload) => footprintsOf(builder, payload, when)),
      ];
    case "chosen":
      return place.options.flatMap((option, i) =>
        footprintsOf(builder, option, [...when, builder.compute("equal", place.index, int(i))]),
      );
    case "resizable":
      return footprintsOf(builder, settled(builder, place), when);
    case "region":
      return inMemory(
        cellAt(place, []),
        place.extents.map((extent) => [ZERO, extent]),
      );
    case "cell":
      return inMemory(place, single(place));
    case "window": {
      const { base, start, length } = place;
      if (base.kind === "region") return inMemory(cellAt(base, []), [run(start, length)]);
      if (base.kind === "cell") return inMemory(elementCell(base, start), single(base), length);
      if (base.kind === "chosen") {
        return footprintsOf(
          builder,
          { ...base, options: base.options.map((option) => ({ ...place, base: option })) },
          when,
        );
      }
      return (base.kind === "parts" ? base.parts : []).flatMap((part, i) => {
        const inside = builder.compute("inRange", builder.compute("subtract", int(i), start), length);
        return footprintsOf(builder, part, [...when, inside]);
      });
    }
  }
}

function meet(builder: Builder, a: Footprint, b: Footprint): Operand {
  const crossings = a.box.map(([start, end], axis) => {
    const [otherStart, otherEnd] = b.box[axis];
    return builder.compute("less", builder.compute("max", start, otherStart), builder.compute("min", end, otherEnd));
  });
  return builder.all([...a.when, ...b.when, ...crossings]);
}
