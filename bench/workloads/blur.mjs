import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place, side = 512) =>
  [1, 2].map((seed) => ({ data: place(noise(Float32Array, side * side, seed)), width: side, height: side }));

/** Keeps the window's columns in locals, so each pixel costs three loads. */
export function hand({ data: d }, { data: s, width, height }) {
  for (let y = 0; y < height; y++) {
    const p = (Math.max(0, y - 1) * width) | 0,
      q = (y * width) | 0,
      r = (Math.min(height - 1, y + 1) * width) | 0;
    let a0 = s[p],
      a1 = a0,
      b0 = s[q],
      b1 = b0,
      c0 = s[r],
      c1 = c0;
    for (let x = 0; x < width; x++) {
      const next = x + 1 < width ? (x + 1) | 0 : x;
      const a2 = s[(p + next) | 0],
        b2 = s[(q + next) | 0],
        c2 = s[(r + next) | 0];
      d[(q + x) | 0] =
        0.0625 * a0 +
        0.125 * a1 +
        0.0625 * a2 +
        0.125 * b0 +
        0.25 * b1 +
        0.125 * b2 +
        0.0625 * c0 +
        0.125 * c1 +
        0.0625 * c2;
      a0 = a1;
      a1 = a2;
      b0 = b1;
      b1 = b2;
      c0 = c1;
      c1 = c2;
    }
  }
}
