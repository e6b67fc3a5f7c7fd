import assert from "node:assert/strict";
import { expectClose, noise } from "../../support/numbers.ts";

const probes = noise(Float64Array, 3 * 101, 1).map((v) => v + 2);
const atoms = noise(Float64Array, 3 * 40, 2);
const [p, q] = [3, 4].map((seed) => noise(Float64Array, 40, seed));

function expected(strength) {
  const field = new Float64Array(probes.length);
  for (let o = 0; o < probes.length; o += 3) {
    for (let i = 0; i < 40; i++) {
      const d = [0, 1, 2].map((k) => atoms[3 * i + k] - probes[o + k]);
      d.forEach((v, k) => (field[o + k] += v * strength(Math.hypot(...d), i)));
    }
  }
  return field;
}

export default {
  "Lennard-Jones"({ lennardJonesField }) {
    const field = new Float64Array(probes.length);
    lennardJonesField(field, probes, atoms, p, q);
    expectClose(
      field,
      expected((r, i) => (6 * p[i]) / r ** 8 - (12 * q[i]) / r ** 14),
    );
  },
  Coulomb({ coulombField }) {
    const field = new Float64Array(probes.length);
    coulombField(field, probes, atoms, p);
    expectClose(
      field,
      expected((r, i) => p[i] / r ** 3),
    );
  },
  "too few charges throws, on the heap too"({ coulombField, createHeap }) {
    const heap = createHeap(1 << 16);
    const [field, at, from, charges] = [303, 303, 120, 39].map((n) => heap.alloc(Float64Array, n));
    assert.throws(() => coulombField(field, at, from, charges), { name: "RangeError", message: /field\.nk:21/ });
  },
};
