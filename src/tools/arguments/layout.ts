/** Packs a buffer's elements into the typed arrays that an export takes, and unpacks them again. */
import {
  ARRAY_CLASSES,
  AXES,
  packedScalar,
  partsOf,
  type BufferType,
  type ScalarName,
  type Type,
} from "../../typed/types.ts";

export type ArrayClass = (typeof ARRAY_CLASSES)[ScalarName];
export type TypedArray = InstanceType<ArrayClass>;

/** One typed array, or one `Storage` for each field of a struct that is kept apart. */
type Storage = TypedArray | { [field: string]: Storage };

/** Where one scalar of an element is. */
interface Slot {
  readonly scalar: ScalarName;
  /** The fields that lead from the storage to the typed array. */
  readonly path: readonly string[];
}

/** A buffer or grid whose scalars are what `next` gives, in order: element by element, and field by field. */
export function pack(type: BufferType, extents: readonly number[], next: (scalar: ScalarName) => number): unknown {
  const count = extents.reduce((product, extent) => product * extent);
  const data = allocate(type.element, count);
  const cursors = cursorsInto(data, type.element);
  for (let i = 0; i < count; i++) for (const { scalar, cursor } of cursors) cursor.array[cursor.at++] = next(scalar);
  return type.rank === 1 ? data : { ...Object.fromEntries(extents.map((extent, axis) => [AXES[axis], extent])), data };
}

/** What `element` makes of each element in turn, taking its scalars from `next`. */
export function unpack<Element>(data: unknown, type: Type, element: (next: () => number) => Element): Element[] {
  const cursors = cursorsInto(data as Storage, type);
  return Array.from({ length: elementCount(data, type) }, () => {
    let slot = 0;
    return element(() => {
      const { cursor } = cursors[slot++];
      return cursor.array[cursor.at++];
    });
  });
}

export function elementCount(data: unknown, type: Type): number {
  const cursors = cursorsInto(data as Storage, type);
  const first = cursors[0].cursor;
  return first.array.length / cursors.filter(({ cursor }) => cursor === first).length;
}

/** Whether TypeScript sees a fixed array as one flat list of its scalars. */
export function isFlat(type: Type): boolean {
  return type.kind === "array" && (type.role === "matrix" || type.element.kind === "scalar");
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value);
}

function allocate(type: Type, count: number): Storage {
  if (type.kind === "array") return allocate(type.element, count * type.length);
  if (type.kind === "struct" && isApart(type)) {
    return Object.fromEntries(type.fields.map((field) => [field.name, allocate(field.type, count)]));
  }
  const slots = slotsOf(type, []);
  return new ARRAY_CLASSES[slots[0].scalar](count * slots.length);
}

/** One for each scalar of an element. Those in the same typed array share their cursor. */
function cursorsInto(data: Storage, type: Type): { scalar: ScalarName; cursor: { array: TypedArray; at: number } }[] {
  const cursors = new Map<TypedArray, { array: TypedArray; at: number }>();
  return slotsOf(type, []).map(({ scalar, path }) => {
    const array = path.reduce((inner, field) => (inner as Record<string, Storage>)[field], data) as TypedArray;
    const cursor = cursors.get(array) ?? { array, at: 0 };
    cursors.set(array, cursor);
    return { scalar, cursor };
  });
}

function slotsOf(type: Type, path: readonly string[], isPacked = false): Slot[] {
  if (type.kind === "scalar") return [{ scalar: type.name, path }];
  if (type.kind === "array") return partsOf(type).flatMap((part) => slotsOf(part, path, isPacked));
  if (type.kind !== "struct") throw new Error(`a buffer cannot hold a ${type.kind}`);
  const apart = !isPacked && isApart(type);
  return type.fields.flatMap((field) => slotsOf(field.type, apart ? [...path, field.name] : path, !apart));
}

function isApart(type: Type & { kind: "struct" }): boolean {
  return type.soa || packedScalar(type) === undefined;
}
