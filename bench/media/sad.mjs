import { noise } from "../support.mjs";

export const inputs = (place) =>
  [1, 2].map((seed) => ({ data: place(noise(Uint8Array, 512 * 256, seed, 256)), width: 512, height: 256 }));

export function hand({ data: a }, { data: b }) {
  let total = 0;
  for (let i = 0, n = a.length; i < n; i++) {
    const d = a[i] - b[i],
      sign = d >> 31;
    total = (total + (d ^ sign) - sign) | 0;
  }
  return total;
}
