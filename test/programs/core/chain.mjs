import assert from "node:assert/strict";
import { noise, same } from "../../support/numbers.ts";

const pair = (seed) => ({ x: noise(Array, 4, seed), y: noise(Array, 4, seed + 50) });
const state = () => ({ f1: 0.5, f2: 0.8, first: pair(1), second: pair(2), taps: [3, 4, 5, 6].map(pair) });

export default {
  "a run-time index picks the tap"({ advance }) {
    const s = state();
    advance(s, 2, 0.9);
    for (const k of ["x", "y"])
      same(
        s.second[k],
        s.first[k].map((v, j) => v + s.taps[2][k][j] * 0.9),
      );
  },
  "the chain keeps source order"({ combine }) {
    const s = state();
    combine(s);
    const [a, b, c, d] = s.taps;
    for (const k of ["x", "y"])
      same(
        s.first[k],
        a[k].map((v, j) => 0.5 * (v + d[k][j]) + 0.8 * (b[k][j] + c[k][j])),
      );
  },
  "a bad index names the file and line"({ advance }) {
    assert.throws(() => advance(state(), 4, 1), { name: "RangeError", message: /chain\.nk:8/ });
  },
};
