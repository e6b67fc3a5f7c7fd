import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [
  place(new Float32Array(16384)),
  place(noise(Float32Array, 16384)),
  { scale: 1.5, offset: 0.25 },
  place(noise(Float32Array, 16384, 2)),
];

/** One timed call covers all four combinations. */
export const repeat = (run, out, xs, gain, window) => () => {
  run(out, xs, null, null);
  run(out, xs, gain, null);
  run(out, xs, null, window);
  run(out, xs, gain, window);
};

export function hand(out, xs, gain, window) {
  const n = xs.length;
  if (gain === null) {
    if (window === null) for (let i = 0; i < n; i++) out[i] = xs[i];
    else for (let i = 0; i < n; i++) out[i] = xs[i] * window[i];
  } else {
    const { scale, offset } = gain;
    if (window === null) for (let i = 0; i < n; i++) out[i] = xs[i] * scale + offset;
    else for (let i = 0; i < n; i++) out[i] = (xs[i] * scale + offset) * window[i];
  }
}
