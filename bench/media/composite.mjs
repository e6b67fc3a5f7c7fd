import { noise } from "../support.mjs";

export const inputs = (place) => [1, 2, 3].map((seed) => place(noise(Uint8Array, 4 * 32_768, seed, 256)));

/** The nearest whole number to `x / 255`, with no division. */
const scaled = (x) => (x + 128 + ((x + 128) >> 8)) >> 8;

export function hand(out, top, bottom) {
  for (let p = 0, n = out.length; p < n; p += 4) {
    const alpha = top[p + 3],
      rest = 255 - alpha;
    out[p] = scaled(top[p] * alpha + bottom[p] * rest);
    out[p + 1] = scaled(top[p + 1] * alpha + bottom[p + 1] * rest);
    out[p + 2] = scaled(top[p + 2] * alpha + bottom[p + 2] * rest);
    out[p + 3] = scaled(alpha * alpha + bottom[p + 3] * rest);
  }
}
