import { noise } from "../support.mjs";

export const inputs = (place) =>
  [1, 2].map((seed) => ({ data: place(noise(Uint8Array, 512 * 256, seed, 256)), width: 512, height: 256 }));

const min = (a, b) => b + ((a - b) & ((a - b) >> 31));
const max = (a, b) => a - ((a - b) & ((a - b) >> 31));
const middle = (a, b, c) => max(min(a, b), min(max(a, b), c));

/** Sorts each column once, without branches, and keeps the window's columns in locals. */
export function hand({ data: d }, { data: s, width, height }) {
  for (let y = 0; y < height; y++) {
    const p = (Math.max(0, y - 1) * width) | 0,
      q = (y * width) | 0,
      r = (Math.min(height - 1, y + 1) * width) | 0;
    let low0 = 0,
      mid0 = 0,
      high0 = 0,
      low1 = 0,
      mid1 = 0,
      high1 = 0;
    for (let x = -2; x < width; x++) {
      const next = x < 0 ? 0 : x + 1 < width ? x + 1 : x;
      const a = s[(p + next) | 0],
        b = s[(q + next) | 0],
        c = s[(r + next) | 0];
      const less = min(a, b),
        low2 = min(less, c),
        high2 = max(a + b - less, c),
        mid2 = a + b + c - low2 - high2;
      if (x >= 0)
        d[(q + x) | 0] = middle(max(max(low0, low1), low2), middle(mid0, mid1, mid2), min(min(high0, high1), high2));
      low0 = low1;
      mid0 = mid1;
      high0 = high1;
      low1 = low2;
      mid1 = mid2;
      high1 = high2;
    }
  }
}
