/** An export remembers whether its last arrays overlapped. That must never be stale, nor keep them alive. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";

inEveryStyle(
  `export kernel flip(mut a: f64[], mut b: f64[], xs: f64[]) {
     for (const i of 0..xs.length) a[i] = xs[xs.length - 1 - i];
     b = 1;
   }`,
  {
    "copies an overlapped input each time, and only then"({ flip }) {
      const [a, b, xs] = [[1, 2, 3], [0], [7, 8, 9]].map((numbers) => Float64Array.from(numbers));
      const results = [a, a, xs, a].map((input) => (flip(a, b, input), [...a].join("")));
      expect(results).toEqual(["321", "123", "987", "789"]);
    },
    "refuses overlapping outputs each time"({ flip }) {
      const [a, xs] = [new Float64Array(2), new Float64Array(2)];
      const b = a.subarray(1);
      for (let call = 0; call < 2; call++) expect(() => flip(a, b, xs)).toThrow(/a and b are both written/);
    },
    "notices views that have come to overlap as their buffer grew"({ flip }) {
      const buffer = new ArrayBuffer(32, { maxByteLength: 32 });
      const [a, b, xs] = [new Float64Array(buffer), new Float64Array(buffer, 16), new Float64Array(2)];
      buffer.resize(16);
      flip(a, b, xs);
      buffer.resize(32);
      expect(() => flip(a, b, xs)).toThrow(RangeError);
    },
    async "lets the arrays be collected"({ flip }) {
      setFlagsFromString("--expose-gc");
      const callOnce = () => {
        const a = new Float64Array(100);
        flip(a, new Float64Array(1), new Float64Array(100));
        return new WeakRef(a.buffer);
      };
      const memory = callOnce();
      await nextTurn();
      runInNewContext("gc")();
      expect(memory.deref()).toBeUndefined();
    },
  },
);
