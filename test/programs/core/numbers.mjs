import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

export default {
  "division never truncates by itself"({ step, ratio, parts }) {
    same([step, ratio(1, 2)], [0.01, 0.5]);
    same(parts(-7, 2), [-3, -1, 1]);
    same(parts(-4, 2), [-2, 0, 0]);
    assert.throws(() => parts(1, 0), RangeError);
  },
  "integers wrap"({ times, hash }) {
    same(times(0x7fffffff, 0x7fffffff), 1);
    same(hash(0xdeadbeef), Math.imul(0xdeadbeef ^ 0xdead, 0x7feb352d) >>> 0);
  },
  "conversion saturates"({ whole }) {
    same(
      [-2.9, -0.5, 1e20, -1e20, NaN].map((x) => whole(x)),
      [-2, 0, 2147483647, -2147483648, 0],
    );
  },
  "floating point is not algebra"({ notIdentities, ordered }) {
    same(notIdentities(Infinity), [NaN, Infinity, NaN]);
    same(notIdentities(-0), [-0, 0, 0]);
    same(ordered(0.5), 0);
  },
  "byte stores round and saturate"({ toBytes }) {
    for (const Class of [Uint8Array, Uint8ClampedArray]) {
      const out = new Class(6);
      toBytes(out, Float64Array.of(-4, 0.5, 1.5, 2.6, 300, NaN));
      same(out, [0, 0, 2, 3, 255, 0]);
    }
  },
};
