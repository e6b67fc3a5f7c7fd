/** Packs a buffer's elements into the typed arrays that an export takes, and unpacks them again. */
import { decode, encode, type NextScalar } from "../../typed/layout/encoding.ts";
import { layoutOf, nestColumns, type Layout } from "../../typed/layout/layout.ts";
import {
  ARRAY_CLASSES,
  AXES,
  contains,
  isListType,
  type BufferType,
  type ScalarName,
  type Type,
} from "../../typed/types.ts";

export type ArrayClass = (typeof ARRAY_CLASSES)[ScalarName];
export type TypedArray = InstanceType<ArrayClass>;

/** A buffer, grid or list whose scalars are what `next` gives, in order: element by element, and field by field. */
export function pack(type: BufferType, extents: readonly number[], next: NextScalar): unknown {
  const count = extents.reduce((product, extent) => product * extent);
  const layout = layoutOf(type.element);
  const data = nestColumns<unknown>(layout, encode(layout, count, next), Object.fromEntries);
  if (type.list) return { data, length: count };
  return type.rank === 1 ? data : { ...Object.fromEntries(extents.map((extent, axis) => [AXES[axis], extent])), data };
}

/** What `element` makes of each element in turn, taking its scalars from `next`. */
export function unpack<Element>(data: unknown, type: Type, element: (next: () => number) => Element): Element[] {
  const layout = layoutOf(type);
  const length = elementCount(data, type);
  const next = decode(layout, length, arraysIn(data, layout));
  return Array.from({ length }, () => element(next));
}

/** A value in which each list is only the elements that it has in use, as a buffer. */
export function withoutSpareRoom(type: Type, value: unknown): unknown {
  if (value === null || value === undefined || !contains(type, isListType)) return value;
  if (type.kind === "optional") return withoutSpareRoom(type.value, value);
  if (type.kind !== "buffer") return mapParts(type, value, withoutSpareRoom);
  const { data, length } = value as { data: unknown; length: number };
  const layout = layoutOf(type.element);
  const arrays = arraysIn(data, layout).map((array, i) => array.subarray(0, length * layout.columns[i].stride));
  return nestColumns<unknown>(layout, arrays, Object.fromEntries);
}

/** A struct or a fixed array that is made of what `change` gives for each part of `value`. */
export function mapParts(type: Type, value: unknown, change: (type: Type, part: unknown) => unknown): unknown {
  if (type.kind === "array") return Array.from(value as unknown[], (item) => change(type.element, item));
  const fields = type.kind === "struct" ? type.fields : [];
  return Object.fromEntries(
    fields.map(({ name, type }) => [name, change(type, (value as Record<string, unknown>)[name])]),
  );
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
