import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

export default {
  "a function table"({ execute }) {
    same(execute(Uint8Array.of(0, 2, 1), Float64Array.of(15, 10, 9)), 141);
    assert.throws(() => execute(Uint8Array.of(3), Float64Array.of(1)), RangeError);
  },
  recursion({ triangle, fibonacci }, style) {
    same([triangle(100), fibonacci(15)], [5050, 610]);
    if (style !== "naive") same(triangle(1_000_000), 500000500000);
  },
  "functions that return functions"({ graph }) {
    same(graph(2), 36);
  },
  "a precondition"({ topThree }) {
    same(topThree(Int32Array.of(5, 6, 7, 8)), [5, 6, 7]);
    assert.throws(() => topThree(Int32Array.of(5, 6)), { name: "RangeError", message: /need three values/ });
  },
  "an early return of an optional"({ firstAbove }) {
    assert.deepEqual(
      [1.5, 9].map((limit) => firstAbove(Float64Array.of(1, 2, 3), limit)),
      [1, null],
    );
  },
  "a big integer in decimal"({ divideByTen }) {
    const words = Uint32Array.of(4294967295, 123456789, 3000000000, 77);
    const expected = words.reduceRight((total, word) => (total << 32n) + BigInt(word), 0n);
    let digits = "";
    while (words.some(Boolean)) digits = divideByTen(words) + digits;
    assert.equal(digits, String(expected));
  },
};
