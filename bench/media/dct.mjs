import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [place(new Float32Array(64 * 1024)), place(noise(Float32Array, 64 * 1024))];

const B = Float32Array.from(
  { length: 64 },
  (_, i) => (i & 7 ? 0.5 : Math.sqrt(1 / 8)) * Math.cos(((2 * (i >> 3) + 1) * (i & 7) * Math.PI) / 16),
);
const half = new Float32Array(64);

/** Multiplies by B and stores the transpose, so that doing it twice is the whole transform. */
function pass(to, t, from, f) {
  for (let c = 0; c < 8; c++, f += 8) {
    const x0 = from[f],
      x1 = from[f + 1],
      x2 = from[f + 2],
      x3 = from[f + 3],
      x4 = from[f + 4],
      x5 = from[f + 5],
      x6 = from[f + 6],
      x7 = from[f + 7];
    for (let r = 0; r < 8; r++) {
      to[t + 8 * r + c] =
        B[r] * x0 +
        B[r + 8] * x1 +
        B[r + 16] * x2 +
        B[r + 24] * x3 +
        B[r + 32] * x4 +
        B[r + 40] * x5 +
        B[r + 48] * x6 +
        B[r + 56] * x7;
    }
  }
}

export function hand(out, blocks) {
  for (let at = 0, n = blocks.length; at < n; at += 64) {
    pass(half, 0, blocks, at);
    pass(out, at, half, 0);
  }
}
