import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

export default {
  "null, undefined and present"({ gatedSum }) {
    const xs = Float64Array.of(1, 2, 3, 4);
    same([gatedSum(xs, null), gatedSum(xs, undefined), gatedSum(xs, { gain: 2, floor: 5 })], [10, 10, 7]);
  },
  "two optionals, four loops"({ scale }) {
    const run = (weights, factor) => {
      const xs = Float64Array.of(1, 2);
      scale(xs, weights, factor);
      return [...xs];
    };
    const weights = Float64Array.of(3, 4);
    same([run(null, null), run(weights, null), run(null, 0), run(weights, 2)].flat(), [1, 2, 3, 8, 0, 0, 6, 16]);
  },
  "a short optional buffer throws"({ scale }) {
    assert.throws(() => scale(new Float64Array(3), new Float64Array(2), null), RangeError);
  },
};
