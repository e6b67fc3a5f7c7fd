import assert from "node:assert/strict";
import { noise, same } from "../../support/numbers.ts";

export default {
  "ImageData in, rounded and saturated bytes out"({ brighten }) {
    const image = { data: noise(Uint8ClampedArray, 4 * 37 * 29, 1, 256), width: 37, height: 29 };
    const expected = image.data.map((v, i) => (i % 4 === 3 ? v : v * 1.5));
    brighten(image, 1.5);
    same(image.data, expected);
  },
  "a grid transposed onto itself"({ flip }) {
    const square = { data: Int32Array.of(1, 2, 3, 4), width: 2, height: 2 };
    flip(square);
    same(square.data, [1, 3, 2, 4]);
  },
  "overlapping slices"({ shiftRight }) {
    const xs = Float64Array.of(1, 2, 3, 4);
    shiftRight(xs);
    same(xs, [1, 1, 2, 3]);
  },
  "fusion does not move a read past a write"({ lazyIsNotLate }) {
    const [a, b] = [Float64Array.of(1, 2), Float64Array.of(10, 20)];
    lazyIsNotLate(a, b);
    same([...a, ...b], [0, 0, 11, 22]);
    assert.throws(() => lazyIsNotLate(a, a), RangeError);
  },
  "three dimensions, x fastest"({ number }) {
    const volume = { data: new Int32Array(8), width: 2, height: 2, depth: 2 };
    number(volume);
    same(volume.data, [0, 1, 10, 11, 100, 101, 110, 111]);
  },
  "an index that comes from data is checked"({ histogram }) {
    const [bins, image] = [new Int32Array(4), { data: Uint8Array.of(1, 3, 3, 0), width: 2, height: 2 }];
    histogram(bins, image);
    same(bins, [1, 1, 0, 2]);
    assert.throws(() => histogram(new Int32Array(3), image), RangeError);
  },
};
