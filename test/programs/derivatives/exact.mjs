import { expectClose } from "../../support/numbers.ts";

export default {
  "gradient and Hessian"({ valley, curvature }) {
    expectClose(valley([-1.2, 1]), [-215.6, -88]);
    expectClose(curvature([1, 1]), [802, -400, -400, 200]);
  },
  "a force from a potential with bound parameters"({ force }) {
    expectClose(force([2, 0, 0], [0, 0, 0], 8), [-2, 0, 0]);
  },
  "through a loop and a branch"({ polynomialSlope, rampSlope }) {
    expectClose(polynomialSlope(Float64Array.of(2, 0, -1, 5), 3), 53);
    expectClose([rampSlope(2), rampSlope(-2)], [Math.sin(2) + 2 * Math.cos(2), 0]);
  },
  "a Jacobian is column-major"({ polar }) {
    expectClose(polar([2, 0]), [1, 0, 0, 0, 2, 1]);
  },
  "nested derivatives stay apart"({ nested }) {
    expectClose(nested(5), 1);
  },
};
