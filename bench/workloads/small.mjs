import { noise } from "../support.mjs";

export const inputs = () => [[0.5, 0, 0], noise(Array, 3, 1), noise(Array, 3, 2), 0.75];

/** One timed call is a thousand calls on different vectors. */
export function repeat(run) {
  const [outs, dirs, normals] = [0, 1000, 2000].map((seed) =>
    Array.from({ length: 1000 }, (_, i) => noise(Array, 3, seed + i)),
  );
  return () => {
    for (let i = 0; i < 1000; i++) run(outs[i], dirs[i], normals[i], 0.75);
    return () => outs.flat();
  };
}

export function hand(out, dir, normal, keep) {
  const dx = dir[0],
    dy = dir[1],
    dz = dir[2];
  let x = normal[0],
    y = normal[1],
    z = normal[2];
  const squared = x * x + y * y + z * z,
    scale = squared > 0 ? 1 / Math.sqrt(squared) : 0;
  x *= scale;
  y *= scale;
  z *= scale;
  const twice = 2 * (dx * x + dy * y + dz * z),
    rest = 1 - keep;
  out[0] = (dx - twice * x) * keep + (y * dz - z * dy) * rest;
  out[1] = (dy - twice * y) * keep + (z * dx - x * dz) * rest;
  out[2] = (dz - twice * z) * keep + (x * dy - y * dx) * rest;
}

export async function library() {
  const { vec3 } = await import("gl-matrix");
  const [n, t] = [
    [0.5, 0, 0],
    [0.5, 0, 0],
  ];
  return repeat((out, dir, normal, keep) => {
    vec3.normalize(n, normal);
    vec3.scale(t, vec3.scaleAndAdd(t, dir, n, -2 * vec3.dot(dir, n)), keep);
    vec3.scaleAndAdd(out, t, vec3.cross(n, n, dir), 1 - keep);
  });
}
