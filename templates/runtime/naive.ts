// What the naive style needs for checks, borders, numbers and optionals. `where` is always a `file:line` in the nk source.

export function failAt(where: string, message: string): never {
  throw new RangeError(`${where}: ${message}`);
}

export function validIndex(index: number, length: number, where: string): number {
  if (index < 0 || index >= length) failIndex(index, length, where);
  return index;
}

export function failIndex(index: number, length: number, where: string): never {
  failAt(where, `index ${index} is out of range for a length of ${length}`);
}

/** The start of an array that may be longer than the buffer in it. */
export function trimmed<Column extends { length: number; subarray(start: number, end: number): unknown }>(
  column: Column,
  length: number,
): Column {
  return column.length === length ? column : (column.subarray(0, length) as Column);
}

/** An empty slice may lie anywhere. */
export function sliceLength(start: number, end: number, length: number, where: string): number {
  if (end > start && (start < 0 || end > length)) {
    failAt(where, `the slice ${start}..${end} is out of range for a length of ${length}`);
  }
  return Math.max(0, end - start);
}

/** The length of a new typed array that holds `stride` numbers for each element. */
export function columnLength(where: string, stride: number, width: number, height = 1, depth = 1): number {
  if (width < 0 || height < 0 || depth < 0) failAt(where, "a count is negative");
  const length = width * height * depth * stride;
  if (length >= 2 ** 31) failAt(where, "a buffer of 2^31 or more numbers is too large");
  return length;
}

export function requireShortRange(start: number, end: number, where: string): void {
  if (end - start >= 2 ** 31) failAt(where, "a range of 2^31 or more numbers is too long");
}

export function requireSize(extent: number, other: number, where: string): void {
  if (extent !== other) failAt(where, "the lengths differ");
}

export function requireShape(length: number, extents: readonly number[], where: string): void {
  if (extents.some((extent) => extent < 0) || extents.reduce((a, b) => a * b) !== length) {
    failAt(where, `the grid's size ${extents.join(" by ")} does not match the buffer's length of ${length}`);
  }
}

export function requireElements(length: number, where: string): void {
  if (length === 0) failAt(where, "an empty sequence has no min or max");
}

export function refuseOverlap(overlaps: boolean, fn: string, where: string): void {
  if (overlaps) failAt(where, `two mut arguments of ${fn} overlap`);
}

/** The index that a border reads in the place of this one. */
export function bringInside(border: string | null, index: number, extent: number, where: string): number {
  if (border === null || (index >= 0 && index < extent)) return validIndex(index, extent, where);
  if (extent === 0) failAt(where, "index out of range: an empty buffer has no border");
  if (border === "clamped") return index < 0 ? 0 : extent - 1;
  if (border === "wrapped") return flooredRemainder(index, extent);
  const phase = flooredRemainder(index, 2 * extent);
  return Math.min(phase, 2 * extent - 1 - phase);
}

export function nonZero(divisor: number, where: string): number {
  if (divisor === 0) failAt(where, "integer division by zero");
  return divisor;
}

/** The remainder with the sign of the divisor. */
export function flooredRemainder(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 === b < 0 ? rest : rest + b;
}

/** Drops the fraction and saturates. NaN gives 0. */
export function truncateInto(value: number, lowest: number, highest: number): number {
  if (value >= highest) return highest;
  if (value <= lowest) return lowest;
  return Math.trunc(value) || 0;
}

/** Rounds, with ties to even, and saturates. NaN gives 0. */
export function roundInto(value: number, lowest: number, highest: number): number {
  const isTie = Math.abs(value % 1) === 0.5;
  return truncateInto(isTie ? 2 * Math.round(value / 2) : Math.round(value), lowest, highest);
}

/** Unlike `?:`, it has both values evaluated. */
export function selectOne<T>(condition: boolean, whenTrue: T, whenFalse: T): T {
  return condition ? whenTrue : whenFalse;
}

export function mapOptional<T, U>(value: T | null, change: (value: T) => U): U | null {
  return value === null ? null : change(value);
}

/** Puts off making a value until it is first asked for. */
export function madeOnce<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export function oneOf(number: number, numbers: readonly number[], where: string, message: string): number {
  return numbers.includes(number) ? number : failAt(where, message);
}
