import { definitionsIn } from "../../src/ir/definitions.ts";
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { countStatements, placesIn } from "../../src/ir/walk.ts";
import { mayOverlap, mayShare } from "../../src/analysis/aliasing.ts";
import { inEveryStyle, load } from "../support/harness.ts";

const count = (length, at = (i) => i + 1) => Float64Array.from({ length }, (_, i) => at(i));
const HIGHEST = 2 ** 31 - 1;

describe("a moved check fails just when the loop would", () => {
  inEveryStyle(
    `export fn strided(xs: f64[], from: i32, to: i32, step: i32, offset: i32): f64 {
      let total = 0.0;
      for (const i of from..to) total += xs[i * step + offset];
      return total;
    }
    export fn invariant(xs: f64[], n: i32, k: i32): f64 { let total = 0.0; for (const i of 0..n) total += xs[k]; return total; }
    export fn untilNegative(xs: f64[], n: i32): i32 { for (const i of 0..n) if (xs[i] < 0) return i; return -1; }
    export fn upTo(from: i32, to: i32): i32 {
      let trips = 0;
      for (let i = from; i <= to; i += 3) { trips++; if (trips == 5) break; }
      return trips;
    }`,
    {
      "in steps that wrap": ({ strided }) => {
        const xs = count(8);
        const edges = [-(2 ** 31), -3, -1, 0, 1, 2, 7, 2 ** 30, HIGHEST];
        for (const [from, to] of [
          [0, 0],
          [3, 1],
          [0, 1],
          [0, 3],
          [0, 5],
          [-2, 2],
          [HIGHEST - 2, HIGHEST],
        ]) {
          for (const [step, offset] of edges.flatMap((a) => edges.map((b) => [a, b]))) {
            let expected = 0;
            for (let i = from; i < to; i++) expected += xs[(Math.imul(i, step) + offset) | 0];
            const call = () => strided(xs, from, to, step, offset);
            if (Number.isNaN(expected)) expect(call).toThrow(RangeError);
            else expect(call()).toBe(expected);
          }
        }
      },
      "not for a loop that never runs": ({ invariant }) => {
        expect(invariant(count(2), 0, 9)).toBe(0);
        expect(() => invariant(count(2), 1, 9)).toThrow(RangeError);
      },
      "not past an early exit": ({ untilNegative }) => {
        expect(untilNegative(Float64Array.of(1, -1), 100)).toBe(1);
        expect(() => untilNegative(count(2), 100)).toThrow(RangeError);
      },
      "and a counter still wraps": ({ upTo }) => {
        expect([upTo(0, 6), upTo(HIGHEST - 1, HIGHEST)]).toEqual([3, 5]);
      },
    },
  );
});

describe("iterations that run together keep their own results", () => {
  inEveryStyle(
    `export kernel products(mut out: f64[], xs: f64[]) { out = generate(out.length, i => xs.map(x => x * i).sum()); }
    export kernel halvings(mut out: i32[], xs: f64[]) {
      out = xs.map(x => { let rest = x; let n = 0; while (rest >= 2) { rest /= 2; n++; } return n; });
    }
    export kernel running(mut xs: f64[]) { for (const i of 1..xs.length) xs[i] += xs[i - 1]; }
    @fast export fn total(xs: f64[]): f64 = xs.sum();`,
    {
      "at every length": ({ products, halvings, running, total }) => {
        for (let length = 0; length < 12; length++) {
          const [out, logs, xs] = [count(length), new Int32Array(length), count(length)];
          products(out, count(4));
          expect(out).toEqual(count(length, (i) => 10 * i));
          halvings(
            logs,
            count(length, (i) => 2 ** ((i * 5) % 7)),
          );
          expect([...logs]).toEqual([...count(length, (i) => (i * 5) % 7)]);
          expect(total(xs)).toBe((length * (length + 1)) / 2);
          running(xs);
          expect(xs).toEqual(count(length, (i) => ((i + 1) * (i + 2)) / 2));
        }
      },
    },
  );
});

describe("a function too large for V8", () => {
  const terms = Array.from({ length: 2500 }, (_, k) => k + 1);
  const source = `export kernel f(mut out: f64[], xs: f64[]): f64 {
    let total = 0.0;
    for (const i of 0..xs.length) {
      const x = xs[i];
      if (x < 0) continue;
      ${terms.map((k) => `total += x * ${k};${k % 500 === 0 ? `if (x == ${k}) return -total; out[i] = total;` : ""}`).join("\n")}
    }
    return total;
  }`;

  it("is cut into parts that pass on its variables, buffers and exits", async () => {
    const { functions } = analyze(source).javascript;
    expect(functions.size).toBeGreaterThan(1);
    for (const fn of functions.values()) expect(countStatements(fn.body)).toBeLessThan(4000);

    const { f } = await load(source);
    const triangle = (n) => (n * (n + 1)) / 2;
    const out = new Float64Array(3);
    expect(f(out, Float64Array.of(1, -1, 2))).toBe(3 * triangle(2500));
    expect([...out]).toEqual([triangle(2500), 0, 3 * triangle(2500)]);
    expect(f(out, Float64Array.of(1, 500, 2))).toBe(-triangle(2500) - 500 * triangle(500));
  }, 30_000);
});

it.each([
  [true, "f64[]", "out = xs * 2;"],
  [true, "vec2[]", "out = xs.map(v => v.yx);"],
  [true, "f64[,]", "out = xs.map(x => x * x);"],
  [false, "f64[]", "for (const i of 1..xs.length) out[i] = xs[i - 1];"],
  [false, "vec2[]", "for (const i of 0..xs.length) { out[i].y = 1; out[i].x = xs[i].y; }"],
  [false, "f64[]", "for (const i of 1..xs.length) out[i - 1] = xs[i];"],
  [false, "f64[]", "out = xs; out += xs.sum();"],
  [false, "f64[,]", "out = generate(xs.height, xs.width, (x, y) => xs[y, x]);"],
  [false, "f64[]", "for (const pass of 0..xs.length) out = xs * pass;"],
])("being safe in place is %s for %s with %s", (expected, type, body) => {
  const fn = analyze(`export kernel f(mut out: ${type}, xs: ${type}) { ${body} }`).optimized.functions.get("f");
  const [output, input] = fn.bufferParameters;
  expect(mayShare(fn, input, output)).toBe(expected);
});

it("takes a load of an input that is safe in place to overlap the store of the same element", () => {
  const { optimized } = analyze("export kernel f(mut out: vec2[], xs: vec2[]) { out = xs.map(v => v.yx); }");
  const fn = optimized.functions.get("f");
  const accesses = placesIn(fn.body).flatMap(({ statement }) => statement.access ?? []);
  const [loadX, loadY, storeX] = accesses;
  const overlaps = (load) => mayOverlap({ fn, definitions: definitionsIn(fn.body) }, load, storeX);
  expect([loadX, loadY].map(overlaps)).toEqual([true, false]);
});
