/** The examples of images and audio. */
import { expect, it } from "vitest";
import { structureOf } from "../support/harness.ts";
import { expectClose } from "../support/numbers.ts";
import { example, sourceOf } from "./example.ts";

function picture(width: number, height: number, colourAt: (x: number, y: number) => number[]) {
  const pixels = Array.from({ length: width * height }, (_, i) => colourAt(i % width, Math.floor(i / width)));
  return { data: Uint8ClampedArray.from(pixels.flat()), width, height };
}

const pixelAt = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];

example("blur", {
  "a point spreads into a bell, and flat colour stays"({ blur }) {
    const image = picture(21, 15, (x, y) => [x === 10 && y === 7 ? 255 : 0, 90, 0, 255]);
    blur(image, 1);
    const bell = (x, y) => (255 * Math.exp(-((x - 10) ** 2 + (y - 7) ** 2) / 2)) / (2 * Math.PI);
    expect(image).toEqual(picture(21, 15, (x, y) => [bell(x, y), 90, 0, 255]));
  },
  "a box blur mirrors at the edges"({ boxBlur }) {
    const image = { data: Float32Array.of(9, 0, 0, 0, 0, 0), width: 3, height: 2 };
    boxBlur(image, 1);
    expectClose(image.data, [4, 2, 0, 2, 1, 0], 1e-6);
  },
});

example("sobel", {
  "a ramp that rises by 3 across and 4 down has a steepness of 5"({ edges }) {
    const image = picture(12, 9, (x, y) => [...Array(3).fill(3 * x + 4 * y), 7]);
    edges(image, 10);
    expect([pixelAt(image, 5, 4), pixelAt(image, 0, 0)]).toEqual([
      [50, 50, 50, 255],
      [25, 25, 25, 255],
    ]);
  },
});

example("colour-grade", {
  "each control does its job, and alpha stays"({ grade }) {
    const graded = (...controls) => {
      const image = picture(5, 3, () => [200, 100, 40, 77]);
      grade(image, ...controls);
      return pixelAt(image, 4, 2);
    };
    expect(graded(0, 1, 1)).toEqual([200, 100, 40, 77]);
    expect(graded(1, 1, 1)).toEqual([255, 200, 80, 77]);
    expect(graded(0, 3, 1)).toEqual([255, 45, 0, 77]);
    expect(graded(0, 1, 0)).toEqual([117, 117, 117, 77]);
  },
});

example("mandelbrot", {
  "known points stay and escape"({ escapeTime }) {
    const points = [
      [0, 0],
      [-2, 0],
      [0, 1],
      [1, 0],
      [3, 0],
    ];
    expect(points.map((c) => escapeTime(c, 50))).toEqual([50, 50, 50, 3, 1]);
  },
  "the set is black"({ draw }) {
    const image = picture(8, 4, () => [1, 1, 1, 1]);
    draw(image, 0, 0, 8, 100);
    expect([pixelAt(image, 3, 2), pixelAt(image, 5, 2)]).toEqual([
      [0, 0, 0, 255],
      [36, 18, 72, 255],
    ]);
  },
});

example("fir-filter", {
  "a steady level passes, and the highest tone does not"({ lowPass }) {
    const output = new Float32Array(64);
    lowPass(
      output,
      output.map((_, i) => 0.5 + (-1) ** i),
    );
    expectClose(output.subarray(7, 57), Array(50).fill(0.5), 1e-3);
  },
  "an impulse gives the taps"({ applyTaps }) {
    const output = new Float32Array(5);
    applyTaps(output, Float32Array.of(0, 1, 0, 0, 10), Float32Array.of(1, 2, 3));
    expectClose(output, [0, 1, 2, 3, 10]);
  },
});

it("grades in place, with no copy", () => {
  expect(structureOf(sourceOf("colour-grade"), "grade")).toMatchObject({ allocations: 0, checksInLoops: 0 });
});

it("stores only the grey image to find edges", () => {
  expect(structureOf(sourceOf("sobel"), "edges")).toMatchObject({ allocations: 1, checksInLoops: 0 });
});
