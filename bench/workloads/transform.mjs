import { noise } from "../support.mjs";

export const tolerance = 1e-4;
export const inputs = (place) => [
  place(new Float32Array(3 * 4096)),
  place(noise(Float32Array, 3 * 4096)),
  noise(Float32Array, 16, 2),
];

export function hand(out, points, m) {
  const m0 = m[0],
    m1 = m[1],
    m2 = m[2],
    m3 = m[3],
    m4 = m[4],
    m5 = m[5],
    m6 = m[6],
    m7 = m[7];
  const m8 = m[8],
    m9 = m[9],
    m10 = m[10],
    m11 = m[11],
    m12 = m[12],
    m13 = m[13],
    m14 = m[14],
    m15 = m[15];
  for (let i = 0, n = points.length; i < n; i += 3) {
    const x = points[i],
      y = points[i + 1],
      z = points[i + 2];
    const w = 1 / (m3 * x + m7 * y + m11 * z + m15);
    out[i] = (m0 * x + m4 * y + m8 * z + m12) * w;
    out[i + 1] = (m1 * x + m5 * y + m9 * z + m13) * w;
    out[i + 2] = (m2 * x + m6 * y + m10 * z + m14) * w;
  }
}

export async function library(out, points, m) {
  const { vec3 } = await import("gl-matrix");
  const v = [0.5, 0, 0];
  return () => {
    for (let i = 0; i < points.length; i += 3) {
      vec3.transformMat4(v, vec3.set(v, points[i], points[i + 1], points[i + 2]), m);
      out[i] = v[0];
      out[i + 1] = v[1];
      out[i + 2] = v[2];
    }
  };
}
