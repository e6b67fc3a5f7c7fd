import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [
  place(new Float32Array(512)),
  place(noise(Float32Array, 512 * 384)),
  place(noise(Float32Array, 384, 2)),
];

export function hand(scores, rows, query) {
  for (let r = 0, p = 0, n = scores.length; r < n; r++) {
    let a = 0,
      b = 0,
      c = 0,
      d = 0;
    for (let k = 0; k < 384; k += 4, p = (p + 4) | 0) {
      a += rows[p] * query[k];
      b += rows[p + 1] * query[k + 1];
      c += rows[p + 2] * query[k + 2];
      d += rows[p + 3] * query[k + 3];
    }
    scores[r] = a + b + c + d;
  }
}
