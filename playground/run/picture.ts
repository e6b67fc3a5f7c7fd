/** Reads a grid as a picture, and turns its values into colours. */
import { unpack } from "../../src/tools/arguments/buffers.ts";
import type { Outcome } from "../../src/tools/arguments/race.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import { partsOf, scalarCount, withoutOptional } from "../../src/typed/types.ts";
import type { BufferType, ScalarName, ScalarType, Type } from "../../src/typed/types.ts";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** The value at which each channel is full: grey; red and green; those and blue; or those and alpha. */
  readonly full: readonly number[];
  /** Pixel by pixel, as the function left them. */
  readonly values: Float64Array;
}

export interface Extremes {
  readonly low: number;
  readonly high: number;
}

interface Grid {
  readonly data: unknown;
  readonly width: number;
  readonly height: number;
}

/** The 32-bit integers are what bytes are computed in, so they share the bytes' range. */
const FULL: Readonly<Record<ScalarName, number>> = {
  f64: 1,
  f32: 1,
  bool: 1,
  u8: 255,
  i32: 255,
  u32: 255,
  i8: 127,
  i16: 32767,
  u16: 65535,
};
const ALPHA = 3;
const MAGENTA = [255, 0, 255, 255];

export function drawsPicture({ parameters, result }: Signature): boolean {
  return [result, ...parameters.filter(({ mut }) => mut).map(({ type }) => type)].some(asImage);
}

/** The type, if it is a two-dimensional grid whose elements are one to four scalars. */
export function asImage(type: Type): BufferType | undefined {
  const grid = withoutOptional(type);
  if (grid.kind !== "buffer" || grid.rank !== 2 || scalarCount(grid.element) > 4) return undefined;
  const channels = channelsOf(grid.element);
  return channels.length > 0 && channels.length === scalarCount(grid.element) ? grid : undefined;
}

export function channelsOf(pixel: Type): ScalarType[] {
  if (pixel.kind === "scalar") return [pixel];
  return pixel.kind === "array" || pixel.kind === "struct" ? partsOf(pixel).flatMap(channelsOf) : [];
}

export function fullValueOf({ name, enumeration }: ScalarType): number {
  return enumeration ? Math.max(1, ...enumeration.variants.map(({ value }) => value)) : FULL[name];
}

/** The grid that a call returned, or else the first that it wrote. A grid that is null or empty is no picture. */
export function pictureOf({ parameters, result }: Signature, outcome: Outcome): Picture | undefined {
  const written = parameters.filter(({ mut }) => mut).map(({ name, type }) => ({ type, value: outcome.mut[name] }));
  for (const { type, value } of [{ type: result, value: outcome.result }, ...written]) {
    const [image, grid] = [asImage(type), value as Grid | null];
    if (!image || !grid || grid.width * grid.height === 0) continue;
    const full = channelsOf(image.element).map(fullValueOf);
    const values = new Float64Array(grid.width * grid.height * full.length);
    let at = 0;
    unpack(grid.data, image.element, (next) => full.forEach(() => (values[at++] = next())));
    return { width: grid.width, height: grid.height, full, values };
  }
  return undefined;
}

/** The lowest and highest of the finite values, leaving out alpha. Undefined if there is none. */
export function extremesOf({ values, full }: Picture): Extremes | undefined {
  let [low, high] = [Infinity, -Infinity];
  values.forEach((value, i) => {
    if (i % full.length === ALPHA || !Number.isFinite(value)) return;
    low = Math.min(low, value);
    high = Math.max(high, value);
  });
  return low <= high ? { low, high } : undefined;
}

/** RGBA bytes. A colour runs from 0 to its full value, or else over `stretch`, and is clipped beyond. NaN is magenta. */
export function coloursOf({ width, height, full, values }: Picture, stretch?: Extremes): Uint8ClampedArray {
  const colours = new Uint8ClampedArray(4 * width * height);
  const level = (value: number, channel: number): number =>
    stretch && channel !== ALPHA ? (value - stretch.low) / (stretch.high - stretch.low) : value / full[channel];
  for (let i = 0; i < width * height; i++) {
    const pixel = full.map((_, channel) => 255 * level(values[i * full.length + channel], channel));
    const [red, green = red, blue = pixel.length === 1 ? red : 0, alpha = 255] = pixel;
    colours.set(pixel.some(Number.isNaN) ? MAGENTA : [red, green, blue, alpha], 4 * i);
  }
  return colours;
}
