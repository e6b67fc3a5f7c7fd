/** Seeded random values, and comparison with a tolerance. */
import fc from "fast-check";
import { expect } from "vitest";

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
