import { expectClose, same } from "../../support/numbers.ts";

export default {
  "a forward difference in five dimensions"({ slope5 }) {
    expectClose(slope5([1, 2, 3, 4, 5]), [3, 5, 7, 9, 11], 1e-5);
  },
  "a generic struct"({ movingAverage }) {
    const out = new Float64Array(6);
    movingAverage(out, Float64Array.of(4, 8, 12, 16, 20, 24));
    same(out, [1, 3, 6, 10, 14, 18]);
  },
  "a const parameter picks the code"({ preciseWave, quickWave }) {
    same([preciseWave(3), quickWave(3)], [Math.sin(3), -1.5]);
  },
  "a table computed at compile time"({ factorials }) {
    same(factorials, [1, 1, 2, 6, 24, 120]);
  },
};
