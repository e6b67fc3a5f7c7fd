/** Ranges of integers, with both ends included. */
import type { Typed } from "../../ir/ir.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";

export type Range = readonly [lowest: number, highest: number];

/** All that an integer, or each lane of a vector of them, can hold. */
export function rangeOfType({ type, bits }: Typed): Range {
  if (!bits) return type === "u32" ? INTEGER_RANGES.u32 : INTEGER_RANGES.i32;
  return INTEGER_RANGES[`${type === "u32" ? "u" : "i"}${bits}` as const];
}

export function contains([lowest, highest]: Range, inner: Range): boolean {
  return inner[0] >= lowest && inner[1] <= highest;
}

/** The least range that contains them all. */
export function hull(ranges: readonly Range[]): Range {
  return ranges.reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
}

export function productRange(a: Range, b: Range): Range {
  const corners = a.flatMap((x) => b.map((y) => x * y));
  return [Math.min(...corners), Math.max(...corners)];
}
