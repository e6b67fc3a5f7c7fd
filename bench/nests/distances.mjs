import { noise } from "../support.mjs";

const [queries, points, features] = [100, 300, 48];

export const tolerance = 1e-5;
export const inputs = (place) => [
  { data: place(new Float32Array(queries * points)), width: points, height: queries },
  { data: place(noise(Float32Array, queries * features, 1)), width: features, height: queries },
  { data: place(noise(Float32Array, points * features, 2)), width: features, height: points },
];

/** Measures two points at a time, of which there is an even number. */
export function hand({ data: out, width, height }, { data: a, width: depth }, { data: b }) {
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j += 2) {
      let [first, second] = [0, 0];
      for (let k = 0, p = i * depth, q = j * depth; k < depth; k++, p++, q++) {
        const near = a[p] - b[q];
        const far = a[p] - b[q + depth];
        first += near * near;
        second += far * far;
      }
      out[i * width + j] = first;
      out[i * width + j + 1] = second;
    }
  }
}
