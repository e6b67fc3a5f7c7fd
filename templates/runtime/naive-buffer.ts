// Buffers and grids in the naive style. The compiler writes a subclass for each type of element.
import { failAt, flooredRemainder, validIndex } from "./naive-values.ts";

export type Column =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray;

export type BorderMode = "clamped" | "wrapped" | "mirrored" | "padded";

/** Elements in typed arrays, x fastest. A buffer is a grid whose height and depth are 1. */
export abstract class Elements<T, Columns extends readonly Column[]> {
  readonly columns: Columns;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly count: number;
  border: BorderMode | undefined = undefined;
  padding: T | undefined = undefined;

  constructor(columns: Columns, width: number, height: number, depth: number) {
    this.columns = columns;
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.count = width * height * depth;
  }

  /** Makes a new value from the element at a position that is known to be inside. */
  abstract get(position: number): T;
  abstract set(position: number, value: T): void;

  at(where: string, x: number, y = 0, z = 0): T {
    if (this.border === undefined) return this.get(this.position(where, x, y, z));
    const { width, height, depth, border } = this;
    if (border === "padded") {
      const inside = x >= 0 && x < width && y >= 0 && y < height && z >= 0 && z < depth;
      return inside ? this.get((z * height + y) * width + x) : this.padding!;
    }
    if (this.count === 0) failAt(where, "index out of range: an empty buffer has no border");
    const row = bringInside(border, z, depth) * height + bringInside(border, y, height);
    return this.get(row * width + bringInside(border, x, width));
  }

  position(where: string, x: number, y = 0, z = 0): number {
    const row = validIndex(z, this.depth, where) * this.height + validIndex(y, this.height, where);
    return row * this.width + validIndex(x, this.width, where);
  }

  /** Shares memory with this buffer. */
  slice(start: number, end: number, where: string): this {
    if (this.sliceLength(start, end, where) === 0) return this.over((column) => column.subarray(0, 0), 0, 1, 1);
    const part = (column: Column): Column => {
      const stride = column.length / this.count;
      return column.subarray(start * stride, end * stride);
    };
    return this.over(part, end - start, 1, 1);
  }

  sliceLength(start: number, end: number, where: string): number {
    if (end > start && (start < 0 || end > this.count)) {
      failAt(where, `the slice ${start}..${end} is out of range for a length of ${this.count}`);
    }
    return Math.max(0, end - start);
  }

  /** Shares memory with this buffer. */
  withBorder(border: BorderMode | undefined, padding?: T): this {
    const view = this.over((column) => column, this.width, this.height, this.depth);
    view.border = border;
    view.padding = padding;
    return view;
  }

  clone(): this {
    // Node's Buffer has a `slice` of its own, which does not copy.
    const copy = this.over((column) => Uint8Array.prototype.slice.call(column), this.width, this.height, this.depth);
    copy.border = this.border;
    copy.padding = this.padding;
    return copy;
  }

  requireSize(other: { width: number; height: number; depth: number }, where: string): void {
    if (other.width !== this.width || other.height !== this.height || other.depth !== this.depth) {
      failAt(where, "the lengths differ");
    }
  }

  assign(other: Elements<T, Columns>, where: string): void {
    this.requireSize(other, where);
    this.columns.forEach((column, k) => column.set(other.columns[k]!));
  }

  fill(value: T): void {
    for (let i = 0; i < this.count; i++) this.set(i, value);
  }

  load(values: readonly T[]): this {
    for (let i = 0; i < this.count; i++) this.set(i, values[i]!);
    return this;
  }

  generate(element: (x: number, y: number, z: number) => T): this {
    this.visit((i, x, y, z) => this.set(i, element(x, y, z)));
    return this;
  }

  filter(keep: (element: T, x: number, y: number, z: number) => boolean): this {
    const kept = this.over((column) => Uint8Array.prototype.slice.call(column), this.count, 1, 1);
    let length = 0;
    this.forEach((element, x, y, z) => {
      if (keep(element, x, y, z)) kept.set(length++, element);
    });
    return kept.slice(0, length, "");
  }

  forEach(action: (element: T, x: number, y: number, z: number) => unknown): void {
    this.visit((i, x, y, z) => action(this.get(i), x, y, z));
  }

  reduce<Total>(combine: (total: Total, element: T, x: number, y: number, z: number) => Total, initial: Total): Total {
    let total = initial;
    this.visit((i, x, y, z) => (total = combine(total, this.get(i), x, y, z)));
    return total;
  }

  reduceFromFirst(combine: (total: T, element: T) => T, where: string): T {
    if (this.count === 0) failAt(where, "an empty sequence has no min or max");
    let total = this.get(0);
    for (let i = 1; i < this.count; i++) total = combine(total, this.get(i));
    return total;
  }

  visit(action: (position: number, x: number, y: number, z: number) => unknown): void {
    for (let z = 0, i = 0; i < this.count; z++) {
      for (let y = 0; y < this.height; y++) for (let x = 0; x < this.width; x++) action(i++, x, y, z);
    }
  }

  /** Another of the same class, over other memory. */
  over(change: (column: Column) => Column, width: number, height: number, depth: number): this {
    const Same = this.constructor as new (columns: Column[], width: number, height: number, depth: number) => this;
    return new Same(this.columns.map(change), width, height, depth);
  }
}

/** A buffer whose elements come from `get`. Only what needs their memory copies them, into one that `blank` makes. */
export function readOnDemand<View extends Elements<unknown, readonly Column[]>>(
  View: new (columns: never, width: number, height: number, depth: number) => View,
  width: number,
  height: number,
  depth: number,
  blank: (width: number, height: number, depth: number) => View,
  get: (position: number) => unknown,
): View {
  const filled = (copy: View, start: number): View => {
    for (let i = 0; i < copy.count; i++) copy.set(i, get(start + i));
    return copy;
  };
  const view = new View([] as never, width, height, depth);
  let whole: View | undefined;
  Object.defineProperty(view, "columns", { get: () => (whole ??= filled(blank(width, height, depth), 0)).columns });
  view.get = get;
  view.slice = (start, end, where) => filled(blank(view.sliceLength(start, end, where), 1, 1), start);
  view.withBorder = (border, padding) =>
    Object.assign(readOnDemand(View, width, height, depth, blank, get), { border, padding });
  return view;
}

export function bringInside(border: BorderMode, index: number, extent: number): number {
  if (index >= 0 && index < extent) return index;
  if (border === "clamped") return index < 0 ? 0 : extent - 1;
  if (border === "wrapped") return flooredRemainder(index, extent);
  const phase = flooredRemainder(index, 2 * extent);
  return Math.min(phase, 2 * extent - 1 - phase);
}

/** The length of a new typed array that holds `stride` numbers for each element. */
export function columnLength(width: number, height: number, depth: number, stride: number, where: string): number {
  if (width < 0 || height < 0 || depth < 0) failAt(where, "a count is negative");
  const length = width * height * depth * stride;
  if (length >= 2 ** 31) failAt(where, "a buffer of 2^31 or more numbers is too large");
  return length;
}
