import { expect } from "vitest";
import { expectClose } from "../../support/numbers.ts";

export default {
  "adds up entries that share a place"({ assemble }) {
    const entries = {
      row: Int32Array.of(1, 0, 1, 1),
      col: Int32Array.of(1, 0, 0, 1),
      value: Float64Array.of(1, 2, 3, 4),
    };
    const { starts, cols, values } = assemble(2, entries);
    expect([[...starts], [...cols], [...values]]).toEqual([
      [0, 1, 3],
      [0, 0, 1],
      [2, 3, 5],
    ]);
  },
  "solves Poisson's equation on a 3×3 grid"({ poisson, solve, Status }) {
    const x = new Float64Array(9);
    const { status, iterations, residuals } = solve(poisson(3), new Float64Array(9).fill(16), x);
    // The right side lies in three eigenspaces, so three steps are enough.
    expect([status, iterations, residuals.length, residuals.data[0]]).toEqual([Status.Converged, 3, 4, 48]);
    expectClose(x, [11, 14, 11, 14, 18, 14, 11, 14, 11]);
  },
  "reports a matrix that is not positive"({ solve, Status }) {
    const a = { starts: Int32Array.of(0, 1), cols: Int32Array.of(0), values: Float64Array.of(-1) };
    expect(solve(a, Float64Array.of(1), Float64Array.of(0)).status).toBe(Status.NotPositive);
  },
};
