import assert from "node:assert/strict";
import { expectClose, same } from "../../support/numbers.ts";

export default {
  "the output may be an input"({ crossed, product, reverse }) {
    const a = [1, 2, 3];
    assert.equal(crossed(a, [4, 5, 6], a), a);
    same(a, [-3, 6, -3]);
    const m = Float32Array.of(1, 2, 3, 4);
    same(product(m, m, m), [7, 10, 15, 22]);
    const v = [1, 2, 3];
    reverse(v);
    same(v, [3, 2, 1]);
  },
  "only exact zero normalizes to zero"({ unit }) {
    same(unit([0, 0], [9, 9]), [0, 0]);
    expectClose(unit([1e-7, 0]), [1, 0]);
  },
  "matrices are column-major"({ apply, product }) {
    same(apply([2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 10, 20, 30, 1], [1, 2, 3]), [12, 24, 36]);
    same(product([1, 2, 3, 4], [5, 6, 7, 8]), [23, 34, 31, 46]);
  },
  "a quaternion rotates"({ turn }) {
    expectClose(turn([0, 0, Math.SQRT1_2, Math.SQRT1_2], [1, 0, 0]), [0, 1, 0]);
  },
  "a struct is any object with its fields"({ norm }) {
    same(norm({ x: 2, y: 3, z: 6, other: true }), 7);
  },
};
