import { noise } from "../support.mjs";

export const inputs = (place) =>
  [1, 2, 3].map((seed) => ({ data: place(noise(Float64Array, 72 * 72, seed)), width: 72, height: 72 }));

export function hand({ data: c }, { data: a, width: inner, height }, { data: b, width }) {
  for (let y = 0; y < height; y++) {
    const row = (y * inner) | 0,
      end = (row + inner) | 0;
    for (let x = 0; x < width; x++) {
      let total = 0;
      for (let i = row, j = x; i < end; i++, j = (j + width) | 0) total += a[i] * b[j];
      c[(y * width + x) | 0] = total;
    }
  }
}
