import { noise } from "../support.mjs";

const h = 100,
  w = 120,
  steps = 20;

export const inputs = (place) => [
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(noise(Float64Array, h * w, 1)), width: w, height: h },
  { data: place(noise(Float64Array, h * w, 2)), width: w, height: h },
  { data: place(noise(Float64Array, h * w, 3)), width: w, height: h },
  place(noise(Float64Array, steps, 4)),
];

export function hand(
  { data: hz, height: h, width: w },
  { data: ex },
  { data: ey },
  { data: hz0 },
  { data: ex0 },
  { data: ey0 },
  source,
) {
  const steps = source.length;
  hz.set(hz0);
  ex.set(ex0);
  ey.set(ey0);
  for (let t = 0; t < steps; t++) {
    for (let j = 0; j < w; j++) ey[j] = source[t];
    for (let i = 1; i < h; i++) {
      for (let j = 0; j < w; j++) ey[i * w + j] -= 0.5 * (hz[i * w + j] - hz[(i - 1) * w + j]);
    }
    for (let i = 0; i < h; i++) {
      for (let j = 1; j < w; j++) ex[i * w + j] -= 0.5 * (hz[i * w + j] - hz[i * w + j - 1]);
    }
    for (let i = 0; i < h - 1; i++) {
      for (let j = 0; j < w - 1; j++) {
        hz[i * w + j] -= 0.7 * (ex[i * w + j + 1] - ex[i * w + j] + ey[(i + 1) * w + j] - ey[i * w + j]);
      }
    }
  }
}
