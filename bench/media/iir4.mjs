import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) => [
  place(new Float32Array(4 * 24_000)),
  place(noise(Float32Array, 4 * 24_000)),
  [0.2, 0.4, 0.2],
  [-0.4, 0.2],
];

export function hand(out, frames, [b0, b1, b2], [a1, a2]) {
  let p1 = 0,
    q1 = 0,
    r1 = 0,
    s1 = 0,
    p2 = 0,
    q2 = 0,
    r2 = 0,
    s2 = 0;
  for (let i = 0, n = frames.length; i < n; i += 4) {
    const p = frames[i],
      q = frames[i + 1],
      r = frames[i + 2],
      s = frames[i + 3];
    const yp = b0 * p + p1,
      yq = b0 * q + q1,
      yr = b0 * r + r1,
      ys = b0 * s + s1;
    p1 = b1 * p + p2 - a1 * yp;
    q1 = b1 * q + q2 - a1 * yq;
    r1 = b1 * r + r2 - a1 * yr;
    s1 = b1 * s + s2 - a1 * ys;
    p2 = b2 * p - a2 * yp;
    q2 = b2 * q - a2 * yq;
    r2 = b2 * r - a2 * yr;
    s2 = b2 * s - a2 * ys;
    out[i] = yp;
    out[i + 1] = yq;
    out[i + 2] = yr;
    out[i + 3] = ys;
  }
}
