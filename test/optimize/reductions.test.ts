/** Passes that change how running values are kept: joined reductions, chained extremes, and the cursor of a ring. */
import { describe, expect, it } from "vitest";
import { inEveryStyle, structureOf } from "../support/harness.ts";

describe("reductions over one range", () => {
  const source = `
    export fn summary(xs: f64[]): vec4 = [xs.sum() / xs.length, (xs * xs).sum(), xs.min(), xs.max()];
    export fn spread(xs: f64[]): f64 { const mean = xs.sum() / xs.length; return ((xs - mean) ** 2).sum(); }
    export kernel aroundStore(mut xs: f64[]): vec2 { const first = xs.sum(); xs[0] = 10; return [first, xs.sum()]; }
    export fn twice(xs: f64[]): f64 {
      let total = 0.0;
      for (const x of xs) total += x;
      for (const x of xs) total -= x / 2;
      return total;
    }`;

  it.each([
    ["summary", 1],
    ["spread", 2],
    ["aroundStore", 2],
    ["twice", 2],
  ])("in %s come to %i loops", (name, loops) => {
    expect(structureOf(source, name).loops).toBe(loops);
  });

  inEveryStyle(source, {
    "keep their values and their errors"({ summary, spread, aroundStore, twice }) {
      const xs = Float64Array.of(3, -1, 4);
      expect([summary(xs), spread(xs), twice(xs)]).toEqual([[2, 26, -1, 4], 14, 3]);
      expect(aroundStore(xs)).toEqual([6, 13]);
      expect(() => summary(new Float64Array(0))).toThrow(RangeError);
    },
  });
});

describe("an extreme of extremes", () => {
  const source = `
    export fn peak(g: f64[,]): f64 = (0..g.height).map(y => (0..g.width).map(x => g[x, y]).max()).max();
    export kernel peaks(mut rows: f64[], g: f64[,]): f64 {
      let top = -Infinity;
      for (const y of 0..g.height) {
        let highest = -Infinity;
        for (const x of 0..g.width) highest = max(highest, g[x, y]);
        top = max(top, highest);
        rows[y] = highest;
      }
      return top;
    }`;

  inEveryStyle(source, {
    "is that of all the rows"({ peak, peaks }) {
      const grid = (...data) => ({ data: Float64Array.from(data), width: 2, height: 2 });
      expect([grid(1, 9, 3, 2), grid(NaN, 1, 2, 3), grid(0, -1, -0, -2)].map((g) => peak(g))).toEqual([9, NaN, 0]);
      const rows = new Float64Array(2);
      expect([peaks(rows, grid(1, 9, 3, 2)), ...rows]).toEqual([9, 9, 3]);
    },
  });
});

describe("the cursor of a ring", () => {
  const source = `
    export fn step(ring: f64[], at: i32): f64 = ring[at] + ring[(at + 1) % ring.length];
    export fn leap(ring: f64[], at: i32, by: i32): f64 = ring[at] + ring[(at + by) % ring.length];`;

  inEveryStyle(source, {
    "comes round to the start"({ step, leap }) {
      const ring = Float64Array.of(1, 10, 100);
      expect([step(ring, 0), step(ring, 1), step(ring, 2), leap(ring, 2, 8)]).toEqual([11, 110, 101, 110]);
    },
  });
});

it("stores a buffer of costly elements that two loops read", () => {
  const source = "export kernel f(mut out: f64[], xs: f64[]) { const e = exp(xs); out = e / e.sum(); }";
  expect(structureOf(source, "f").operations.exp).toBe(1);
});
