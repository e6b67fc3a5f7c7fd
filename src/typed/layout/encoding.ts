/**
 * Puts numbers into the columns of a layout and takes them out, inside the compiler and its tools.
 *
 * Values go in and out as a stream of their scalars, in the order in which their type lists them. An enum with fields
 * is its tag, and then the scalars of that variant.
 */
import { partSlots, scalarPosition, slotAt, variantSlots, type Layout, type Slot } from "./layout.ts";
import type { Constant } from "../tree.ts";
import { ARRAY_CLASSES, BYTES, partsOf, type ScalarName, type ScalarType, type Type } from "../types.ts";

export type ColumnArray = InstanceType<(typeof ARRAY_CLASSES)[ScalarName]>;

/** Gives the next scalar of a stream. */
export type NextScalar = (type: ScalarType) => number;

/** New columns that hold `count` elements. */
export function encode(layout: Layout, count: number, next: NextScalar): ColumnArray[] {
  const arrays = layout.columns.map(({ scalar, stride }) => new ARRAY_CLASSES[scalar](count * stride));
  forEachScalar(layout, count, (type, column, position, view) => {
    const value = next(type);
    writeScalar(arrays[column], position, value, view);
    return value;
  });
  return arrays;
}

/** The stream of the first `count` elements. */
export function decode(layout: Layout, count: number, arrays: readonly ArrayLike<number>[]): () => number {
  const scalars: number[] = [];
  forEachScalar(layout, count, (_, column, position, view) => {
    const value = readScalar(arrays[column], position, view);
    scalars.push(value);
    return value;
  });
  return streamOf(scalars);
}

export function streamOf(scalars: readonly number[]): () => number {
  let taken = 0;
  return () => scalars[taken++];
}

export function encodeConstants(layout: Layout, elements: readonly Constant[]): ColumnArray[] {
  return encode(layout, elements.length, streamOf(scalarsIn(elements).map(Number)));
}

export function scalarsIn(value: Constant): (number | boolean)[] {
  if (Array.isArray(value)) return value.flatMap(scalarsIn);
  const isVariant = typeof value === "object" && value !== null && "variant" in value;
  return isVariant ? [value.variant, ...scalarsIn(value.fields)] : [value as number | boolean];
}

export function constantFrom(type: Type, next: () => number): Constant {
  if (type.kind === "array" || type.kind === "struct") return partsOf(type).map((part) => constantFrom(part, next));
  const value = next();
  if (type.kind === "enum") return { variant: value, fields: constantFrom(type.variants[value], next) as Constant[] };
  return type.kind === "scalar" && type.name === "bool" ? value === 1 : value;
}

/** Is told where a scalar is, and gives its value. */
type Visit = (type: ScalarType, column: number, position: number, view: ScalarName | undefined) => number;

/** Each slot is found once, for all the elements. */
function forEachScalar(layout: Layout, count: number, visit: Visit): void {
  function visitorOf(slot: Slot<never>): (element: number) => number | void {
    const { type } = slot.layout;
    if (type.kind === "scalar") {
      const { column, offset, view, size } = scalarPosition(slot);
      const stride = layout.columns[column].stride / size;
      return (element) => visit(type, column, element * stride + offset, view);
    }
    if (type.kind === "enum") {
      const { tag, variants } = variantSlots(slot);
      const [visitTag, ...visitors] = [tag, ...variants.map(({ fields }) => fields)].map(visitorOf);
      return (element) => visitors[visitTag(element) as number](element);
    }
    const parts = partSlots(slot).map(visitorOf);
    return (element) => parts.forEach((part) => part(element));
  }
  const visitElement = visitorOf(slotAt(layout));
  for (let element = 0; element < count; element++) visitElement(element);
}

const oneScalar = new Uint8Array(BYTES.f64);
const viewsOfOne = Object.fromEntries(
  Object.entries(ARRAY_CLASSES).map(([name, Class]) => [name, new Class(oneScalar.buffer)]),
);

/** With a `view`, `numbers` are bytes, and `position` counts scalars of that type. */
export function readScalar(numbers: ArrayLike<number>, position: number, view?: ScalarName): number {
  if (!view) return numbers[position];
  for (let i = 0; i < BYTES[view]; i++) oneScalar[i] = numbers[position * BYTES[view] + i];
  return viewsOfOne[view][0];
}

export function writeScalar(
  numbers: { [index: number]: number },
  position: number,
  value: number,
  view?: ScalarName,
): void {
  if (!view) return void (numbers[position] = value);
  viewsOfOne[view][0] = value;
  for (let i = 0; i < BYTES[view]; i++) numbers[position * BYTES[view] + i] = oneScalar[i];
}
