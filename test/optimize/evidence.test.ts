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

inEveryStyle(
  `export kernel f(k: i32, mut xs: f64[]) {
     for (const turn of 0..min(k, xs.length)) forEach(xs, (x, i) => { xs[mod(i + i, xs.length)] += xs[i - 1]; });
   }`,
  {
    "even where a later check is known to fail too"({ f }) {
      expect(() => f(2, new Float64Array(11))).toThrow(/index (is )?-1\b/);
    },
  },
);

inEveryStyle(
  `export fn f(rows: vec2[], isOn: bool): f64 {
     let total = 0.0;
     for (const i of 2..rows.length) total += isOn ? rows[i - 1][i] : 1;
     return total;
   }`,
  {
    "and where only its guard is left to test"({ f }) {
      expect(f(new Float64Array(8), false)).toBe(2);
      expect(() => f(new Float64Array(8), true)).toThrow(/index (is )?[23]\b/);
    },
  },
);

inEveryStyle(
  `export fn f(xs: f64[], k: i32, n: i32): f64 {
     let total = 0.0;
     for (const j of 0..n) {
       const few = generate(j & 3, i => xs[i] * 2);
       for (const i of 0..17) total += few[k + i] * few[k + i];
     }
     return total;
   }`,
  {
    "and where the length changes with an outer loop, in no equal steps"({ f }) {
      expect(() => f(new Float64Array(4), 0, 3)).toThrow(/index (is )?\d+\b.* length.* 0/);
    },
  },
);
