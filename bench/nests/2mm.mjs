import { noise } from "../support.mjs";

const ni = 80,
  nj = 90,
  nk = 105,
  nl = 110;

export const inputs = (place) => [
  { data: place(new Float64Array(ni * nl)), width: nl, height: ni },
  { data: place(new Float64Array(ni * nj)), width: nj, height: ni },
  { data: place(noise(Float64Array, ni * nl, 1)), width: nl, height: ni },
  { data: place(noise(Float64Array, ni * nk, 2)), width: nk, height: ni },
  { data: place(noise(Float64Array, nk * nj, 3)), width: nj, height: nk },
  { data: place(noise(Float64Array, nj * nl, 4)), width: nl, height: nj },
  1.5,
  1.2,
];

export function hand(
  { data: d, height: ni, width: nl },
  { data: t, width: nj },
  { data: d0 },
  { data: a, width: nk },
  { data: b },
  { data: c },
  alpha,
  beta,
) {
  d.set(d0);
  for (let i = 0; i < ni; i++) {
    for (let j = 0; j < nj; j++) {
      let sum = 0;
      for (let k = 0; k < nk; k++) sum += alpha * a[i * nk + k] * b[k * nj + j];
      t[i * nj + j] = sum;
    }
  }
  for (let i = 0; i < ni; i++) {
    for (let j = 0; j < nl; j++) {
      let sum = d[i * nl + j] * beta;
      for (let k = 0; k < nj; k++) sum += t[i * nj + k] * c[k * nl + j];
      d[i * nl + j] = sum;
    }
  }
}
