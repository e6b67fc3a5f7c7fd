/** Lays out the typed arrays of one call as views of one block of memory, with guard zones between them. */
import vm from "node:vm";
import type { Dice } from "./generate/dice.ts";
import type { Bytes, ScalarName } from "./generate/types.ts";

export const CLASSES = {
  f64: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
  i16: Int16Array,
  u16: Uint16Array,
  i8: Int8Array,
  u8: Uint8Array,
  bool: Uint8Array,
};

export type TypedArray = InstanceType<(typeof CLASSES)[ScalarName]>;
type ArrayClass = (typeof CLASSES)["f64"];

export interface View {
  readonly scalar: ScalarName;
  /** The scalar's own class, or another that is accepted in its place. */
  readonly Class: ArrayClass;
  readonly offset: number;
  readonly length: number;
  readonly writable: boolean;
  /** False for the view of a vector or a matrix, as opposed to a buffer. */
  readonly isBuffer: boolean;
  /** What its bytes hold, if they stand for elements of another type. */
  readonly bytes?: Bytes;
}

/** How views are placed: never over each other, sometimes, or mostly as the very same view. */
export type Sharing = "apart" | "overlapping" | "in place";

export const GUARD_BYTES = 48;

const otherRealm = vm.runInNewContext("globalThis");

export function classNamed(dice: Dice, name: string): ArrayClass {
  return (dice.chance(0.03) ? otherRealm : globalThis)[name];
}

/** Places a view after the others, or over one of them. */
export function placed(dice: Dice, wanted: Omit<View, "offset">, views: readonly View[], sharing: Sharing): View {
  const others = views.filter(
    (view) =>
      view.scalar === wanted.scalar && view.bytes === wanted.bytes && view.length > 0 && mayOverlap(view, wanted),
  );
  const other = others.length > 0 && sharing !== "apart" ? dice.pick(others) : undefined;
  const inPlace = sharing === "in place";
  const aliases = other && dice.chance(wanted.writable && other.writable ? 0.02 : inPlace ? 0.9 : 0.3);
  const shift = aliases
    ? dice.pick(inPlace ? [0] : [0, 0, 1, -1, 2, -3, 4, other.length - 1])
    : dice.pick([0, 0, 1, 3]);
  const start = aliases ? other.offset : Math.ceil(endOf(views) / 16) * 16;
  const view = {
    ...wanted,
    offset: Math.max(0, start + shift * (wanted.bytes?.stride ?? wanted.Class.BYTES_PER_ELEMENT)),
  };
  const clashes = views.some(
    (earlier) => (!mayOverlap(earlier, view) || !linesUp(earlier, view)) && overlap(earlier, view),
  );
  return clashes ? placed(dice, wanted, views, "apart") : view;
}

/** How many bytes hold all the views, and the guard zone after the last. */
export function endOf(views: readonly View[]): number {
  return Math.max(0, ...views.map(lastByteOf)) + GUARD_BYTES;
}

export function viewOf(memory: Uint8Array, { Class, offset, length }: View): TypedArray {
  return new Class(memory.buffer as ArrayBuffer, memory.byteOffset + offset, length);
}

/** Two small outputs that share memory go unnoticed, and the order in which they are written is not specified. */
function mayOverlap(a: View, b: Omit<View, "offset">): boolean {
  return a.isBuffer || b.isBuffer || !a.writable || !b.writable;
}

/** An element of bytes that lay over another's middle would be no valid one. */
function linesUp(a: View, b: View): boolean {
  return a.bytes === b.bytes && (a.offset - b.offset) % (a.bytes?.stride ?? 1) === 0;
}

/** Visits each scalar of the elements in some bytes, as an array of one. */
export function forEachCell(
  array: Uint8Array,
  { stride, cells }: Bytes,
  visit: (cell: TypedArray, scalar: ScalarName, numbers?: readonly number[]) => void,
): void {
  for (let start = 0; start + stride <= array.length; start += stride) {
    for (const [offset, scalar, numbers] of cells) {
      visit(new CLASSES[scalar](array.buffer as ArrayBuffer, array.byteOffset + start + offset, 1), scalar, numbers);
    }
  }
}

/** The bits of a NaN are unspecified, and bytes would show them. */
export function unifyNaNs(array: Uint8Array, bytes: Bytes): void {
  forEachCell(array, bytes, (cell) => Number.isNaN(cell[0]) && (cell[0] = NaN));
}

function overlap(a: View, b: View): boolean {
  return a.offset < lastByteOf(b) && b.offset < lastByteOf(a);
}

function lastByteOf({ offset, length, Class }: View): number {
  return offset + length * Class.BYTES_PER_ELEMENT;
}
