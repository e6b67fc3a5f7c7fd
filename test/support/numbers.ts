/** Inputs and comparisons for numeric tests. */
import fc from "fast-check";
import { expect } from "vitest";

export { noise } from "../../bench/support.mjs";

const listed = (value) => (typeof value === "object" ? Array.from(value) : [value]);

/** The same numbers, −0 and NaN included, whatever holds them. */
export function same(actual, expected) {
  expect(listed(actual)).toEqual(listed(expected));
}

type Numbers = number | boolean | ArrayLike<number>;

/** The tolerance is absolute up to 1, and relative above. */
export function expectClose(actual: Numbers, expected: Numbers, tolerance = 1e-12, label = ""): void {
  const [got, wanted] = [actual, expected].map((value) => (typeof value === "object" ? Array.from(value) : [+value]));
  const close = (value: number, i: number): boolean =>
    value === wanted[i] || Math.abs(value - wanted[i]) / Math.max(1, Math.abs(wanted[i])) <= tolerance;
  if (got.length !== wanted.length || !got.every(close)) expect.fail(`${label} gave [${got}], not [${wanted}]`);
}

/** `q` and `-q` are one rotation. */
export function expectSameRotation(actual: number[], expected: number[], tolerance = 1e-12, label = ""): void {
  const sign = Math.sign(actual.reduce((total, part, i) => total + part * expected[i], 0));
  expectClose(
    actual.map((part) => part * sign),
    expected,
    tolerance,
    label,
  );
}

/** Draws ordinary values, the same on every run. */
export function randomSource(seed: number) {
  const stream = fc.sample(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat(2 ** 30)))), { seed, numRuns: 1 })[0];
  const between = (lo: number, hi: number): number => lo + ((hi - lo) * stream.next().value) / (2 ** 30 + 1);
  const vector = (size: number): number[] => Array.from({ length: size }, () => between(-2, 2));
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(between(0, items.length))];
  return { between, vector, pick, unit: (size: number) => normalized(vector(size)) };
}

export function normalized(vector: number[]): number[] {
  return vector.map((part) => part / Math.hypot(...vector));
}

/** From 0 to 1, for when very many are needed. */
export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function filled(Class, length, seed, low = -4, high = 4) {
  const next = randomNumbers(seed);
  return Class.from({ length }, () => low + next() * (high - low));
}

export const doubles = (...numbers) => Float64Array.from(numbers);
export const ramp = (length) => Array.from({ length }, (_, i) => i);

/** For `toEqual`: each of the values, to this many decimal places. */
export const near = (values, digits = 9) => Array.from(values, (value) => expect.closeTo(value, digits));
