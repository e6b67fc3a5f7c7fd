import { noise } from "../support.mjs";

const m = 100,
  n = 120;

export const inputs = (place) => [
  { data: place(new Float64Array(m * n)), width: n, height: m },
  { data: place(noise(Float64Array, m * n, 1)), width: n, height: m },
  { data: place(noise(Float64Array, m * m, 2)), width: m, height: m },
  { data: place(noise(Float64Array, m * n, 3)), width: n, height: m },
  1.5,
  1.2,
];

export function hand({ data: c, height: m, width: n }, { data: c0 }, { data: a }, { data: b }, alpha, beta) {
  c.set(c0);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      const scale = alpha * b[i * n + j];
      let above = 0;
      for (let k = 0; k < i; k++) {
        c[k * n + j] += scale * a[i * m + k];
        above += b[k * n + j] * a[i * m + k];
      }
      c[i * n + j] = beta * c[i * n + j] + scale * a[i * m + i] + alpha * above;
    }
  }
}
