/** Memory that a function needs for itself, and quick ways to fill it. */
import { needNoLoan, loanedMemory, MOST_KEPT_BYTES, renewLoan, type Loan } from "./loans.ts";

export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray;

export type TypedArrayClass<T> = new (length: number) => T;

export type Scratch<T> = { kept: T | undefined; loan?: Loan<T> };

let keptScratchBytes = 0;

/** An array of at least this length, with any contents. It is kept for the next call, for good or on loan. */
export function reserveScratch<T extends TypedArray>(
  scratch: Scratch<T>,
  Class: TypedArrayClass<T>,
  length: number,
  place: string,
): T {
  if (scratch.kept === undefined || scratch.kept.length < length) return largerScratch(scratch, Class, length, place);
  if (scratch.loan) needNoLoan();
  return scratch.kept;
}

function largerScratch<T extends TypedArray>(
  scratch: Scratch<T>,
  Class: TypedArrayClass<T>,
  length: number,
  place: string,
): T {
  const loaned = scratch.loan && loanedMemory(scratch.loan);
  // A call that needs far less must not keep a large loan alive.
  const suits = loaned !== undefined && loaned.length >= length && loaned.length <= 4 * length;
  const array = suits ? loaned : newArray(Class, length, place);
  const total = keptScratchBytes + array.byteLength - (scratch.kept?.byteLength ?? 0);
  if (total > MOST_KEPT_BYTES && array.byteLength > 1 << 20) renewLoan((scratch.loan ??= {}), array);
  else [scratch.kept, keptScratchBytes] = [array, total];
  return array;
}

export function newArray<T>(Class: TypedArrayClass<T>, length: number, place: string): T {
  if (length > 0x7fffffff) throw new RangeError(`${place}: a buffer of 2^31 or more numbers is too large`);
  return new Class(length);
}

/** Either array may be longer than its elements. */
export function copyElements(source: TypedArray, target: TypedArray, count: number, stride: number): void {
  if (count > 0) target.set(source.length === count * stride ? source : source.subarray(0, count * stride));
}

export function fillElements(
  target: TypedArray,
  value: number | boolean,
  start: number,
  end: number,
  stride: number,
): void {
  if (start < end) target.fill(+value, start * stride, end * stride);
}

let clampedViews: WeakMap<TypedArray, Uint8ClampedArray> | undefined;

/** The same bytes, as an array that rounds and saturates what is stored. It is made once for each array. */
export function clampedView(bytes: TypedArray): Uint8ClampedArray {
  if (bytes instanceof Uint8ClampedArray) return bytes;
  const known = (clampedViews ??= new WeakMap()).get(bytes);
  if (known?.length === bytes.length) return known;
  const view = new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
  clampedViews.set(bytes, view);
  return view;
}

let typedViews: WeakMap<TypedArray, TypedArray[]> | undefined;

/** The same bytes, as numbers of another class. It is made once for each array. */
export function typedView<T extends TypedArray>(
  bytes: TypedArray,
  Class: { new (buffer: ArrayBuffer, start: number, length: number): T; readonly BYTES_PER_ELEMENT: number },
): T {
  let known = (typedViews ??= new WeakMap<TypedArray, TypedArray[]>()).get(bytes);
  if (known === undefined) typedViews.set(bytes, (known = []));
  let at = 0;
  while (at < known.length && !(known[at] instanceof Class)) at++;
  const length = Math.floor(bytes.length / Class.BYTES_PER_ELEMENT);
  // An array over a resizable buffer may have another length by now.
  if (known[at]?.length !== length) known[at] = new Class(bytes.buffer as ArrayBuffer, bytes.byteOffset, length);
  return known[at] as T;
}

/** Copies elements but for their padding. `runs` has the start and the end of each stretch that is not padding. */
export function copyFields(
  source: TypedArray,
  target: TypedArray,
  count: number,
  stride: number,
  runs: readonly number[],
): void {
  for (let k = 0; k < runs.length; k += 2) {
    const start = runs[k]!,
      end = runs[k + 1]!;
    for (let at = 0; at < count * stride; at += stride)
      for (let i = at + start; i < at + end; i++) target[i] = source[i]!;
  }
}
