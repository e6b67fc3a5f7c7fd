import { noise } from "../support.mjs";

export const inputs = (place, count = 256) => [
  place(new Float64Array(3 * count)),
  place(noise(Float64Array, 4 * count)),
];

export function hand(acc, b) {
  for (let i = 0, o = 0, n = b.length; i < n; i += 4, o += 3) {
    const x = b[i],
      y = b[i + 1],
      z = b[i + 2];
    let ax = 0,
      ay = 0,
      az = 0;
    for (let j = 0; j < n; j += 4) {
      const dx = b[j] - x,
        dy = b[j + 1] - y,
        dz = b[j + 2] - z;
      const r2 = dx * dx + dy * dy + dz * dz + 0.01,
        s = b[j + 3] / (r2 * Math.sqrt(r2));
      ax += dx * s;
      ay += dy * s;
      az += dz * s;
    }
    acc[o] = ax;
    acc[o + 1] = ay;
    acc[o + 2] = az;
  }
}

export async function library(acc, b) {
  const { vec3 } = await import("gl-matrix");
  const bodies = Array.from({ length: 256 }, (_, i) => ({
    pos: Array.from(b.subarray(4 * i, 4 * i + 3)),
    mass: b[4 * i + 3],
    acc: [0.5, 0, 0],
  }));
  const d = [0.5, 0, 0];
  return () => {
    for (const body of bodies) {
      vec3.zero(body.acc);
      for (const from of bodies) {
        const r2 = vec3.squaredLength(vec3.subtract(d, from.pos, body.pos)) + 0.01;
        vec3.scaleAndAdd(body.acc, body.acc, d, from.mass / (r2 * Math.sqrt(r2)));
      }
    }
    return () => bodies.flatMap((body) => body.acc);
  };
}
