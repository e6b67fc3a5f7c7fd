/** Inputs and comparisons for numeric tests. */
import { expect } from "vitest";

export { noise } from "../../bench/support.mjs";

const listed = (value) => (typeof value === "object" ? Array.from(value) : [value]);

/** The same numbers, −0 and NaN included, whatever holds them. */
export function same(actual, expected) {
  expect(listed(actual)).toEqual(listed(expected));
}

/** Equal within a tolerance that is relative above 1 and absolute below. */
export function close(actual, expected, tolerance = 1e-12) {
  const wanted = listed(expected);
  const isNear = (value, i) => Math.abs(value - wanted[i]) <= tolerance * Math.max(1, Math.abs(wanted[i]));
  expect(listed(actual).map((value, i) => (isNear(value, i) ? wanted[i] : value))).toEqual(wanted);
}
