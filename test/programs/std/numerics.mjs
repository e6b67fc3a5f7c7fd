import { expectClose, same } from "../../support/numbers.ts";

export default {
  quadrature({ areas }) {
    expectClose(areas(2), [5, 4]);
  },
  "gradient, root and orbit"({ slope, root, swing }) {
    expectClose(slope([1, 2, 3, 4, 5]), [3, 5, 7, 9, 11], 1e-5);
    expectClose(root(2), Math.SQRT2);
    expectClose(swing(200), [1, 0], 1e-6);
  },
  "Gaussian weights"({ bell }) {
    const side = Math.exp(-0.5);
    expectClose(
      bell,
      [side, 1, side].map((v) => v / (1 + 2 * side)),
    );
  },
  "convolution flips, correlation does not"({ bothWays }) {
    const [plain, flipped] = [new Float64Array(3), new Float64Array(3)];
    bothWays(plain, flipped, Float64Array.of(0, 1, 0));
    same([...plain, ...flipped], [3, 2, 1, 1, 2, 3]);
  },
};
