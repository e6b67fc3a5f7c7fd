import { mat2, mat3, mat4, quat, vec3 } from "gl-matrix";
import { expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";
import { near } from "../support/numbers.ts";

const SIZES = [1, 2, 3, 4, 5];

const source = `
  ${SIZES.map((n) => {
    const type = `mat<${n}, ${n}, f64>`;
    return `export fn inverse${n}(m: ${type}): ${type} = inverse(m);
      export fn determinant${n}(m: ${type}): f64 = determinant(m);
      export fn product${n}(a: ${type}, b: ${type}): ${type} = a * b;`;
  }).join("\n")}
  export fn flipped(m: mat<2, 3, f64>): mat<3, 2, f64> = transpose(m);
  export fn hamilton(a: quat, b: quat): quat = a * b;
  export fn undone(q: quat): quat = q * inverse(q);
  export fn rotated(q: quat, v: vec3): vec3 = normalize(q) * v;
  export fn unit(v: vec3): vec3 = normalize(v);
  export fn bounced(v: vec2): vec2 = reflect(v, vec2(0, 1));
  export fn scalars(x: f64): f64[7] =
    [fract(-x), clamp(x, 0, 0.125), mix(2, 6, x), step(x, x), smoothstep(0, 1, x), radians(720 * x), degrees(PI * x)];`;

/** Irregular, repeatable, and far from singular. */
function entries(count, seed) {
  return Array.from({ length: count }, (_, i) => Math.sin(seed + i * i * 1.7) * 3);
}

function determinantByCofactors(m, n) {
  if (n === 0) return 1;
  const without = (row) => m.slice(n).filter((_, i) => i % n !== row);
  return m
    .slice(0, n)
    .reduce((total, entry, row) => total + (-1) ** row * entry * determinantByCofactors(without(row), n - 1), 0);
}

inEveryStyle(source, {
  "a matrix times its inverse is the identity"(module) {
    for (const n of SIZES) {
      const m = entries(n * n, n);
      const identity = m.map((_, i) => Number(i % (n + 1) === 0));
      expect(module[`product${n}`](m, module[`inverse${n}`](m))).toEqual(near(identity));
    }
  },
  "the inverse of a singular matrix is all zeros"(module) {
    for (const n of SIZES) {
      const m = entries(n * n, n).map((entry, i) => (i < n ? 0 : entry));
      expect(module[`inverse${n}`](m)).toEqual(m.map(() => 0));
      expect(Math.abs(module[`determinant${n}`](m))).toBe(0);
    }
  },
  "a singular matrix with negative cofactors gives no −0"({ inverse2, inverse3 }) {
    expect(inverse2([1, 2, 2, 4])).toEqual([0, 0, 0, 0]);
    expect(inverse3([1, 2, 3, 4, 5, 6, 7, 8, 9])).toEqual(Array(9).fill(0));
  },
  "a determinant equals its expansion by cofactors"(module) {
    for (const n of SIZES) {
      const m = entries(n * n, 2 * n);
      expect(module[`determinant${n}`](m)).toBeCloseTo(determinantByCofactors(m, n), 9);
    }
  },
  "products agree with gl-matrix"(module) {
    for (const [n, peer] of [
      [2, mat2],
      [3, mat3],
      [4, mat4],
    ]) {
      const [a, b] = [entries(n * n, 1), entries(n * n, 2)];
      expect(module[`product${n}`](a, b)).toEqual(peer.multiply([], a, b));
    }
    const [p, q, v] = [entries(4, 3), entries(4, 4), entries(3, 5)];
    expect(module.hamilton(p, q)).toEqual(near(quat.multiply([], p, q)));
    expect(module.rotated(q, v)).toEqual(near(vec3.transformQuat([], v, quat.normalize([], q))));
    expect(module.undone(q)).toEqual(near([0, 0, 0, 1]));
  },
  "normalize keeps zero, and passes NaN on"({ unit }) {
    expect(unit([0, 3, 4])).toEqual(near([0, 0.6, 0.8]));
    expect(unit([0, 0, 0])).toEqual([0, 0, 0]);
    expect(unit([NaN, 1, 0])).toEqual([NaN, NaN, NaN]);
  },
  "the small functions"({ flipped, bounced, scalars }) {
    expect(flipped([1, 2, 3, 4, 5, 6])).toEqual([1, 3, 5, 2, 4, 6]);
    expect(bounced([1, -2])).toEqual([1, 2]);
    expect(scalars(0.25)).toEqual(near([0.75, 0.125, 3, 1, 5 / 32, Math.PI, 45]));
  },
});
