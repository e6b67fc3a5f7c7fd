/** Chains become one loop, and a stage that would be computed again and again is stored once. */
import { expect, it } from "vitest";
import { inEveryStyle, load, structureOf } from "../support/harness.ts";
import { expectClose, same } from "../support/numbers.ts";

const source = `
fn smooth(xs: f64[]): f64[] {
  const edge = clamped(xs);
  return generate(xs.length, i => edge[i - 1] + edge[i] + edge[i + 1]);
}
export kernel chain(mut out: f64[], a: f64[], b: f64[]) {
  const t = a * b + 1;
  out = (t * t - a).map(x => x / 2);
}
export fn pipeline(xs: f64[]): f64 = xs.map(x => x - 1).filter(x => x > 0).map((x, i) => x * i).sum();
export kernel twice(mut out: f64[], xs: f64[]) { out = smooth(smooth(xs)) * 2; }
export kernel often(mut out: f64[], xs: f64[]) { out = ${"smooth(".repeat(14)}xs${")".repeat(14)}; }
export fn pairs(xs: f64[]): f64 {
  const waves = xs.map(sin);
  return xs.map(x => waves.map(w => w * x).sum()).sum();
}
export fn ranges(lo: i32, hi: i32): i32 = (lo..hi).map((n, i) => n * i).sum();
export fn extremes(xs: f64[]): vec2 = [min(xs), xs.filter(x => x < 5).max()];
export fn signs(xs: f64[]): bool[2] = [any(xs < 0), all(xs < 9)];
export fn zeros(v: f64[20], xs: f64[]): vec2 = [sum(v), sum(xs)];`;

inEveryStyle(source, {
  "fused chains"(m) {
    const out = new Float64Array(2);
    m.chain(out, Float64Array.of(1, 2), Float64Array.of(3, 4));
    same(out, [7.5, 39.5]);
    same(m.pipeline(Float64Array.of(5, 0, 3, 1, 4)), 2 + 6);
    same([m.ranges(-2, 2), m.ranges(3, 1)], [0 - 1 + 0 + 3, 0]);
  },
  "stored stages"(m) {
    const out = new Float64Array(4);
    m.twice(out, Float64Array.of(0, 1, 0, 0));
    same(out, [6, 6, 4, 2]);
    m.often(out, Float64Array.of(1, 1, 1, 1));
    same(out, Array(4).fill(3 ** 14));
    expectClose(m.pairs(Float64Array.of(1, 2)), 3 * (Math.sin(1) + Math.sin(2)));
  },
  reductions(m) {
    same(m.extremes(Float64Array.of(3, -1, 8)), [-1, 3]);
    expect(() => m.extremes(new Float64Array(0))).toThrow(RangeError);
    expect(() => m.extremes(Float64Array.of(6))).toThrow(RangeError);
    expect([m.signs(Float64Array.of(1, -1)), m.signs(Float64Array.of(9))]).toEqual([
      [true, true],
      [false, false],
    ]);
    same(m.zeros(Array(20).fill(-0), Float64Array.of(-0)), [-0, 0]);
  },
});

it.each(["chain", "pipeline"])("%s is one loop with no temporary", (name) => {
  expect(structureOf(source, name)).toMatchObject({ loops: 1, allocations: 0, calls: 0, checksInLoops: 0 });
});

it("a stage that a window reads is stored once", () => {
  expect(structureOf(source, "twice").allocations).toBe(1);
  expect(structureOf(source, "often").allocations).toBe(13);
});

it("a stage that an inner loop reads is stored once", () => {
  expect(structureOf(source, "pairs")).toMatchObject({ allocations: 1, operations: { sin: 1 } });
});

it("a chain of a thousand buffer operators works", async () => {
  const { many } = await load(`export fn many(xs: f64[]): f64[] = xs${" + xs".repeat(999)};`);
  same(many(Float64Array.of(1, 2)), [1000, 2000]);
});
