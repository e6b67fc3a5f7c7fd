/**
 * Changes the size of a list, or of a buffer in an optional.
 *
 *     xs.push(x)   →   if (length == capacity) { move xs to twice the room }   xs[length] = x;   length += 1
 */
import { named } from "../../ir/builder.ts";
import { int, ZERO, type Operand } from "../../ir/ir.ts";
import { layoutOf } from "../../typed/layout/layout.ts";
import type { BufferType } from "../../typed/types.ts";
import { Builder } from "../builder.ts";
import type { Cell, Resizable } from "../values/staged.ts";
import { allocate, cellAt, storageFor } from "./memory.ts";
import { extentNames } from "./places.ts";

/** The room that a variable's list starts with. */
const FIRST_CAPACITY = 16;

/** An empty place, in a variable, for a buffer, grid or list. */
export function growingPlace(builder: Builder, { element, rank, list }: BufferType, name: string): Resizable {
  const storage = storageFor(builder, element, name, "scratch", true);
  const room = int(list ? FIRST_CAPACITY : 0);
  allocate(builder, { kind: "region", element, storage, extents: [room] });
  const extents = extentNames(name, rank).map((extent) => builder.declare(ZERO, extent));
  const capacity = list && builder.declare(room, `${name}.capacity`);
  return { kind: "resizable", element, storage, extents, capacity };
}

/** Makes a list one longer, and gives the new element. */
export function extend(builder: Builder, list: Resizable): Cell {
  const [length, capacity] = [builder.get(list.extents[0]), builder.get(list.capacity!)];
  builder.branch(builder.compute("equal", length, capacity), () =>
    growList(builder, list, capacity, builder.compute("multiply", builder.compute("max", capacity, 4), 2)),
  );
  const longer = builder.compute("add", length, 1);
  builder.set(list.extents[0], longer);
  return cellAt({ ...list, kind: "region", extents: [longer] }, [length]);
}

/** Makes a list one shorter, and gives the element that was last. */
export function shorten(builder: Builder, list: Resizable): Cell {
  const length = builder.get(list.extents[0]);
  builder.check(builder.compute("greater", length, 0), "length", "`pop` of an empty list");
  const last = builder.compute("subtract", length, 1);
  builder.set(list.extents[0], last);
  return cellAt({ ...list, kind: "region", extents: [length] }, [last]);
}

/** Makes room in a list for `count` elements. All that it holds stays, since a lazy buffer may still read that. */
export function reserve(builder: Builder, list: Resizable, count: Operand): void {
  const [length, capacity] = [builder.get(list.extents[0]), builder.get(list.capacity!)];
  // The first test adds nothing, but folds where a list is assigned something of its own length.
  const isFull = builder.all([length, capacity].map((size) => builder.compute("greater", count, size)));
  builder.branch(isFull, () =>
    growList(builder, list, capacity, builder.compute("max", count, builder.compute("multiply", capacity, 2))),
  );
}

/** Gives a buffer another size, and unspecified contents. */
export function replace(builder: Builder, place: Resizable, extents: readonly Operand[]): void {
  for (const buffer of place.storage) builder.timeline.write(buffer);
  move(builder, place, extents, ZERO);
  place.extents.forEach((extent, axis) => builder.set(extent, extents[axis]));
}

function growList(builder: Builder, list: Resizable, capacity: Operand, larger: Operand): void {
  move(builder, list, [named(larger, "room")], capacity);
  builder.set(list.capacity!, larger);
}

function move(builder: Builder, { element, storage }: Resizable, extents: readonly Operand[], keeps: Operand): void {
  layoutOf(element).columns.forEach(({ stride }, column) =>
    builder.emit({ kind: "allocate", buffer: storage[column], extents, stride, keeps }),
  );
}
