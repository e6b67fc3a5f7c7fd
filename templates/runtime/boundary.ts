/** What an export needs to check its arguments, and to hand over its result. */
/* eslint-disable @typescript-eslint/no-explicit-any -- see NewArray */
import { newArray, reserveScratch, type Scratch, type TypedArray, type TypedArrayClass } from "./scratch.ts";

/** A plain or typed array that is written to. */
export type MutableArray<Element> = { [index: number]: Element; readonly length: number };

export type GridOf<Data> = { readonly data: Data; readonly width: number; readonly height: number };

export type VolumeOf<Data> = GridOf<Data> & { readonly depth: number };

/**
 * A typed array that a function made. From TypeScript 5.7, the type of a typed array says whether its memory is shared.
 * This leaves that open, so that it fits a `Blob`, and a variable that starts with it takes any array of its class.
 */
export type NewArray<Class> = { readonly buffer: any; subarray(begin?: number, end?: number): NewArray<Class> } & Class;

export function failCheck(message: string): never {
  throw new RangeError(message);
}

/** How many elements of `stride` numbers a buffer argument holds. */
export function elementCount(
  array: TypedArray,
  Class: TypedArrayClass<TypedArray>,
  stride: number,
  fn: string,
  parameter: string,
  field = "",
): number {
  if (!(array instanceof Class)) checkArrayClass(array, Class.name, fn, parameter + field);
  const length = array.length;
  if (length % stride !== 0 || length > 0x7fffffff) failArrayLength(length, stride, fn, parameter + field);
  return (length / stride) | 0;
}

/** Lets through what `instanceof` misses: clamped bytes, and arrays from another realm. */
function checkArrayClass(value: unknown, expected: string, fn: string, parameter: string): void {
  const actual = describeValue(value);
  const matches = actual === expected || (actual === "Uint8ClampedArray" && expected === "Uint8Array");
  if (matches && ArrayBuffer.isView(value)) return;
  throw new TypeError(`${fn}: ${parameter} must be of class ${expected}, but is ${actual}`);
}

export function describeValue(value: unknown): string {
  if (value === null) return "null";
  return typeof value === "object" ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
}

function failArrayLength(length: number, stride: number, fn: string, parameter: string): never {
  const rule = length % stride === 0 ? "below 2^31" : `a multiple of ${stride}`;
  throw new RangeError(`${fn}: the length of ${parameter} must be ${rule}, but is ${length}`);
}

/** A typed array of wider numbers cannot start just anywhere among bytes. */
export function checkAlignment(bytes: TypedArray, widest: number, fn: string, parameter: string): void {
  if (bytes.byteOffset % widest === 0) return;
  throw new RangeError(
    `${fn}: the byteOffset of ${parameter} must be a multiple of ${widest}, but is ${bytes.byteOffset}`,
  );
}

export function checkElementCount(count: number, expected: number, fn: string, parameter: string): void {
  if (count !== expected) throw new RangeError(`${fn}: ${parameter} must have ${expected} elements, but has ${count}`);
}

/** One of the arrays of a buffer that has one for each field. */
export function checkColumn(
  array: TypedArray,
  Class: TypedArrayClass<TypedArray>,
  stride: number,
  count: number,
  fn: string,
  parameter: string,
  field: string,
): void {
  checkElementCount(elementCount(array, Class, stride, fn, parameter, field), count, fn, parameter + field);
}

export function checkMinimumLength(values: ArrayLike<unknown>, length: number, what: string): void {
  if (typeof values?.length !== "number" || !(values.length >= length)) failShortArray(values, length, what);
}

/** A plain array may be short, since it grows as it is written. */
export function checkOutputLength(out: ArrayLike<unknown>, length: number, what: string): void {
  if (!Array.isArray(out)) checkMinimumLength(out, length, what);
}

function failShortArray(values: ArrayLike<unknown>, length: number, what: string): never {
  if (typeof values?.length !== "number")
    throw new TypeError(`${what} must be an array, but is ${describeValue(values)}`);
  throw new RangeError(`${what} must have ${length} elements, but has ${values.length}`);
}

export function checkGrid(
  grid: GridOf<unknown>,
  data: TypedArray,
  Class: TypedArrayClass<TypedArray>,
  stride: number,
  fn: string,
  parameter: string,
): void {
  checkSize(elementCount(data, Class, stride, fn, parameter), grid.width, grid.height, 1, fn, parameter);
}

