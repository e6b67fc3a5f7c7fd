/** Packs a buffer's elements into the typed arrays that an export takes, and unpacks them again. */
import { layoutOf, nestColumns, scalarPositions, type Layout } from "../../typed/layout.ts";
import { ARRAY_CLASSES, AXES, type BufferType, type ScalarName, type Type } from "../../typed/types.ts";

export type ArrayClass = (typeof ARRAY_CLASSES)[ScalarName];
export type TypedArray = InstanceType<ArrayClass>;

/** A buffer or grid whose scalars are what `next` gives, in order: element by element, and field by field. */
export function pack(type: BufferType, extents: readonly number[], next: (scalar: ScalarName) => number): unknown {
  const count = extents.reduce((product, extent) => product * extent);
  const layout = layoutOf(type.element);
  const arrays = layout.columns.map(({ scalar, stride }) => new ARRAY_CLASSES[scalar](count * stride));
  const positions = scalarPositions(layout);
  for (let i = 0; i < count; i++) {
    for (const { column, offset } of positions) {
      const { scalar, stride } = layout.columns[column];
      arrays[column][i * stride + offset] = next(scalar);
    }
  }
  const data = nestColumns<unknown>(layout, arrays, Object.fromEntries);
  return type.rank === 1 ? data : { ...Object.fromEntries(extents.map((extent, axis) => [AXES[axis], extent])), data };
}

/** What `element` makes of each element in turn, taking its scalars from `next`. */
export function unpack<Element>(data: unknown, type: Type, element: (next: () => number) => Element): Element[] {
  const layout = layoutOf(type);
  const arrays = arraysIn(data, layout);
  const positions = scalarPositions(layout);
  return Array.from({ length: elementCount(data, type) }, (_, i) => {
    let taken = 0;
    return element(() => {
      const { column, offset } = positions[taken++];
      return arrays[column][i * layout.columns[column].stride + offset];
    });
  });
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
