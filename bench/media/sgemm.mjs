import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) =>
  [1, 2, 3].map((seed) => ({ data: place(noise(Float32Array, 256 * 256, seed)), width: 256, height: 256 }));

/** Keeps a tile of two rows and four columns in locals. The sizes are multiples of the tile's. */
export function hand({ data: c, width, height }, { data: a, width: inner }, { data: b }) {
  for (let i = 0; i < height; i += 2) {
    for (let j = 0; j < width; j += 4) {
      let s0 = 0,
        s1 = 0,
        s2 = 0,
        s3 = 0,
        t0 = 0,
        t1 = 0,
        t2 = 0,
        t3 = 0;
      for (let p = (i * inner) | 0, end = (p + inner) | 0, q = j; p < end; p++, q = (q + width) | 0) {
        const s = a[p],
          t = a[(p + inner) | 0],
          b0 = b[q],
          b1 = b[q + 1],
          b2 = b[q + 2],
          b3 = b[q + 3];
        s0 += s * b0;
        s1 += s * b1;
        s2 += s * b2;
        s3 += s * b3;
        t0 += t * b0;
        t1 += t * b1;
        t2 += t * b2;
        t3 += t * b3;
      }
      const s = i * width + j,
        t = s + width;
      c[s] = s0;
      c[s + 1] = s1;
      c[s + 2] = s2;
      c[s + 3] = s3;
      c[t] = t0;
      c[t + 1] = t1;
      c[t + 2] = t2;
      c[t + 3] = t3;
    }
  }
}
