/** `resize`, `median` and alpha in std/image, against their definitions. */
import { describe, expect, it } from "vitest";
import { build, diagnosticsOf, inEveryStyle } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

const source = `
  import { median, premultiply, resize, unpremultiply } from "std/image";
  export fn lanczos3(src: f64[,], w: i32, h: i32) = resize(src, w, h);
  export fn triangle(src: f64[,], w: i32, h: i32) = resize(src, w, h, "triangle");
  export fn box(src: f64[,], w: i32, h: i32) = resize(src, w, h, "box");
  export fn grey(src: u8[,], w: i32, h: i32) = resize(src, w, h);
  @simd export kernel colour(mut dst: rgba8[,], src: rgba8[,]) { dst = resize(src, dst.width, dst.height); }
  export fn cutout(src: vec4f[,], w: i32, h: i32): vec4f[,] =
    resize(src.map(premultiply), w, h, "triangle").map(unpremultiply);
  export fn median0(src: f64[,]) = median(src, 0);
  @simd export fn median1(src: f32[,]) = median(clamped(src), 1);
  export fn median2(src: u8[2][,]): u8[2][,] = median(clamped(src), 2);
  export fn median4(src: f64[,]) = median(clamped(src), 4);
  export fn covered(pixels: rgba8[]): rgba8[] = pixels.map(premultiply);
  export fn uncovered(pixels: rgba8[]): rgba8[] = generate(pixels.length, i => unpremultiply(pixels[i]));
  export fn uncoveredFloats(pixel: vec4): vec4 = unpremultiply(pixel);
  export fn literal(): vec4 = premultiply([1, 0, 1, 1]);`;

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const FILTERS = {
  lanczos3: (x) => (Math.abs(x) < 3 ? sinc(x) * sinc(x / 3) : 0),
  triangle: (x) => Math.max(0, 1 - Math.abs(x)),
  box: (x) => +(x > -0.5 + 1e-9 && x < 0.5 + 1e-9),
};

const random = randomSource(1);
const imageOf = (Class, width, height, channels = 1) => ({
  data: Class.from({ length: width * height * channels }, () => random.between(0, 256)),
  width,
  height,
});
const clamp = (x, low, high) => Math.max(low, Math.min(x, high));
const around = (radius) => Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);

/** The numbers of a new image, from a function of a pixel's place and of one channel of `src`, clamped. */
function fromChannels(src, width, height, value) {
  const channels = src.data.length / (src.width * src.height);
  return Array.from({ length: width * height * channels }, (_, at) => {
    const pixel = Math.floor(at / channels);
    const read = (x, y) =>
      src.data[(clamp(y, 0, src.height - 1) * src.width + clamp(x, 0, src.width - 1)) * channels + (at % channels)];
    return value(pixel % width, Math.floor(pixel / width), read);
  });
}

function resized(src, width, height, filter) {
  const along = (from, to, at, read) => {
    const [centre, stretch] = [((at + 0.5) * from) / to - 0.5, Math.max(1, from / to)];
    const places = around(Math.ceil(3 * stretch) + 1).map((i) => i + Math.round(centre));
    const sum = (f) => places.reduce((total, i) => total + filter((i - centre) / stretch) * f(i), 0);
    return sum(read) / sum(() => 1);
  };
  return fromChannels(src, width, height, (x, y, read) =>
    along(src.height, height, y, (j) => along(src.width, width, x, (i) => read(i, j))),
  );
}

const medians = (src, radius) =>
  fromChannels(src, src.width, src.height, (x, y, read) => {
    const window = around(radius).flatMap((j) => around(radius).map((i) => read(x + i, y + j)));
    return window.sort((a, b) => a - b)[window.length >> 1];
  });

