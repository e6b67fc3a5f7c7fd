import assert from "node:assert/strict";
import { expectClose, noise, same } from "../../support/numbers.ts";

const combined = (x, y, a) => x.map((v, i) => a * v + Math.sqrt(y[i]) - v * y[i]);

export default {
  "every length, on and off a heap"({ combine, createHeap }, style) {
    const heap = createHeap(8 << 20);
    assert.equal(heap.simd, style === "simd");
    for (const n of [0, 1, 2, 3, 5, 8, 17, 1001, 50_001]) {
      for (const alloc of [() => new Float64Array(n), () => heap.alloc(Float64Array, n)]) {
        const [out, x, y] = [alloc(), alloc(), alloc()];
        x.set(noise(Float64Array, n, 1));
        y.set(noise(Float64Array, n, 2));
        combine(out, x, y, 1.5);
        same(out, combined(x, y, 1.5));
      }
    }
  },
  "overlapping views read the old values"({ combine, createHeap }) {
    for (const memory of [new Float64Array(4001), createHeap(1 << 20).alloc(Float64Array, 4001)]) {
      memory.set(noise(Float64Array, 4001));
      const [out, x] = [memory.subarray(1), memory.subarray(0, 4000)];
      const expected = combined(x, out, 2);
      combine(out, x, out, 2);
      same(out, expected);
    }
  },
  "single precision"({ blend }) {
    const [out, a, b] = [1, 2, 3].map((seed) => noise(Float32Array, 1003, seed));
    blend(out, a, b, 0.25);
    expectClose(
      out,
      a.map((v, i) => v * 0.75 + b[i] * 0.25),
      1e-6,
    );
  },
  "bad arguments throw before any write"({ combine, shifted }) {
    const out = Float64Array.of(7, 7);
    assert.throws(() => combine(out, new Float64Array(2), new Float64Array(3), 1), RangeError);
    assert.throws(() => combine(out, new Float32Array(2), new Float64Array(2), 1), {
      name: "TypeError",
      message: /combine.*\bx\b|\bx\b.*combine/,
    });
    assert.throws(() => shifted(new Float32Array(4), [0, 0, 0]), { name: "RangeError", message: /points/ });
    same(out, [7, 7]);
  },
  "filter, map and sum"({ positiveSquares }) {
    same([positiveSquares(Float64Array.of(1, -2, 3)), positiveSquares(new Float64Array(0))], [10, 0]);
  },
  "a buffer as the result"({ shifted }) {
    assert.deepEqual(shifted(Float32Array.of(1, 2, 3, 4, 5, 6), [10, 20, 30]), Float32Array.of(11, 22, 33, 14, 25, 36));
  },
};
