/**
 * How a type lies in memory. The specializer, the back ends and the tools all ask here, so they cannot disagree.
 *
 * The elements of a buffer lie in one or more typed arrays, its columns. A struct is packed into one column, field after
 * field, unless it mixes scalar types, or is `@soa` and is itself the element: then it is split, and each field has
 * columns of its own.
 *
 *     struct Body { pos: vec2, mass: f64 }          one column:  x y mass  x y mass …
 *     @soa struct Body { pos: vec2, mass: f64 }     pos:  x y  x y …      mass:  mass  mass …
 *
 * Under `@layout`, and for an enum with fields, the one column is of bytes; see `bytes.ts`.
 *
 * A `Layout` describes a type once, however often it is repeated. A `Slot` is one part of one element: start from
 * `slotAt`, and step inwards with `fieldSlot` and `itemSlot`. No other part of the compiler works out an offset.
 */
import { byteLayout } from "./bytes.ts";
import type { Column, FieldLayout, Layout } from "./nodes.ts";
import { BYTES, oncePerStruct, packedScalar, type LayoutRules } from "../types.ts";
import type { ArrayType, ScalarName, Type } from "../types.ts";

export type { Column, Layout };

/** A part of an element. `Index` is whatever its user holds a run-time index in. */
export interface Slot<Index> {
  readonly layout: Layout;
  /** Where it starts, for each of `layout.columns`. */
  readonly positions: readonly Position<Index>[];
}

/** In the buffer's column number `column`, the number at `offset` plus each `index * step`. */
export interface Position<Index> {
  readonly column: number;
  readonly terms: readonly { readonly index: Index; readonly step: number }[];
  readonly offset: number;
}

/** The layout of each element of a buffer, a grid, or a fixed array that is kept in memory. */
export function layoutOf(element: Type): Layout {
  return element.kind === "struct" && element.soa ? splitLayout(element) : outerLayout(element);
}

/** A fixed array that is kept in memory, as a whole. It lies as a buffer of its items does. */
export function layoutOfArray(type: ArrayType): Layout {
  return repeated(type, layoutOf(type.element));
}

/** Whether a type has a layout, and so can be the element of a buffer. */
export function isStorable(type: Type): boolean {
  if (type.kind === "array") return isStorable(type.element);
  if (type.kind === "enum") return type.variants.every(isStorable);
  if (type.kind !== "struct") return type.kind === "scalar";
  return hasStorableFields(type);
}

const hasStorableFields = oncePerStruct((type): boolean => type.fields.every((field) => isStorable(field.type)));

/** The element at `index`, or without one, the first. */
export function slotAt<Index extends object | string = never>(layout: Layout, index: Index | number = 0): Slot<Index> {
  const origins = layout.columns.map((_, column) => ({ column, terms: [], offset: 0 }));
  return advance<Index>(layout, origins, index);
}

export function fieldSlot<Index>({ layout, positions }: Slot<Index>, field: number): Slot<Index> {
  if (layout.kind !== "struct") throw new Error(`a ${layout.kind} has no fields`);
  return slotInside(positions, layout.fields[field]);
}

/** The tag of an enum with fields, and for each variant its struct and the parts that it leaves unused. */
export function variantSlots<Index>({ layout, positions }: Slot<Index>): {
  tag: Slot<Index>;
  variants: { fields: Slot<Index>; spare: Slot<Index>[] }[];
} {
  if (layout.kind !== "enum") throw new Error(`a ${layout.kind} has no variants`);
  const inside = (part: FieldLayout): Slot<Index> => slotInside(positions, part);
  const variants = layout.variants.map(({ fields, spare }) => ({ fields: inside(fields), spare: spare.map(inside) }));
  return { tag: inside(layout.tag), variants };
}

function slotInside<Index>(positions: readonly Position<Index>[], inner: FieldLayout): Slot<Index> {
  return {
    layout: inner.layout,
    positions: inner.starts.map(({ column, offset }) => ({
      ...positions[column],
      offset: positions[column].offset + offset,
    })),
  };
}

export function itemSlot<Index extends object | string>(slot: Slot<Index>, index: Index | number): Slot<Index> {
  if (slot.layout.kind !== "array") throw new Error(`a ${slot.layout.kind} has no items`);
  return advance(slot.layout.item, slot.positions, index);
}

/** The fields of a struct, or the items of a fixed array. */
export function partSlots<Index extends object | string>(slot: Slot<Index>): Slot<Index>[] {
  const { layout } = slot;
  if (layout.kind === "struct") return layout.fields.map((_, field) => fieldSlot(slot, field));
  return Array.from({ length: layout.kind === "array" ? layout.type.length : 0 }, (_, i) => itemSlot(slot, i));
}

/**
 * Where a scalar is. Among bytes it is read through a `view` of them, an array of its own type, and the position counts
 * in that array, of whose numbers each takes up `size` of the column's.
 */
export function scalarPosition<Index>({
  layout,
  positions: [position],
}: Slot<Index>): Position<Index> & { view?: ScalarName; size: number } {
  if (layout.kind !== "scalar") throw new Error(`a ${layout.kind} is not a scalar`);
  const view = layout.type.name;
  if (view === layout.columns[0].scalar) return { ...position, size: 1 };
  const size = BYTES[view];
  const terms = position.terms.map(({ index, step }) => ({ index, step: step / size }));
  return { column: position.column, terms, offset: position.offset / size, view, size };
}