export function checkVolume(
  volume: VolumeOf<unknown>,
  data: TypedArray,
  Class: TypedArrayClass<TypedArray>,
  stride: number,
  fn: string,
  parameter: string,
): void {
  checkSize(elementCount(data, Class, stride, fn, parameter), volume.width, volume.height, volume.depth, fn, parameter);
}

function checkSize(count: number, width: number, height: number, depth: number, fn: string, name: string): void {
  const whole = (width | 0) === width && (height | 0) === height && (depth | 0) === depth;
  if (whole && (width | height | depth) >= 0 && width * height * depth === count) return;
  const size = describeSize(width, height, depth);
  throw new RangeError(`${fn}: ${name} has ${count} elements, which does not match a size of ${size}`);
}

function describeSize(width: number, height: number, depth: number): string {
  return depth === 1 ? `${width} by ${height}` : `${width} by ${height} by ${depth}`;
}

/** Keeps an input's contents from being overwritten. The copy may be longer. */
export function copyOfInput<T extends TypedArray>(
  array: TypedArray,
  Class: TypedArrayClass<T>,
  scratch: Scratch<T>,
): T {
  const copy = reserveScratch(scratch, Class, array.length, "");
  copy.set(array);
  return copy;
}

/** A large fixed array as a typed array: itself if it is of that class, and otherwise a copy. */
export function asTypedArray<T extends TypedArray>(
  values: ArrayLike<number>,
  Class: TypedArrayClass<T>,
  length: number,
  scratch: Scratch<T>,
  what: string,
  fit?: (value: number) => number,
): T {
  checkMinimumLength(values, length, what);
  if (values instanceof Class) return values;
  const copy = reserveScratch(scratch, Class, length, what);
  for (let i = 0; i < length; i++) copy[i] = fit ? fit(values[i]!) : values[i]!;
  return copy;
}

export function copyNumbers(source: ArrayLike<number>, target: MutableArray<number>, length: number): void {
  if (source !== target) for (let i = 0; i < length; i++) target[i] = source[i]!;
}

/** Where a result of `count` elements goes: the caller's array, or a new one. */
export function resultArray<T extends TypedArray>(
  out: T | undefined,
  Class: TypedArrayClass<T>,
  count: number,
  stride: number,
  fn: string,
  place: string,
  parameter = "out",
): T {
  if (out === undefined) return newArray(Class, count * stride, place);
  checkElementCount(out.length / stride, count, `${place}: ${fn}`, parameter);
  return out;
}

/** The number of elements in a grid result, whose size the caller's grid must have. */
export function resultGridCount(
  out: { readonly width: number; readonly height: number; readonly depth?: number } | undefined,
  width: number,
  height: number,
  depth: number | undefined,
  fn: string,
  place: string,
  parameter = "out",
): number {
  if (out && (out.width !== width || out.height !== height || (depth !== undefined && out.depth !== depth))) {
    const actual = describeSize(out.width, out.height, out.depth ?? 1);
    failCheck(`${place}: ${fn}: ${parameter} must be ${describeSize(width, height, depth ?? 1)}, but is ${actual}`);
  }
  return width * height * (depth ?? 1);
}

export function checkElementIndex(index: number, count: number, fn: string): void {
  if (index >>> 0 !== index || index >= count)
    failCheck(`${fn}: index ${index} is outside a buffer of ${count} elements`);
}

/** The tag of an enum in a buffer, whose bytes may be anything. */
export function validTag(tag: number, count: number, message: string): number {
  return tag >= 0 && tag < count ? tag : failCheck(message);
}

export function failKind(value: unknown, kinds: readonly string[], what: string): never {
  if (typeof value !== "object" || value === null)
    throw new TypeError(`${what} must be an object, but is ${describeValue(value)}`);
  const { kind } = value as { readonly kind?: unknown };
  const actual = typeof kind === "string" ? JSON.stringify(kind) : describeValue(kind);
  throw new TypeError(`${what}.kind must be one of ${kinds.map((each) => `"${each}"`).join(", ")}, but is ${actual}`);
}

/** Makes an enum's object the variant that `blank` is, and keeps all but the enum's own `fields`. */
export function changeVariant<Value extends object>(
  value: Value | undefined,
  blank: Value,
  fields: readonly string[],
): Value {
  if (value === undefined) return blank;
  for (const field of fields)
    if (!Object.prototype.hasOwnProperty.call(blank, field)) delete (value as Record<string, unknown>)[field];
  return Object.assign(value, blank);
}
