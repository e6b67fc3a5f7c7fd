/** Copies arguments, so that each call or contender starts from the same ones. */
import { isTypedArray, type ArrayClass, type TypedArray } from "./buffers.ts";

/** What a module's `createHeap` gives. */
export interface Heap {
  readonly simd: boolean;
  alloc(arrayClass: ArrayClass, length: number): TypedArray;
}

/** With a heap, the typed arrays of the copy are in it. */
export function copyOf<Value>(value: Value, heap?: Heap): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((part) => copyOf(part, heap)) as Value;
  if (!isTypedArray(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part, heap)])) as Value;
  }
  const arrayClass = value.constructor as ArrayClass;
  const copy = heap ? heap.alloc(arrayClass, value.length) : new arrayClass(value.length);
  copy.set(value);
  return copy as Value;
}

/** Undoes the writes to a copy, in place. */
export function restore(copy: object, original: object): void {
  if (isTypedArray(copy)) return copy.set(original as TypedArray);
  const parts = copy as Record<string, unknown>;
  for (const [key, part] of Object.entries(original)) {
    const target = parts[key];
    const isTooShort = isTypedArray(part) && isTypedArray(target) && target.length < part.length;
    if (typeof part === "object" && part !== null && target && !isTooShort) restore(target, part);
    else parts[key] = copyOf(part);
  }
}

/** The room that a value's typed arrays take in a heap. */
export function bytesOf(value: unknown): number {
  return typedArraysIn(value).reduce((total, array) => total + array.byteLength + 16, 0);
}

export function typedArraysIn(value: unknown): TypedArray[] {
  if (isTypedArray(value)) return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(typedArraysIn) : [];
}