/** The parts that hold every scalar of a slot between them. Those of an enum are as its first variant sees them. */
export function coveringSlots<Index extends object | string>(slot: Slot<Index>): Slot<Index>[] {
  if (slot.layout.kind !== "enum") return partSlots(slot);
  const { tag, variants } = variantSlots(slot);
  return [tag, variants[0].fields, ...variants[0].spare];
}

/** The runs of bytes, each from its start to its end, that are not padding in one `unit` of a column. */
export function usedBytes(unit: Layout): [start: number, end: number][] {
  const scalarsIn = (slot: Slot<never>): [number, number][] => {
    const {
      layout,
      positions: [{ offset }],
    } = slot;
    if (layout.kind === "scalar") return [[offset, offset + BYTES[layout.type.name]]];
    return coveringSlots(slot).flatMap(scalarsIn);
  };
  const runs: [number, number][] = [];
  for (const scalar of scalarsIn(slotAt(unit)).sort((a, b) => a[0] - b[0])) {
    const last = runs.at(-1);
    if (last?.[1] === scalar[0]) last[1] = scalar[1];
    else runs.push(scalar);
  }
  return runs;
}

/** Arranges something for each column as TypeScript sees the columns: alone, or in objects that `object` makes. */
export function nestColumns<Item>(
  layout: Layout,
  items: readonly Item[],
  object: (fields: (readonly [name: string, item: Item])[]) => Item,
): Item {
  if (isOneArray(layout)) return items[0];
  if (layout.kind !== "struct") return layout.kind === "array" ? nestColumns(layout.item, items, object) : items[0];
  return object(
    layout.fields.map((field, i) => {
      const own = field.starts.map(({ column }) => items[column]);
      return [layout.type.fields[i].name, nestColumns(field.layout, own, object)];
    }),
  );
}

/** Whether one typed array holds a type, as an element that is not `@soa` or as a field of one that is. */
export function fitsOneArray(type: Type): boolean {
  return isOneArray(outerLayout(type));
}

/** Whether TypeScript sees a buffer with this layout as a typed array, and not as an object of them. */
export function isOneArray({ columns }: Layout): boolean {
  return columns.length === 1 && columns[0].path.length === 0;
}

/** The scalar of a fixed array that TypeScript sees as one flat run of numbers: a vector, a quaternion or a matrix. */
export function flatScalar(type: Type): ScalarName | undefined {
  if (type.kind !== "array") return undefined;
  if (type.element.kind === "scalar") return type.element.name;
  return type.role === "matrix" ? flatScalar(type.element) : undefined;
}

/** That of an element, or of a field of an `@soa` struct, which is the element of a buffer of its own. */
function outerLayout(type: Type): Layout {
  if (type.kind === "array") return repeated(type, outerLayout(type.element));
  const rules = rulesOf(type);
  return rules ? byteLayout(type, rules) : innerLayout(type);
}

function rulesOf(type: Type): LayoutRules | undefined {
  return (type.kind === "struct" ? type.layout : undefined) ?? (holdsEnum(type) ? "c" : undefined);
}

function holdsEnum(type: Type): boolean {
  if (type.kind === "array") return holdsEnum(type.element);
  return type.kind === "struct" ? structHoldsEnum(type) : type.kind === "enum";
}

const structHoldsEnum = oncePerStruct((type): boolean => type.fields.some((field) => holdsEnum(field.type)));

/** Inside an element, `@soa` and `@layout` have no effect. */
function innerLayout(type: Type): Layout {
  switch (type.kind) {
    case "scalar":
      return { kind: "scalar", type, columns: [{ scalar: type.name, stride: 1, path: [] }] };
    case "array":
      return repeated(type, innerLayout(type.element));
    case "struct":
      return packedScalar(type) ? packedLayout(type) : splitLayout(type);
    default:
      throw new Error(`a ${type.kind} cannot be kept in memory`);
  }
}

function repeated(type: ArrayType, item: Layout): Layout {
  const columns = item.columns.map((column) => ({ ...column, stride: column.stride * type.length }));
  return { kind: "array", type, item, columns };
}

const packedLayout = oncePerStruct((type): Layout => {
  let stride = 0;
  const fields = type.fields.map((field) => {
    const layout = innerLayout(field.type);
    const offset = stride;
    stride += layout.columns[0].stride;
    return { layout, starts: [{ column: 0, offset }] };
  });
  return { kind: "struct", type, fields, columns: [{ scalar: packedScalar(type)!, stride, path: [] }] };
});

const splitLayout = oncePerStruct((type): Layout => {
  const columns: Column[] = [];
  const fields = type.fields.map((field) => {
    const layout = type.soa ? outerLayout(field.type) : innerLayout(field.type);
    const starts = layout.columns.map((_, i) => ({ column: columns.length + i, offset: 0 }));
    for (const column of layout.columns) columns.push({ ...column, path: [field.name, ...column.path] });
    return { layout, starts };
  });
  return { kind: "struct", type, fields, columns };
});

/** The slot that is `index` values of this layout on from `from`. */
function advance<Index extends object | string>(
  layout: Layout,
  from: readonly Position<Index>[],
  index: Index | number,
): Slot<Index> {
  const positions = from.map((position, i): Position<Index> => {
    const step = layout.columns[i].stride;
    if (typeof index === "number") return { ...position, offset: position.offset + index * step };
    return { ...position, terms: [...position.terms, { index, step }] };
  });
  return { layout, positions };
}
