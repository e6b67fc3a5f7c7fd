/** Where `f32` is rounded at each step, a long sum is added in runs of 1,024 terms, and the runs in doubles. */
import { describe, expect, it } from "vitest";
import { build, inEveryStyle, structureOf } from "../../support/harness.ts";
import { expectClose, same } from "../../support/numbers.ts";

const source = `
  @elementwise struct Pair { a: f32, b: f32 }
  @simd export fn total(xs: f32[]): f32 = xs.sum();
  @simd export fn products(a: f32[], b: f32[]): f32[2] = [dot(a, b), dot(a, a)];
  @simd export fn roots(xs: f32[], from: i32): f32 = (from..xs.length).map(i => sqrt(xs[i]) / 3).sum();
  @simd export fn ofGrid(g: f32[,]): f32 = (sqrt(g) / 3).sum();
  @simd export fn ofVolume(g: f32[,,]): f32 = g.sum();
  @simd export fn ofKept(xs: f32[]): f32 = xs.filter(x => x > 0.3).map(x => sqrt(x) / 3).sum();
  @simd export fn ofVectors(ps: vec2f[]): vec2f = ps.sum();
  @simd export fn ofStructs(ps: Pair[]): Pair = ps.sum();
  @simd export fn ofRows(rows: f32[20][]): f32[20] = rows.sum();
  @simd export fn ofFixed(xs: f32[3000]): f32 = xs.sum();
  @simd export kernel scaled(mut out: f32[], xs: f32[]) { out = generate(out.length, k => (xs * k).sum()); }
  export fn slope(xs: f32[]): f32 = derivative((k: f32) => (xs * k).sum())(1);
  @simd @fast export fn means(xs: f32[], g: f32[,]): f32[3] = [xs.sum(), xs.filter(x => x > 0).sum(), g.sum()] / xs.length;
  @parallel @fast export fn sharedMean(g: f32[,]): f32 = g.sum() / (g.width * g.height);`;

const { fround } = Math;
const root = (x) => fround(fround(Math.sqrt(x)) / 3);
const samples = (count) => Float32Array.from({ length: count }, (_, i) => Math.abs(Math.sin(i * i)));
const column = (xs, k, stride) => xs.filter((_, i) => i % stride === k);

function inRuns(terms) {
  let total = 0;
  for (let first = 0; first < terms.length; first += 1024) {
    total += terms.slice(first, first + 1024).reduce((run, term) => fround(run + term), 0);
  }
  return fround(total);
}

const LENGTHS = [0, 1, 1023, 1024, 1025, 2048, 9001];

inEveryStyle(
  source,
  {
    "of buffers, ranges and filters"(nk) {
      for (const xs of LENGTHS.map(samples)) {
        same(nk.total(xs), inRuns(xs));
        same(nk.products(xs, xs.map(root)), [inRuns(xs.map((x) => x * root(x))), inRuns(xs.map((x) => x * x))]);
        same(nk.roots(xs, 7), inRuns(xs.slice(7).map(root)));
        same(nk.ofKept(xs), inRuns(xs.filter((x) => x > fround(0.3)).map(root)));
        same(nk.slope(xs), inRuns(xs));
      }
    },
    "a run crosses the rows of a grid"({ ofGrid, ofVolume }) {
      for (const [width, height] of [
        [0, 5],
        [3, 2000],
        [1024, 3],
        [2500, 4],
        [100, 100],
      ]) {
        const data = samples(width * height);
        same(ofGrid({ data, width, height }), inRuns(data.map(root)));
      }
      same(ofVolume({ data: samples(6000), width: 30, height: 20, depth: 10 }), inRuns(samples(6000)));
    },
    "of vectors, structs and fixed arrays"(nk) {
      const xs = samples(44_000);
      const totals = (stride) => Array.from({ length: stride }, (_, k) => inRuns(column(xs, k, stride)));
      same(nk.ofVectors(xs), totals(2));
      same(Object.values(nk.ofStructs(xs)), totals(2));
      same(nk.ofRows(xs), totals(20));
      same(nk.ofFixed(xs.slice(0, 3000)), inRuns(xs.slice(0, 3000)));
      same(nk.ofFixed(new Float32Array(3000).fill(-0)), -0);
    },
    "inside another loop"({ scaled }) {
      for (const xs of LENGTHS.map(samples)) {
        const out = new Float32Array(21);
        scaled(out, xs);
        same(
          out,
          out.map((_, k) => inRuns(xs.map((x) => x * k))),
        );
      }
    },
    "`@fast` keeps the accuracy"({ means, sharedMean }) {
      const grid = { data: new Float32Array(1 << 20).fill(0.7), width: 1 << 16, height: 16 };
      expectClose([...means(grid.data, grid), sharedMean(grid)], Array(4).fill(0.7), 1e-5);
    },
  },
  { exactF32: true },
);

describe("runs cost no optimization", () => {
  it("lanes and threads stay", () => {
    const { report } = build(source);
    const having = (kind) => report.filter((entry) => entry.kind === kind).map((entry) => entry.function);
    expect(having("vectorized")).toEqual(expect.arrayContaining(["roots", "ofGrid", "ofKept", "scaled", "means"]));
    expect(having("parallel")).toContain("sharedMean");
  });

  it("sums over one range share their loops", () => {
    const cosine = "export fn cosine(a: f32[], b: f32[]): f32 = dot(a, b) / (length(a) * length(b));";
    expect(structureOf(cosine, "cosine", { exactF32: true }).loops).toBe(2);
  });

  it("a sum that is known to be short has none", () => {
    const short = "export fn short(xs: f32[]): f32 = xs[0..1024].sum();";
    expect(structureOf(short, "short", { exactF32: true }).loops).toBe(1);
  });
});
