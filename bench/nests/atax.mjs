import { noise } from "../support.mjs";

const m = 490,
  n = 510;

export const inputs = (place) => [
  place(new Float64Array(n)),
  place(new Float64Array(m)),
  { data: place(noise(Float64Array, m * n, 1)), width: n, height: m },
  place(noise(Float64Array, n, 2)),
];

export function hand(y, ax, { data: a }, x) {
  const m = ax.length,
    n = y.length;
  y.fill(0);
  for (let i = 0; i < m; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += a[i * n + j] * x[j];
    ax[i] = sum;
    for (let j = 0; j < n; j++) y[j] += a[i * n + j] * sum;
  }
}
