import { noise } from "../support.mjs";

const m = 120,
  n = 130;

export const inputs = (place) => [
  { data: place(new Float64Array(m * m)), width: m, height: m },
  { data: place(new Float64Array(n * m)), width: m, height: n },
  place(new Float64Array(m)),
  place(new Float64Array(m)),
  { data: place(noise(Float64Array, n * m, 1)), width: m, height: n },
];

export function hand({ data: corr, width: m }, { data: z, height: n }, mean, spread, { data: samples }) {
  z.set(samples);
  for (let j = 0; j < m; j++) {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += z[i * m + j];
    mean[j] = sum / n;
  }
  for (let j = 0; j < m; j++) {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += (z[i * m + j] - mean[j]) * (z[i * m + j] - mean[j]);
    spread[j] = Math.sqrt(sum / n);
    if (spread[j] <= 0.1) spread[j] = 1;
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < m; j++) z[i * m + j] = (z[i * m + j] - mean[j]) / (Math.sqrt(n) * spread[j]);
  }
  for (let i = 0; i < m - 1; i++) {
    corr[i * m + i] = 1;
    for (let j = i + 1; j < m; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += z[k * m + i] * z[k * m + j];
      corr[i * m + j] = sum;
      corr[j * m + i] = sum;
    }
  }
  corr[(m - 1) * m + m - 1] = 1;
}
