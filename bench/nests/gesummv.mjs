import { noise } from "../support.mjs";

const n = 550;

export const inputs = (place) => [
  place(new Float64Array(n)),
  { data: place(noise(Float64Array, n * n, 1)), width: n, height: n },
  { data: place(noise(Float64Array, n * n, 2)), width: n, height: n },
  place(noise(Float64Array, n, 3)),
  1.5,
  1.2,
];

export function hand(y, { data: a }, { data: b }, x, alpha, beta) {
  const n = y.length;
  for (let i = 0; i < n; i++) {
    let ax = 0,
      bx = 0;
    for (let j = 0; j < n; j++) {
      ax += a[i * n + j] * x[j];
      bx += b[i * n + j] * x[j];
    }
    y[i] = alpha * ax + beta * bx;
  }
}
