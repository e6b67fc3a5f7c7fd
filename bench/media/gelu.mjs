import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [
  place(new Float32Array(32_768)),
  place(noise(Float32Array, 32_768, 1, 8).map((x) => x - 4)),
];

/** (1 + tanh u) / 2 is 1 / (1 + exp(-2u)), and `Math.exp` is the quicker. */
export function hand(out, xs) {
  const scale = -2 * Math.sqrt(2 / Math.PI);
  for (let i = 0, n = xs.length; i < n; i++) {
    const x = xs[i];
    out[i] = x / (1 + Math.exp(scale * (x + 0.044715 * x * x * x)));
  }
}
