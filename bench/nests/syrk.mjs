import { noise } from "../support.mjs";

const m = 100,
  n = 120;

export const inputs = (place) => [
  { data: place(new Float64Array(n * n)), width: n, height: n },
  { data: place(noise(Float64Array, n * n, 1)), width: n, height: n },
  { data: place(noise(Float64Array, n * m, 2)), width: m, height: n },
  1.5,
  1.2,
];

export function hand({ data: c, width: n }, { data: c0 }, { data: a, width: m }, alpha, beta) {
  c.set(c0);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) c[i * n + j] *= beta;
    for (let k = 0; k < m; k++) {
      const scale = alpha * a[i * m + k];
      for (let j = 0; j <= i; j++) c[i * n + j] += scale * a[j * m + k];
    }
  }
}
