import { noise } from "../support.mjs";

export const tolerance = 1e-4;
export const inputs = (place) => [
  place(new Float32Array(2 * 8192)),
  place(noise(Float32Array, 2 * 8192, 1, 2).map((x) => x - 1)),
];

export function hand(out, bins) {
  for (let i = 0, n = bins.length; i < n; i += 2) {
    const x = bins[i],
      y = bins[i + 1];
    out[i] = 10 * Math.LOG10E * Math.log(x * x + y * y + 1e-12);
    out[i + 1] = Math.atan2(y, x);
  }
}
