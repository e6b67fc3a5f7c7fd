/** A failed check tells the index, wherever the passes have moved it. */
import { expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";

inEveryStyle(
  "export fn f(v: f64[20], n: i32): f64 { let total = 0.0; for (const i of 20..n) total += v[i]; return total; }",
  {
    "even one that is known to fail in every iteration"({ f }) {
      expect(f(new Float64Array(20), 20)).toBe(0);
      expect(() => f(new Float64Array(20), 21)).toThrow(/index (is )?20\b.* length.* 20/);
    },
  },
);
