import assert from "node:assert/strict";
import { noise, same } from "../../support/numbers.ts";

const wrap = (i, n) => ((i % n) + n) % n;
const BORDERS = {
  withClamped: (i, n) => Math.min(n - 1, Math.max(0, i)),
  withWrapped: wrap,
  withMirrored: (i, n) => Math.min(wrap(i, 2 * n), 2 * n - 1 - wrap(i, 2 * n)),
  withPadded: (i, n) => (i >= 0 && i < n ? i : NaN),
};
const grid = (width, height) => ({ data: noise(Float64Array, width * height, width), width, height });

function expected({ data, width, height }, border) {
  return data.map((_, i) => {
    let total = 0;
    for (let tap = 0; tap < 15; tap++) {
      const [u, v] = [(i % width) + (tap % 5) - 2, Math.floor(i / width) + Math.floor(tap / 5) - 1];
      total += (tap + 1) * (data[border(v, height) * width + border(u, width)] ?? 0.5);
    }
    return total;
  });
}

export default {
  "every border, down to images smaller than the window"(module) {
    for (const [name, border] of Object.entries(BORDERS)) {
      for (const [width, height] of [
        [0, 0],
        [1, 1],
        [2, 3],
        [4, 1],
        [5, 3],
        [6, 4],
        [67, 33],
      ]) {
        const [dst, src] = [grid(width, height), grid(width, height)];
        module[name](dst, src);
        same(dst.data, expected(src, border));
      }
    }
  },
  "in place"({ withClamped }) {
    const image = grid(67, 33);
    const wanted = expected(image, BORDERS.withClamped);
    withClamped(image, image);
    same(image.data, wanted);
  },
  "reading outside without a border throws"({ withNoBorder }) {
    assert.throws(() => withNoBorder(grid(8, 8), grid(8, 8)), { name: "RangeError", message: /stencil\.nk:10/ });
  },
  "a size that does not match the data throws"({ withClamped }) {
    assert.throws(() => withClamped(grid(4, 4), { ...grid(4, 3), height: 4 }), { name: "RangeError", message: /src/ });
  },
};
