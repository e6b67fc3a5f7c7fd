import assert from "node:assert/strict";
import { expectClose } from "../../support/numbers.ts";

export default {
  "the layout is exported"({ Star }) {
    assert.deepEqual([Star.stride, Star.offsets], [7, { pos: 0, vel: 2, acc: 4, mass: 6 }]);
  },
  "elements are read and written by name"({ Star }) {
    const [stars, star] = [new Float64Array(14), { pos: [1, 2], vel: [3, 4], acc: [5, 6], mass: 7 }];
    Star.write(stars, 1, star);
    assert.deepEqual([...stars], [0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7]);
    assert.deepEqual(Star.read(stars, 1), star);
    assert.throws(() => Star.write(stars, 2, star), RangeError);
  },
  "the figure-eight orbit closes after one period"({ accelerate, step, momentum }) {
    const [x, y, vx, vy] = [0.97000436, -0.24308753, -0.93240737, -0.86473146];
    const stars = Float64Array.of(
      x,
      y,
      -vx / 2,
      -vy / 2,
      0,
      0,
      1,
      -x,
      -y,
      -vx / 2,
      -vy / 2,
      0,
      0,
      1,
      0,
      0,
      vx,
      vy,
      0,
      0,
      1,
    );
    accelerate(stars);
    for (let i = 0; i < 2000; i++) step(stars, 6.32591398 / 2000);
    expectClose([stars[0], stars[1], stars[14], stars[15]], [x, y, 0, 0], 1e-3);
    expectClose(momentum(stars), [0, 0]);
  },
};
