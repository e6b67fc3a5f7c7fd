import assert from "node:assert/strict";
import { expectClose } from "../../support/numbers.ts";

const quarterTurn = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

export default {
  "uneven scale does not bend the rotation"({ rotationOf }) {
    expectClose(Array.from(rotationOf([1, 2, 3], quarterTurn, [2, 3, 4]), Math.abs), quarterTurn);
  },
  "looking straight down the up axis still gives a basis"({ view }) {
    const m = view([4, 30, 2], [4, 8, 2], [0, 1, 0]);
    expectClose(
      [0, 4, 8].map((o) => Math.hypot(m[o], m[o + 1], m[o + 2])),
      [1, 1, 1],
      1e-9,
    );
  },
  "a singular matrix has no inverse"({ inverted }) {
    assert.equal(inverted(new Array(16).fill(1)), null);
    expectClose(
      inverted([2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 2, 4, 6, 1]),
      [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, -1, -2, -3, 1],
    );
  },
  "Euler angles come back"({ eulerRoundTrip }) {
    expectClose(eulerRoundTrip([0.3, -1.1, 2.2]), [0.3, -1.1, 2.2]);
  },
  "equal rotations give no NaN"({ selfAngle, between }) {
    for (let angle = 0; angle < 6; angle += 0.1) expectClose(selfAngle(angle), 0, 1e-7);
    expectClose(between(quarterTurn, quarterTurn, 0.3), quarterTurn);
  },
  "three depth conventions"({ depths }) {
    expectClose(depths([0, 0, -0.5], 0.5, 100), [-1, 0, 1]);
    expectClose(depths([0, 0, -100], 0.5, 100), [1, 1, 0]);
    expectClose(depths([0, 0, -1], 0.5, Infinity), [0, 0.5, 0.5]);
  },
};
