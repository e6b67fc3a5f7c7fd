import { noise } from "../support.mjs";

export const tolerance = 1e-4;
export const inputs = (place) => [
  place(new Float32Array(4 * 8192)),
  place(noise(Float32Array, 2 * 8192)),
  [1, 0, 0, 0, 0, 1, 0, 0, 0.125, 0, 0.875, 0, 0, 0.125, 0, 0.875],
  [0.5, 0, 0.25, 0],
  [0, 0.5, 0, 0.25],
];

export function hand(states, sightings, m, [gx0, gx1, gx2, gx3], [gy0, gy1, gy2, gy3]) {
  const [m0, m1, m2, m3, m4, m5, m6, m7, m8, m9, m10, m11, m12, m13, m14, m15] = m;
  let [x, y, u, v] = [0, 0, 0, 0];
  for (let i = 0, at = 0, n = sightings.length; i < n; i += 2, at += 4) {
    const ex = m0 * x + m4 * y + m8 * u + m12 * v,
      ey = m1 * x + m5 * y + m9 * u + m13 * v,
      eu = m2 * x + m6 * y + m10 * u + m14 * v,
      ev = m3 * x + m7 * y + m11 * u + m15 * v;
    const dx = sightings[i] - ex,
      dy = sightings[i + 1] - ey;
    states[at] = x = ex + gx0 * dx + gy0 * dy;
    states[at + 1] = y = ey + gx1 * dx + gy1 * dy;
    states[at + 2] = u = eu + gx2 * dx + gy2 * dy;
    states[at + 3] = v = ev + gx3 * dx + gy3 * dy;
  }
}
