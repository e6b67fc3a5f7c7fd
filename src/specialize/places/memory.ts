/** How values are laid out in typed arrays, and which of them live there. */
import { buffersIn, int, ZERO, type Access, type IrBuffer, type Operand, type Storage } from "../../ir/ir.ts";
import { contains, packedScalar, scalarCount, structIn, type ArrayType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import type { Cell, Region } from "../values/staged.ts";

/** A fixed array beyond either limit lives in memory, and operations on it are loops. */
const LOCAL_LIMITS = { length: 16, scalars: 64 };
const WIDE_LIMITS = { length: 1024, scalars: 1024 };

export function livesInMemory(builder: Builder, type: ArrayType): boolean {
  const limits = builder.mode.wide ? WIDE_LIMITS : LOCAL_LIMITS;
  return (type.length > limits.length || scalarCount(type) > limits.scalars) && isStorable(type);
}

/** Whether a value is held in typed arrays: a buffer, a grid or a large fixed array. */
export function isInMemory(builder: Builder, type: Type): boolean {
  return type.kind === "buffer" || (type.kind === "array" && livesInMemory(builder, type));
}

function isStorable(type: Type): boolean {
  return !contains(type, (part) => part.kind !== "scalar" && part.kind !== "array" && part.kind !== "struct");
}

/** New buffers to hold elements of a type. */
export function storageFor(builder: Builder, element: Type, name: string, role: IrBuffer["role"]): Storage {
  const layOut = (type: Type, path: string, apart: boolean): Storage => {
    const scalar = apart ? undefined : packedScalar(type);
    if (scalar) return { kind: "packed", buffer: { name: path, scalar, role, ...(role === "table" && { data: [] }) } };
    const fields = structIn(type).fields.map((field) => layOut(field.type, `${path}.${field.name}`, false));
    return { kind: "fields", fields };
  };
  const storage = layOut(element, name, element.kind === "struct" && element.soa);
  if (role === "scratch" || role === "result") for (const buffer of buffersIn(storage)) builder.timeline.create(buffer);
  return storage;
}

export function allocate(builder: Builder, region: Region): void {
  for (const { buffer, stride } of stretchesOf(builder, cellAt(region, []))) {
    builder.timeline.write(buffer);
    builder.allocations.set(buffer, (builder.allocations.get(buffer) ?? 0) + 1);
    builder.emit({ kind: "allocate", buffer, extents: region.extents, stride });
  }
}

export function cellAt({ element, storage, extents }: Region, indices: readonly Operand[]): Cell {
  return { kind: "cell", type: element, storage, indices, extents, stride: widthOf(element, storage), offset: ZERO };
}

/** An element of a cell that holds a fixed array. */
export function elementCell(builder: Builder, cell: Cell, element: Type, index: Operand): Cell {
  const skipped = builder.compute("multiply", index, int(widthOf(element, cell.storage)));
  return { ...cell, type: element, offset: builder.compute("add", skipped, cell.offset) };
}

/** A field of a cell that holds a struct. */
export function fieldCell(builder: Builder, cell: Cell, field: number): Cell {
  const { fields } = structIn(cell.type);
  const { type } = fields[field];
  if (cell.storage.kind === "packed") {
    const skipped = fields.slice(0, field).reduce((total, earlier) => total + scalarCount(earlier.type), 0);
    return { ...cell, type, offset: builder.compute("add", cell.offset, int(skipped)) };
  }
  const storage = cell.storage.fields[field];
  const width = widthOf(type, storage);
  return {
    ...cell,
    type,
    storage,
    stride: cell.stride * width,
    offset: builder.compute("multiply", cell.offset, int(width)),
  };
}

/** The access to a cell that holds a scalar. */
export function accessOf({ storage, indices, extents, stride, offset }: Cell): Access {
  return { buffer: buffersIn(storage)[0], indices, extents, stride, field: offset };
}

/** The scalars that a cell takes up in one buffer, within its element. */
export interface Stretch {
  readonly buffer: IrBuffer;
  readonly stride: number;
  readonly offset: Operand;
  readonly length: number;
}

export function stretchesOf(builder: Builder, cell: Cell, repeats = 1): Stretch[] {
  const { storage, stride, offset } = cell;
  const length = repeats * widthOf(cell.type, storage);
  if (storage.kind === "packed") return [{ buffer: storage.buffer, stride, offset, length }];
  return storage.fields.flatMap((_, field) => stretchesOf(builder, fieldCell(builder, cell, field), length));
}

/** The room that a type takes: in scalars where it is packed, and in structs where it is apart. */
function widthOf(type: Type, storage: Storage): number {
  if (storage.kind === "packed") return scalarCount(type);
  return type.kind === "array" ? type.length * widthOf(type.element, storage) : 1;
}
