/** What the passes over loop nests do, what they refuse, and that neither changes a result or an error. */
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { finish } from "../../src/compile.ts";
import { load } from "../support/harness.ts";
import { loadBoth, mapArrays, outcomeOf } from "../simd/support.ts";
import { filled } from "../support/numbers.ts";

const kernel = (body, type = "f64", attribute = "@simd") =>
  `${attribute} export kernel f(mut c: ${type}[,], mut v: ${type}[], a: ${type}[,], b: ${type}[,], n: i32, d: i32) {
     ${body}
   }`;

const remarksOf = (report) =>
  report
    .filter(({ kind }) => kind !== "not-vectorized")
    .map(({ message }) => message)
    .join("\n");

function argumentsFor(side, n, d, Class) {
  const grid = (seed) => ({ data: filled(Class, side * side, seed, 1, 2), width: side, height: side });
  return [grid(1), filled(Class, side, 2, 1, 2), grid(3), grid(4), n, d];
}

/** Compares TypeScript and WebAssembly with the naive style, which runs every loop as it is written. */
async function expectAsWritten(source, calls, Class = Float64Array) {
  const { simd, reference, report } = await loadBoth(source);
  const naive = await load(source, { style: "naive", exactF32: true });
  for (const [side, n, d = 0] of calls) {
    const args = argumentsFor(side, n, d, Class);
    const [expected, ...others] = [naive, reference, simd].map(({ f }) =>
      outcomeOf(
        f,
        mapArrays(args, (array) => array.slice()),
      ),
    );
    for (const actual of others) {
      if (expected.error) expect(actual.error).toMatch(/^RangeError/);
      else expect(JSON.stringify(actual) === JSON.stringify(expected), `n = ${n}, d = ${d}`).toBe(true);
    }
  }
  return remarksOf(report);
}

/** Every remainder of a group, a nest that is empty, and one that is out of range. */
const SMALL = [-1, 0, 1, 2, 3, 5, 6, 8, 15, 23, 30].map((n) => [23, n]);

describe("a nest that is rearranged", () => {
  it.each([
    [
      "sums of rows",
      "for (const i of 0..n) { let s = 0.0, t = 0.0; for (const j of 0..n) { s += a[j, i]; t += b[j, i] * s; } v[i] = t; }",
      /TypeScript, \d iterations at a time/,
    ],
    [
      "two inner loops",
      "for (const i of 0..n) { let s = 0.0; for (const j of 0..n) s += a[j, i] * b[j, 0]; for (const j of 0..n) v[j] += a[j, i] * s; }",
      /WebAssembly, 4 iterations at a time/,
    ],
    [
      "a triangle that reads its own results",
      "for (const i of 0..n) { for (const j of 0..i) v[i] -= a[j, i] * v[j]; v[i] = v[i] / 7; }",
      /WebAssembly, 4 iterations at a time/,
    ],
    [
      "a triangle whose rows start later and later",
      "for (const i of 0..n) { let s = 0.0; for (const j of i + 1..n) s += a[j, i] * v[j]; c[0, i] = s; }",
      /TypeScript, 4 iterations at a time/,
    ],
    [
      "a sweep in place",
      "for (const i of 1..n) for (const j of 1..n - 1) c[j, i] = (c[j - 1, i] + c[j + 1, i - 1]) / 3;",
      /WebAssembly, 4 iterations at a time .* a few steps behind/,
    ],
    [
      "columns first",
      "for (const x of 0..n) for (const y of 1..n) c[x, y] = c[x, y - 1] + a[x, y];",
      /(, it changes places[^]*){2}/,
    ],
    [
      "a row that holds its own pivot",
      "for (const k of 0..n) for (const j of 0..n) v[j] = min(v[j], v[k] * a[j, k] - 1);",
      /runs apart[^]*runs in 2 lanes/,
    ],
    [
      "a recurrence beside costly work",
      "for (const i of 1..n) { c[i, 0] = sqrt(a[i, 0]) / sqrt(b[i, 0]); v[i] = v[i - 1] + c[i, 0]; }",
      /a loop of its own[^]*runs in 2 lanes/,
    ],
    ["a filter", "for (const i of 2..n) v[i] = v[i - 1] / 2 + v[i - 2] / 4;", /kept from the iteration that stored it/],
  ])("gives the same for %s", async (_, body, remark) => {
    expect(await expectAsWritten(kernel(body), SMALL)).toMatch(remark);
  });

  it("tests a delay at run time", async () => {
    const source = kernel("for (const i of 20..n) v[i] += v[i - d] / 2;", "f32");
    const calls = [-17, -16, -15, -1, 0, 1, 3, 4, 15, 16, 17, 21].map((d) => [80, 60, d]);
    expect(await expectAsWritten(source, calls, Float32Array)).toMatch(/a test first/);
  });

  it("rounds an `f32` that it keeps from a store", async () => {
    const { f } = await load("export kernel f(mut v: f32[]) { for (const i of 1..v.length) v[i] = v[i - 1] / 3; }");
    const v = new Float32Array(12).fill(1);
    f(v);
    expect([...v].slice(1)).toEqual([...v].slice(0, -1).map((before) => Math.fround(before / 3)));
  });
});

