import assert from "node:assert/strict";
import { expectClose, same } from "../../support/numbers.ts";

export default {
  "bound at compile time"({ fixedQuad }) {
    expectClose(fixedQuad(0, 1), 13 / 3, 1e-8);
    assert.equal(fixedQuad.length, 2);
  },
  "bound at run time"({ anyQuad }) {
    expectClose(anyQuad(3, -2, 0.5), 0.5, 1e-8);
  },
  "a built-in is a function value"({ sine }) {
    expectClose(sine(Math.PI), 2, 1e-7);
  },
  "lambdas nest"({ nested }) {
    expectClose(nested(), 125 / 3, 1e-6);
  },
  "bound arguments are evaluated where they are bound"({ boundOnce }) {
    same(boundOnce(), 4);
  },
  "lambdas assign to what they capture"({ fillAndSum }) {
    const data = new Float64Array(1000);
    same(fillAndSum(data), 499500);
    same(data[999], 999);
  },
};
