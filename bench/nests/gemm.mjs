import { noise } from "../support.mjs";

const ni = 100,
  nj = 110,
  nk = 120;

export const inputs = (place) => [
  { data: place(new Float64Array(ni * nj)), width: nj, height: ni },
  { data: place(noise(Float64Array, ni * nj, 1)), width: nj, height: ni },
  { data: place(noise(Float64Array, ni * nk, 2)), width: nk, height: ni },
  { data: place(noise(Float64Array, nk * nj, 3)), width: nj, height: nk },
  1.5,
  1.2,
];

export function hand(
  { data: c, height: ni, width: nj },
  { data: c0 },
  { data: a, width: nk },
  { data: b },
  alpha,
  beta,
) {
  c.set(c0);
  for (let i = 0; i < ni; i++) {
    for (let j = 0; j < nj; j++) c[i * nj + j] *= beta;
    for (let k = 0; k < nk; k++) {
      const scale = alpha * a[i * nk + k];
      for (let j = 0; j < nj; j++) c[i * nj + j] += scale * b[k * nj + j];
    }
  }
}
