import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place) =>
  [
    new Float32Array(3 * 2048),
    noise(Float32Array, 3 * 2048),
    noise(Uint8Array, 4 * 2048, 2, 32),
    noise(Float32Array, 4 * 2048, 3),
    noise(Float32Array, 16 * 32, 4),
  ].map(place);

export function hand(out, points, joints, weights, m) {
  for (let i = 0, j = 0, n = points.length; i < n; i += 3) {
    const x = points[i],
      y = points[i + 1],
      z = points[i + 2];
    let sx = 0,
      sy = 0,
      sz = 0;
    for (let k = 0; k < 4; k++, j++) {
      const o = joints[j] << 4,
        w = weights[j];
      sx += (m[o] * x + m[(o + 4) | 0] * y + m[(o + 8) | 0] * z + m[(o + 12) | 0]) * w;
      sy += (m[(o + 1) | 0] * x + m[(o + 5) | 0] * y + m[(o + 9) | 0] * z + m[(o + 13) | 0]) * w;
      sz += (m[(o + 2) | 0] * x + m[(o + 6) | 0] * y + m[(o + 10) | 0] * z + m[(o + 14) | 0]) * w;
    }
    out[i] = sx;
    out[i + 1] = sy;
    out[i + 2] = sz;
  }
}

export async function library(out, points, joints, weights, packed) {
  const { vec4 } = await import("gl-matrix");
  const bones = Array.from({ length: 32 }, (_, i) => packed.subarray(16 * i, 16 * i + 16));
  const [point, moved, total] = [0, 1, 2].map(() => [0.5, 0, 0, 0]);
  return () => {
    for (let i = 0, j = 0; i < points.length; i += 3) {
      vec4.set(point, points[i], points[i + 1], points[i + 2], 1);
      vec4.zero(total);
      for (let k = 0; k < 4; k++, j++)
        vec4.scaleAndAdd(total, total, vec4.transformMat4(moved, point, bones[joints[j]]), weights[j]);
      out[i] = total[0];
      out[i + 1] = total[1];
      out[i + 2] = total[2];
    }
  };
}
