/** Lists: checking one that is passed in, moving one to a larger array, and handing that array over. */
import { failOverlap } from "./overlap.ts";
import {
  copyElements,
  newArray,
  reserveScratch,
  type Scratch,
  type TypedArray,
  type TypedArrayClass,
} from "./scratch.ts";

/** The first `length` elements of `data` are in use. A function replaces `data` when it needs more room. */
export type ListOf<Data> = { data: Data; length: number };

export function listLength(length: number, capacity: number, fn: string, parameter: string): number {
  if (typeof length !== "number" || length >>> 0 !== length || length > capacity) {
    throw new RangeError(
      `${fn}: ${parameter}.length must be a whole number from 0 to ${capacity}, but is ${String(length)}`,
    );
  }
  return length | 0;
}

/** The lists that the call in hand may resize. The entries are used again by the next call. */
const resizedLists: { list: object | undefined; parameter: string }[] = [];

/** Notes a list, unless it is one of those before its position. */
export function listResized(position: number, list: object | undefined, fn: string, parameter: string): void {
  for (let i = 0; i < position && list !== undefined; i++) {
    if (resizedLists[i]!.list !== list) continue;
    forgetResized(position);
    failOverlap(fn, resizedLists[i]!.parameter, parameter);
  }
  const entry = (resizedLists[position] ??= { list, parameter });
  entry.list = list;
  entry.parameter = parameter;
}

/** Lets go of the caller's lists. */
export function forgetResized(count: number): void {
  for (let i = 0; i < count; i++) resizedLists[i]!.list = undefined;
}

/** Where each array of a function's own list is kept between calls, so that a larger one can take its place. */
let listScratches: WeakMap<TypedArray, Scratch<TypedArray>> | undefined;

/** The array that a function's own list starts with: the largest that it has needed so far. */
export function startList<T extends TypedArray>(
  scratch: Scratch<T>,
  Class: TypedArrayClass<T>,
  length: number,
  place: string,
): T {
  if (scratch.kept !== undefined && scratch.kept.length >= length) return scratch.kept;
  const array = reserveScratch(scratch, Class, length, place);
  (listScratches ??= new WeakMap()).set(array, scratch);
  return array;
}

/** An array for `count` elements that starts with the first `kept` of these. Only scratch may be longer than that. */
export function growList<T extends TypedArray>(
  array: T,
  Class: TypedArrayClass<T>,
  kept: number,
  count: number,
  stride: number,
  place: string,
): T {
  const length = count < 0 ? Infinity : count * stride;
  const scratch = listScratches?.get(array) as Scratch<T> | undefined;
  if (scratch && array.length >= length) return array;
  const larger = scratch ? startList(scratch, Class, length, place) : newArray(classLike(array, Class), length, place);
  copyElements(array, larger, kept, stride);
  return larger;
}

/** Where a list of `count` elements goes as a result: the caller's array if that has room, or a new one. */
export function resultListData<T extends TypedArray>(
  out: T | undefined,
  Class: TypedArrayClass<T>,
  count: number,
  stride: number,
  place: string,
): T {
  if (out === undefined) return newArray(Class, count * stride, place);
  if (out.length >= count * stride) return out;
  return newArray(classLike(out, Class), Math.max(count * stride, out.length < 2 ** 30 ? 2 * out.length : 0), place);
}

/** Clamped bytes stay clamped. */
export function classLike<T extends TypedArray>(array: T, Class: TypedArrayClass<T>): TypedArrayClass<T> {
  return array instanceof Uint8ClampedArray ? (Uint8ClampedArray as unknown as TypedArrayClass<T>) : Class;
}

/** The array that replaces `old` in a list: a copy in the heap that `old` is in, if there is one and it has room. */
export function keepInHeap<T extends TypedArray>(array: T, old: TypedArray): T {
  type Heaps = WeakMap<object, { alloc(Class: unknown, length: number): T }>;
  const heap = (Reflect.get(globalThis, Symbol.for("nk.heapOwners.1")) as Heaps | undefined)?.get(old.buffer);
  if (heap === undefined || array === old) return array;
  try {
    const copy = heap.alloc(array.constructor, array.length);
    copy.set(array);
    return copy;
  } catch {
    return array;
  }
}
