/** Packs a buffer's elements into the typed arrays that an export takes, and unpacks them again. */
import { decode, encode, type NextScalar } from "../../typed/encoding.ts";
import { layoutOf, nestColumns, type Layout } from "../../typed/layout.ts";
import { ARRAY_CLASSES, AXES, type BufferType, type ScalarName, type Type } from "../../typed/types.ts";

export type ArrayClass = (typeof ARRAY_CLASSES)[ScalarName];
export type TypedArray = InstanceType<ArrayClass>;

/** A buffer or grid whose scalars are what `next` gives, in order: element by element, and field by field. */
export function pack(type: BufferType, extents: readonly number[], next: NextScalar): unknown {
  const count = extents.reduce((product, extent) => product * extent);
  const layout = layoutOf(type.element);
  const data = nestColumns<unknown>(layout, encode(layout, count, next), Object.fromEntries);
  return type.rank === 1 ? data : { ...Object.fromEntries(extents.map((extent, axis) => [AXES[axis], extent])), data };
}

/** What `element` makes of each element in turn, taking its scalars from `next`. */
export function unpack<Element>(data: unknown, type: Type, element: (next: () => number) => Element): Element[] {
  const layout = layoutOf(type);
  const length = elementCount(data, type);
  const next = decode(layout, length, arraysIn(data, layout));
  return Array.from({ length }, () => element(next));
}

export function elementCount(data: unknown, type: Type): number {
  const layout = layoutOf(type);
  return arraysIn(data, layout)[0].length / layout.columns[0].stride;
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value);
}

function arraysIn(data: unknown, { columns }: Layout): TypedArray[] {
  const fieldOf = (object: unknown, field: string): unknown => (object as Record<string, unknown>)[field];
  return columns.map(({ path }) => path.reduce(fieldOf, data) as TypedArray);
}
