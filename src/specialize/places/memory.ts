/** Which values live in typed arrays, and how the IR reaches them there. Their layout is `typed/layout/layout.ts`. */
import { int, type Access, type IrBuffer, type Operand, type Storage } from "../../ir/ir.ts";
import {
  fieldSlot,
  isStorable,
  itemSlot,
  layoutOf,
  scalarPosition,
  slotAt,
  type Position,
} from "../../typed/layout/layout.ts";
import { scalarCount, type ArrayType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import type { Cell, Region } from "../values/staged.ts";

/** A fixed array beyond either limit lives in memory, and operations on it are loops. */
const LOCAL_LIMITS = { length: 16, scalars: 64 };

export function livesInMemory(type: ArrayType): boolean {
  return (type.length > LOCAL_LIMITS.length || scalarCount(type) > LOCAL_LIMITS.scalars) && isStorable(type);
}

/** Whether a value is held in typed arrays: a buffer, a grid or a large fixed array. */
export function isInMemory(type: Type): boolean {
  return type.kind === "buffer" || (type.kind === "array" && livesInMemory(type));
}

/** New buffers to hold elements of a type. */
export function storageFor(
  builder: Builder,
  element: Type,
  name: string,
  role: IrBuffer["role"],
  grows = false,
): Storage {
  const storage = layoutOf(element).columns.map(({ scalar, path, bytes }): IrBuffer => {
    return {
      name: [name, ...path].join("."),
      scalar,
      role,
      ...(grows && { grows }),
      ...(bytes && { hasViews: true }),
    };
  });
  if (role === "scratch" || role === "result") for (const buffer of storage) builder.timeline.create(buffer);
  return storage;
}

export function allocate(builder: Builder, { element, storage, extents }: Region): void {
  layoutOf(element).columns.forEach(({ stride }, column) => {
    const buffer = storage[column];
    builder.timeline.write(buffer);
    builder.allocations.set(buffer, (builder.allocations.get(buffer) ?? 0) + 1);
    builder.emit({ kind: "allocate", buffer, extents, stride });
  });
}

export function cellAt({ element, storage, extents, isReshaped }: Region, indices: readonly Operand[]): Cell {
  return { kind: "cell", element, storage, indices, extents, isReshaped, slot: slotAt(layoutOf(element)) };
}

/** An element of a cell that holds a fixed array. */
export function elementCell(cell: Cell, index: Operand): Cell {
  return { ...cell, slot: itemSlot(cell.slot, index.kind === "literal" ? index.value : index) };
}

/** A field of a cell that holds a struct. */
export function fieldCell(cell: Cell, field: number): Cell {
  return { ...cell, slot: fieldSlot(cell.slot, field) };
}

/** The access to a cell that holds a scalar. */
export function accessOf(builder: Builder, cell: Cell): Access {
  const position = scalarPosition(cell.slot);
  const { column, view, size } = position;
  return {
    buffer: cell.storage[column],
    indices: cell.indices,
    extents: cell.extents,
    ...(cell.isReshaped && { isReshaped: true }),
    ...(view && { view }),
    stride: layoutOf(cell.element).columns[column].stride / size,
    field: offsetOf(builder, position),
  };
}

function offsetOf(builder: Builder, { terms, offset }: Position<Operand>): Operand {
  return terms.reduce<Operand>(
    (sum, { index, step }) => builder.compute("add", builder.compute("multiply", index, int(step)), sum),
    int(offset | 0),
  );
}
