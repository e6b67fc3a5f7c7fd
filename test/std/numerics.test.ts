/** std/calculus against closed forms, and std/image against plain loops. */
import { describe, expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle, structureOf } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";
import source from "./numerics.nk?raw";

const SIZES = [
  [0, 0],
  [3, 0],
  [0, 3],
  [1, 1],
  [1, 4],
  [4, 1],
  [2, 2],
  [9, 6],
];

function correlated({ data, width, height }, channels, weights, outside) {
  const clamp = (index, extent) => Math.max(0, Math.min(index, extent - 1));
  const read = (x, y, channel) =>
    outside !== undefined && (x !== clamp(x, width) || y !== clamp(y, height))
      ? outside
      : data[(clamp(y, height) * width + clamp(x, width)) * channels + channel];
  return Array.from(data, (_, at) => {
    const pixel = Math.floor(at / channels);
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const terms = weights.flatMap((row, j) =>
      row.map((weight, i) => weight * read(x + i - 2, y + j - 1, at % channels)),
    );
    return terms.reduce((a, b) => a + b);
  });
}

describe.each([
  ["f64", Float64Array, 2 ** -52],
  ["f32", Float32Array, 2 ** -23],
])("in %s", (float, Floats, epsilon) => {
  const close = (actual, expected, units = 8) => expectClose(actual, expected, units * epsilon);

  const calculus = {
    "quadrature has its textbook error, in either direction"({ trapezoidOfCube, simpsonOfCube }) {
      close([trapezoidOfCube(0, 2, 1), trapezoidOfCube(0, 2, 4), trapezoidOfCube(2, 0, 4)], [8, 4.25, -4.25]);
      close([simpsonOfCube(0, 2, 2), simpsonOfCube(1, 3, 8), simpsonOfCube(1, 1, 2)], [4, 20, 0]);
    },
    "a bad count throws"({ trapezoidOfCube, simpsonOfCube }) {
      for (const n of [3, 1, 0, -2]) expect(() => simpsonOfCube(0, 1, n)).toThrow(/test\.nk:6.*even number/);
      for (const n of [0, -1]) expect(() => trapezoidOfCube(0, 1, n)).toThrow(/at least one/);
    },
    "gradient steps forwards, by a default that suits the type"({ slopes, coarseSlopes }) {
      expectClose(slopes([1, 2]), [4, 1], 8 * Math.sqrt(epsilon));
      close(coarseSlopes([1, 2], 0.5), [5, 1]);
    },
    "newton reaches full precision"({ polynomialRoot, logarithm, arcTangentRoot }) {
      for (const x0 of [1, 1e6, 1e-6]) close(polynomialRoot(Floats.of(1, 0, -2), x0), Math.SQRT2, 1);
      close(polynomialRoot(Floats.of(1, 0, -1e-30), 1) * 1e15, 1, 2);
      close([logarithm(10, 0), logarithm(1, 3), arcTangentRoot(1)], [Math.LN10, 0, 0], 2);
    },
    "newton settles on multiple roots, and amid rounding noise"({ polynomialRoot, nearZeroRoot }) {
      close([polynomialRoot(Floats.of(1, 0, 0), 1), polynomialRoot(Floats.of(1, 0, 0, 0), 0)], [0, 0]);
      expectClose(polynomialRoot(Floats.of(1, -2, 1), 3), 1, 2 * Math.sqrt(epsilon));
      close(polynomialRoot(Floats.of(1, -15, 85, -225, 274, -120), 4.2), 4, 1000);
      close(nearZeroRoot(1e-5, 0), Math.log1p(1e-5), 2);
    },
    "a root can be differentiated, even from an exact first guess"({ rootSlope }) {
      close([rootSlope(4), rootSlope(2), rootSlope(1)], [0.25, Math.SQRT2 / 4, 0.5]);
    },
    "newton says when it does not converge"({ polynomialRoot, logarithm, arcTangentRoot, steepRoot }) {
      const failures = {
        "no root": () => polynomialRoot(Floats.of(1, 0, 1), 0.3),
        "a flat start": () => polynomialRoot(Floats.of(1, 0, -2), 0),
        "a cycle": () => polynomialRoot(Floats.of(1, 0, -2, 2), 0),
        "a tail that underflows": () => logarithm(0, 0),
        "growing steps": () => arcTangentRoot(2),
        "an infinite slope": () => steepRoot(0),
        "not a number": () => steepRoot(9),
      };
      for (const [name, attempt] of Object.entries(failures)) expect(attempt, name).toThrow(/did not converge/);
    },
    "rk4 is exact to the fourth order, for numbers, arrays and structs"({ growthStep, timedStep, swingStep }) {
      close(growthStep(0, 1, 1), 1 + 1 + 1 / 2 + 1 / 6 + 1 / 24);
      close(timedStep(1, [1, 0], 1), [16, 1]);
      close(Object.values(swingStep({ angle: 1, speed: 0 }, 1)), [1 - 1 / 2 + 1 / 24, -1 + 1 / 6]);
    },
  };

  const images = {
    "gaussian weights sum to 1"({ bell }) {
      const heights = [-2, -1, 0, 1, 2].map((x) => Math.exp((-x * x) / 8));
      close(
        bell(2),
        heights.map((height) => height / heights.reduce((a, b) => a + b)),
      );
      close(bell(0), [0, 0, 1, 0, 0]);
    },
    "lines of numbers and of vectors"({ line, flippedLine, stereo, flippedStereo, unbordered }) {
      const [xs, weights] = [Floats.of(1, 2, 3, 4, 5, 6), [100, 10, 1]];
      close(line(xs, weights), [612, 123, 234, 345, 456, 561]);
      close(flippedLine(xs, weights), [216, 321, 432, 543, 654, 165]);
      close(stereo(xs, weights), [513, 624, 135, 246, 351, 462]);
      close(flippedStereo(xs, weights), [315, 426, 531, 642, 153, 264]);
      expect(() => unbordered(xs)).toThrow(RangeError);
    },
    "windows match a plain loop at every size"(nk) {
      const { between } = randomSource(3);
      const whole = (length, top) => Array.from({ length }, () => Math.floor(between(0, top)));
      for (const [width, height] of SIZES) {
        const grey = { data: Floats.from(whole(width * height, 256)), width, height };
        const colour = { data: Uint8ClampedArray.from(whole(width * height * 4, 256)), width, height };
        const weights = [whole(5, 9), whole(5, 9), whole(5, 9)];
        const flipped = weights.map((row) => row.toReversed()).toReversed();
        const [across, down] = [whole(5, 9), whole(3, 9)];
        const product = down.map((factor) => across.map((weight) => weight * factor));
        close(nk.window(grey, weights).data, correlated(grey, 1, weights, 7));
        close(nk.flippedWindow(grey, weights).data, correlated(grey, 1, flipped, 7));
        close(nk.twoPasses(grey, across, down).data, correlated(grey, 1, product, 7));
        close(nk.freePasses(grey, Floats.from(across), Floats.from(down)).data, correlated(grey, 1, product, 7));
        close(nk.colourWindow(colour, weights).data, correlated(colour, 4, weights));
        close(nk.flippedColourWindow(colour, weights).data, correlated(colour, 4, flipped));
        close(nk.colourPasses(colour, across, down).data, correlated(colour, 4, product));
      }
    },
    "bilinear reaches the last pixel without a border"({ sample, colourSample }) {
      const image = { data: Uint8Array.of(0, 100, 200, 40), width: 2, height: 2 };
      close(
        [sample(image, 0.25, 0), sample(image, 0.5, 0.5), sample(image, 1, 0.5), sample(image, 1, 1)],
        [25, 85, 70, 40],
      );
      expect(() => sample(image, 1.5, 0)).toThrow(RangeError);
      const colours = { data: Uint8Array.of(0, 10, 20, 255, 100, 0, 21, 255), width: 2, height: 1 };
      close(colourSample(colours, -0.25, 7.5), [25, 7.5, 20.25, 255]);
    },
  };

  inEveryStyle(`${source}\ntype F = ${float};`, { ...calculus, ...images }, { exactF32: true });
});

it("refuses an even number of weights", () => {
  const [first] = diagnosticsOf(`import { correlate } from "std/image";
    export fn f(xs: f64[]) = correlate(clamped(xs), [1, 1]);`);
  expect(first.message).toMatch(/must be odd/);
});

it("keeps an f32 image in f32 under literal weights", () => {
  const source = `import { correlate } from "std/image";
    export kernel f(mut out: f32[,], image: f32[,]) { out = correlate(clamped(image), [[1, 2, 1]] / 4); }`;
  expect(structureOf(source, "f", { exactF32: true }).operations.convert).toBeUndefined();
});