describe("std/image", () => {
  inEveryStyle(source, {
    "resizes from and to one pixel, up and down"(module) {
      for (const [name, filter] of Object.entries(FILTERS)) {
        for (const [w, h, width, height] of [
          [1, 1, 4, 3],
          [7, 5, 1, 1],
          [2, 3, 3, 2],
          [5, 4, 13, 8],
          [40, 9, 7, 6],
        ]) {
          const src = imageOf(Float64Array, w, h);
          expectClose(module[name](src, width, height).data, resized(src, width, height, filter), 1e-11, name);
        }
      }
    },
    "changes nothing at the same size, not even beside a NaN"(module) {
      const src = imageOf(Float64Array, 9, 7);
      src.data[30] = NaN;
      for (const name of Object.keys(FILTERS)) expect(module[name](src, 9, 7)).toEqual(src);
    },
    "resizes to nothing, but not from nothing"({ lanczos3 }) {
      const [src, empty] = [imageOf(Float64Array, 3, 3), imageOf(Float64Array, 0, 3)];
      expect([lanczos3(src, 0, 2).height, lanczos3(src, 2, 0).width, lanczos3(empty, 0, 0).width]).toEqual([2, 2, 0]);
      expect(() => lanczos3(empty, 1, 1)).toThrow(RangeError);
      expect(() => lanczos3(src, -1, 1)).toThrow(RangeError);
    },
    "resizes bytes in f32"({ grey, colour }) {
      const [levels, src, dst] = [
        imageOf(Uint8Array, 9, 7),
        imageOf(Uint8Array, 21, 9, 4),
        imageOf(Uint8Array, 10, 17, 4),
      ];
      expect(grey(levels, 4, 9).data).toBeInstanceOf(Float32Array);
      expectClose(grey(levels, 4, 9).data, resized(levels, 4, 9, FILTERS.lanczos3), 1e-4);
      colour(dst, src);
      const errors = resized(src, 10, 17, FILTERS.lanczos3).map((x, i) => Math.abs(clamp(x, 0, 255) - dst.data[i]));
      expect(Math.max(...errors)).toBeLessThan(0.501);
    },
    "keeps the colour of transparent pixels out of an edge"({ cutout }) {
      const redBesideClearGreen = { data: Float32Array.of(1, 0, 0, 1, 0, 1, 0, 0), width: 2, height: 1 };
      expectClose(cutout(redBesideClearGreen, 4, 1).data, [1, 0, 0, 1, 1, 0, 0, 0.75, 1, 0, 0, 0.25, 0, 0, 0, 0], 1e-6);
    },
    "takes medians"({ median0, median1, median2, median4 }) {
      for (const [width, height] of [
        [1, 1],
        [19, 6],
      ]) {
        const [doubles, singles] = [Float64Array, Float32Array].map((Class) => imageOf(Class, width, height));
        const pixels = imageOf(Uint8Array, width, height, 2);
        expect([...median0(doubles).data]).toEqual([...doubles.data]);
        expect([...median1(singles).data]).toEqual(medians(singles, 1));
        expect([...median2(pixels).data]).toEqual(medians(pixels, 2));
        expect([...median4(doubles).data]).toEqual(medians(doubles, 4));
      }
    },
    "takes alpha to 255 in bytes, and to 1 in floats"({ covered, uncovered, uncoveredFloats, literal }) {
      const pixels = Uint8Array.of(255, 128, 1, 128, 9, 8, 7, 255, 9, 8, 7, 0);
      expect([...covered(pixels)]).toEqual([128, 64, 1, 128, 9, 8, 7, 255, 0, 0, 0, 0]);
      expect([...uncovered(pixels)]).toEqual([255, 255, 2, 128, 9, 8, 7, 255, 0, 0, 0, 0]);
      expect(uncoveredFloats([1, 2, 3, 0])).toEqual([0, 0, 0, 0]);
      expect(literal()).toEqual([1, 0, 1, 1]);
    },
  });

  it("keeps the border out of a median's interior", () => {
    const { report } = build(`import { median } from "std/image"; export fn f(g: f32[,]) = median(clamped(g), 1);`);
    expect(report.map(({ kind }) => kind)).toContain("border-split");
  });

  it("refuses an unknown filter as it compiles", () => {
    const [error] = diagnosticsOf(
      `import { resize } from "std/image"; export fn f(g: f32[,]) = resize(g, 1, 1, "cubic");`,
    );
    expect(error.message).toContain("lanczos3, triangle or box");
  });
});