describe("a packed copy", () => {
  it.each([
    [
      "a product",
      "for (const i of 0..17) for (const j of 0..n) c[j, i] = (0..d).map(k => a[k, i] * b[j, k]).sum();",
      [[200, 197, 190]],
    ],
    [
      "a triangle of a product with a transpose",
      `for (const i of 0..n) {
         v[i] = 1;
         for (const j of i..n) { let s: f32 = 0; for (const k of 0..d) s += a[k, i] * b[k, j]; c[j, i] = s; }
         v[i] += c[i, i];
       }`,
      [15, 16, 37, 41].map((n) => [40, n, 19]),
    ],
  ])("gives the same for %s", async (_, body, calls) => {
    expect(await expectAsWritten(kernel(body, "f32"), calls, Float32Array)).toMatch(/reads `b` from a packed copy/);
  });

  it("leaves a `@parallel` product on its threads", () => {
    const body = "c = generate(b.width, a.height, (j, i) => (0..a.width).map(k => a[k, i] * b[j, k]).sum());";
    const { diagnostics, report } = finish(analyze(kernel(body, "f32", "@parallel")));
    expect(diagnostics).toEqual([]);
    expect(remarksOf(report)).toMatch(/packed copy[^]*shared among threads|shared among threads[^]*packed copy/);
  });
});

describe("a nest that must stay as it is", () => {
  it.each([
    [
      "swapped",
      "for (const x of 1..n) for (const y of 0..n - 1) c[x, y] = c[x - 1, y + 1] + 1;",
      /faster to swap .* but one iteration writes `c\[x, y\]`.*second buffer/,
    ],
    [
      "jammed",
      "let s = 0.0; for (const i of 0..n) for (const j of 0..n) s = s / 2 + a[j, i] * v[j]; c[0, 0] = s;",
      /faster to run \d iterations .* but each run of the inner loop needs `s`.*a variable of its own/,
    ],
  ])("says why it is not %s, and what to change", async (_, body, remark) => {
    expect(await expectAsWritten(kernel(body), SMALL)).toMatch(remark);
  });

  it("fails at the check that its source reaches first", async () => {
    const { f } = await load(`export fn f(xs: f64[], ys: f64[], ks: i32[,]): f64[] = generate(ks.height, i => {
      let sum = 0.0;
      for (const j of 0..ks.width) sum += xs[ks[j, i]] * ys[ks[j, i]];
      return sum;
    });`);
    // The first row ends by leaving `ys`, and the second starts by leaving `xs`.
    const ks = { data: Int32Array.of(0, 0, 2, 9, 0, 0, 0, 0, 0, 0, 0, 0), width: 3, height: 4 };
    expect(() => f(new Float64Array(3), new Float64Array(2), ks)).toThrow(/ys\[/);
  });
});
