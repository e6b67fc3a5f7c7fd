import { noise } from "../support.mjs";

export const inputs = (place) =>
  [1, 2, 3].map((seed) => ({ data: place(noise(Float64Array, 72 * 72, seed)), width: 72, height: 72 }));

/** Four sums at a time, so that no addition waits for the one before. The width is a multiple of four. */
export function hand({ data: c }, { data: a, width: inner, height }, { data: b, width }) {
  for (let y = 0; y < height; y++) {
    const row = (y * inner) | 0,
      end = (row + inner) | 0;
    for (let x = 0; x < width; x += 4) {
      let p = 0,
        q = 0,
        r = 0,
        s = 0;
      for (let i = row, j = x; i < end; i++, j = (j + width) | 0) {
        const factor = a[i];
        p += factor * b[j];
        q += factor * b[(j + 1) | 0];
        r += factor * b[(j + 2) | 0];
        s += factor * b[(j + 3) | 0];
      }
      const at = (y * width + x) | 0;
      c[at] = p;
      c[(at + 1) | 0] = q;
      c[(at + 2) | 0] = r;
      c[(at + 3) | 0] = s;
    }
  }
}
