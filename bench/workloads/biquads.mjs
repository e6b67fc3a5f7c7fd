import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [
  { data: place(new Float32Array(24 * 512)), width: 24, height: 512 },
  place(noise(Float32Array, 512)),
  place(noise(Float32Array, 5 * 24, 2, 0.5)),
];

export function hand({ data, width }, samples, filters) {
  for (let k = 0, o = 0, n = samples.length; k < width; k++, o += 5) {
    const b0 = filters[o],
      b1 = filters[o + 1],
      b2 = filters[o + 2],
      a1 = filters[o + 3],
      a2 = filters[o + 4];
    let first = 0,
      second = 0;
    for (let t = 0, at = k; t < n; t++, at = (at + width) | 0) {
      const x = samples[t],
        y = b0 * x + first;
      first = b1 * x - a1 * y + second;
      second = b2 * x - a2 * y;
      data[at] = y;
    }
  }
}
