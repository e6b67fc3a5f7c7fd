/** Measures how far apart two results are. */

export interface Difference {
  /** The gap over the larger magnitude, or over 1 if that is smaller. Infinity where no gap can be measured. */
  readonly size: number;
  /** Such as `out[3]`. */
  readonly place: string;
  readonly expected: unknown;
  readonly actual: unknown;
}

/** The largest difference, or undefined if they have the same bits. All NaNs count as one value. */
export function largestDifference(expected: unknown, actual: unknown, place = ""): Difference | undefined {
  if (Object.is(expected, actual)) return undefined;
  if (typeof expected === "number" && typeof actual === "number") {
    const size = Math.abs(expected - actual) / Math.max(1, Math.abs(expected), Math.abs(actual));
    return { size: Number.isNaN(size) ? Infinity : size, place, expected, actual };
  }
  if (!isContainer(expected) || !isContainer(actual)) return { size: Infinity, place, expected, actual };
  const isList = Symbol.iterator in expected;
  if (isList && expected.length !== actual.length) {
    return largestDifference(String(expected.length), String(actual.length), `${place}.length`);
  }
  let largest: Difference | undefined;
  for (const key of isList ? Array.prototype.keys.call(expected) : Object.keys(expected)) {
    if (Object.is(expected[key], actual[key])) continue;
    const inner = isList ? `${place}[${key}]` : place === "" ? `${key}` : `${place}.${key}`;
    const difference = largestDifference(expected[key], actual[key], inner);
    if (difference && (!largest || difference.size > largest.size)) largest = difference;
  }
  return largest;
}

function isContainer(value: unknown): value is Record<string | number, unknown> {
  return typeof value === "object" && value !== null;
}
