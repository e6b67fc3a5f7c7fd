import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

export default {
  "operators travel with their struct"({ iterate }) {
    const z = { re: 1, im: 2 };
    iterate(z, { re: 0.5, im: 0.5 }, z);
    assert.deepEqual(z, { re: -2.5, im: 4.5 });
  },
  "an overload beside a built-in"({ lengths }) {
    same(lengths({ re: 3, im: 4 }, [5, 12]), [5, 13]);
  },
  "a struct of arrays"({ tick }) {
    const particles = { pos: Float32Array.of(1, 2, 3, 4), age: Int32Array.of(0, 9) };
    tick(particles, [10, 20]);
    same([...particles.pos, ...particles.age], [11, 22, 13, 24, 1, 10]);
  },
  "names and text cannot break the output"(module) {
    same(module.delete(9, 1, 2, 3), [4, 6]);
    assert.throws(
      () => module.delete(9, 1, 2, 0),
      (error) => error.message.includes("a `quote`, ${braces} and */ stay text"),
    );
  },
};
