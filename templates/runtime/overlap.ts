/** Finds out which of a call's arrays share memory. */
import type { TypedArray } from "./scratch.ts";

export function arraysOverlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return overlapAtGap(a, b, a.byteOffset - b.byteOffset);
}

/** Whether two arrays of one element size overlap without being the very same view. */
export function overlapPartly(a: TypedArray, b: TypedArray): boolean {
  const gap = a.byteOffset - b.byteOffset;
  return (gap !== 0 || a.length !== b.length) && overlapAtGap(a, b, gap);
}

/** Each of these getters takes time, and `buffer` most of all, so none is asked before it is needed. */
function overlapAtGap(a: ArrayBufferView, b: ArrayBufferView, gap: number): boolean {
  if (gap > 0 ? gap >= b.byteLength : gap < 0 && -gap >= a.byteLength) return false;
  return a.buffer === b.buffer && a.byteLength > 0 && b.byteLength > 0;
}

export function valuesOverlap(a: unknown, b: unknown): boolean {
  return ArrayBuffer.isView(a) && ArrayBuffer.isView(b) ? arraysOverlap(a, b) : a != null && a === b;
}

export function failOverlap(fn: string, first: string, second: string): never {
  throw new RangeError(`${fn}: ${first} and ${second} are both written, so they must not overlap`);
}

/** The arrays of one function: first its outputs, then its inputs. */
export interface ArrayList {
  readonly fn: string;
  readonly outputs: readonly string[];
  /** For each input, the outputs that it may be the very same view as. */
  readonly inPlace: readonly (readonly number[])[];
  /** Held weakly, so that the caller's arrays can be collected. */
  last?: { deref(): LastCall | undefined };
}

interface LastCall {
  readonly places: ArrayPlace[];
  /** For each input, whether it must be copied. */
  readonly copies: boolean[];
  /** Whether `copies` holds for any call on the same arrays. */
  isSettled: boolean;
}

interface ArrayPlace {
  array?: TypedArray | undefined;
  buffer?: (ArrayBufferLike & { resizable?: boolean; growable?: boolean }) | undefined;
  start: number;
  end: number;
}

/**
 * Throws if two outputs overlap, and says which inputs must be copied. It is quick for the same arrays again. The first
 * arrays have names because V8, where it inlines this, allocates a rest parameter of more than two.
 */
export function findOverlaps(
  list: ArrayList,
  first?: TypedArray,
  second?: TypedArray,
  third?: TypedArray,
  fourth?: TypedArray,
  ...others: (TypedArray | undefined)[]
): readonly boolean[] {
  const last = list.last?.deref() ?? startLastCall(list, list.outputs.length + list.inPlace.length);
  const count = last.places.length;
  noteArray(last, 0, first);
  if (count > 1) noteArray(last, 1, second);
  if (count > 2) noteArray(last, 2, third);
  if (count > 3) noteArray(last, 3, fourth);
  for (let i = 0; i < others.length; i++) noteArray(last, 4 + i, others[i]);
  if (!last.isSettled) compareArrays(list, last);
  return last.copies;
}

/** As `findOverlaps`, for more than six arrays. It is smaller, which leaves V8 room to inline its caller. */
export function findManyOverlaps(list: ArrayList, ...arrays: (TypedArray | undefined)[]): readonly boolean[] {
  const last = list.last?.deref() ?? startLastCall(list, arrays.length);
  for (let i = 0; i < arrays.length; i++) noteArray(last, i, arrays[i]);
  if (!last.isSettled) compareArrays(list, last);
  return last.copies;
}

function noteArray(last: LastCall, position: number, array: TypedArray | undefined): void {
  const place = last.places[position]!;
  if (place.array === array) return;
  place.array = array;
  last.isSettled = false;
}

function startLastCall(list: ArrayList, count: number): LastCall {
  const places = Array.from({ length: count }, () => ({ array: undefined, buffer: undefined, start: 0, end: 0 }));
  const last = { places, copies: list.inPlace.map(() => false), isSettled: false };
  const { WeakRef } = globalThis as { WeakRef?: new (call: LastCall) => { deref(): LastCall | undefined } };
  if (WeakRef) list.last = new WeakRef(last);
  return last;
}

function compareArrays({ fn, outputs, inPlace }: ArrayList, last: LastCall): void {
  const { places, copies } = last;
  let canMove = false;
  for (let i = 0; i < places.length; i++) {
    const place = places[i]!;
    const input = i - outputs.length;
    if (input >= 0) copies[input] = false;
    place.buffer = place.array?.buffer;
    if (place.array === undefined) continue;
    place.start = place.array.byteOffset;
    place.end = place.start + place.array.byteLength;
    for (let k = 0; k < i && k < outputs.length; k++) {
      const { buffer, start, end } = places[k]!;
      if (buffer !== place.buffer) continue;
      // The views of a buffer that changes its size may come to overlap.
      if (buffer!.resizable || buffer!.growable) canMove = true;
      if (Math.max(start, place.start) >= Math.min(end, place.end)) continue;
      if (input < 0) failOverlap(fn, outputs[k]!, outputs[i]!);
      if (start !== place.start || end !== place.end || !inPlace[input]!.includes(k)) copies[input] = true;
    }
  }
  last.isSettled = !canMove;
}
