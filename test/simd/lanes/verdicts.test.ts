/** Each loop's verdict reaches the report, and a `@simd` that gets no lanes says what to change. */
import { describe, expect, it } from "vitest";
import { analyze } from "../../../src/analyze.ts";
import { toDiagnostics, toReport } from "../../../src/diagnostics/publish.ts";

function judge(body, more = "") {
  const { problems, notes } = analyze(`@noinline kernel far(mut xs: f32[], k: i32) { xs[k] += 1; }
@simd export kernel f(mut out: f32[], xs: f32[], ks: i32[], n: i32) {
${body}
}
${more}`);
  const verdicts = toReport(notes).filter(({ kind }) => kind.endsWith("vectorized"));
  return { diagnostics: toDiagnostics(problems), verdicts };
}

describe("the warning", () => {
  it.each([
    ["for (const i of 1..out.length) out[i] += out[i - 1];", /`out\[i\]`.*`out\[i - 1\]`/, /second buffer/],
    ["for (const k of ks) out[k] += 1;", /another iteration may read/, /own element/],
    ["for (const i of 0..n) out[i + ks[i]] = out[i];", /same place/, /own element/],
    ["out[0] = xs.sum();", /in order/, /@fast/],
    ["let s: f32 = 0; for (const i of 0..n) { s = s / 2 + xs[i]; out[i] = s; }", /needs `s`/, /independent/],
    ["for (const k of 0..n) far(out, k);", /calls `far.*writes memory/, /@noinline/],
    ["out = sin(xs);", /`sin`/, /@fast/],
    ["for (const i of 0..n) { out[i] = 1; if (xs[i] < 0) break; }", /end the loop/, /before the iteration writes/],
    ["while (out[0] > 1) out[0] /= 2;", /not known/, /for \(const/],
    ["out[0] = 1;", /no loop/, /remove/],
  ])("explains %s", (body, reason, hint) => {
    const { diagnostics } = judge(body);
    expect(diagnostics).toMatchObject([{ code: "NK0701", severity: "warning" }]);
    expect(diagnostics[0].message).toMatch(reason);
    expect(diagnostics[0].hint).toMatch(hint);
  });
});

describe("the warning's advice", () => {
  const warningOf = (source) => toDiagnostics(analyze(source).problems).find(({ code }) => code === "NK0701");

  it("does not claim that the attribute does nothing, and says that removing it changes rounding", () => {
    const warning = warningOf("@simd export fn f(x: f32): f32 = x * x + 1;");
    expect(warning.message).not.toMatch(/nothing/);
    expect(warning.hint).toMatch(/remove `@simd`.*rounded.*--exact-f32/);
    expect(warningOf("@simd export fn f(x: f64): f64 = x * x + 1;").hint).toMatch(/remove `@simd`$/);
  });

  it("suggests @soa only for a struct, which then gets lanes", () => {
    const struct = "struct Body { a: f64, b: f64, c: f64, d: f64, e: f64 }";
    const kernel = "@simd export kernel f(mut all: Body[]) { for (const i of 0..all.length) all[i].a = all[i].c; }";
    expect(warningOf(`${struct} ${kernel}`).hint).toMatch(/mark `Body` `@soa`/);
    expect(warningOf(`@soa ${struct} ${kernel}`)).toBeUndefined();
    const columns =
      "@simd export kernel f(mut all: f64[5][]) { for (const i of 0..all.length) all[i][0] = all[i][2]; }";
    expect(warningOf(columns).message).toMatch(/cost more/);
    expect(warningOf(columns).hint).not.toMatch(/soa/);
  });

  it("blames @noinline only where it was written, and names the function as the user did", () => {
    const [warning] = judge(
      "out = xs.map(x => deep(x, n));",
      "fn deep(x: f32, n: i32): f32 = n < 1 ? x : 1 + deep(x / 2, n - 1);",
    ).diagnostics;
    expect(warning.message).toMatch(/calls `deep`, which is recursive/);
    expect(warning.hint).toBe("write the recursion in `deep` as a loop");
  });

  it("is not silenced by a fill that got lanes", () => {
    const fill = "for (const i of 0..out.length) out[i] = 0;";
    const { diagnostics, verdicts } = judge(`${fill}\nfor (const k of ks) out[k] += 1;`);
    expect(verdicts.map(({ kind }) => kind)).toEqual(["vectorized", "not-vectorized"]);
    expect(diagnostics).toMatchObject([{ code: "NK0701", line: 4 }]);
    expect(judge(fill).diagnostics).toEqual([]);
  });
});

describe("the report", () => {
  it("gives each loop its own verdict, with no warning while one uses lanes", () => {
    const { diagnostics, verdicts } = judge("out = xs * 2;\nfor (const i of 1..out.length) out[i] += out[i - 1];");
    expect(diagnostics).toEqual([]);
    expect(verdicts).toMatchObject([
      { line: 3, kind: "vectorized", message: expect.stringMatching(/4 lanes/) },
      { line: 4, kind: "not-vectorized", message: expect.stringMatching(/same place/) },
    ]);
  });

  it("picks the outer loop around an ordered sum", () => {
    const { verdicts } = judge(`for (const i of 0..out.length) {
      let total: f32 = 0;
      for (const x of xs) total += x * i;
      out[i] = total;
    }`);
    expect(verdicts).toMatchObject([
      { line: 3, message: expect.stringMatching(/^runs in 4 lanes/) },
      { line: 5, message: "runs within the lanes of the loop on line 3" },
    ]);
  });

  it("runs along a long fixed array, and across elements whose arrays are short", () => {
    const verdictsOn = (length) => {
      const source = `@simd @fast export kernel f(mut out: f32[], rows: f32[${length}][], q: f32[${length}]) {
        out = rows.map(row => dot(row, q));
      }`;
      return toReport(analyze(source).notes)
        .filter(({ kind }) => kind.endsWith("vectorized"))
        .map(({ message }) => message);
    };
    expect(verdictsOn(384)).toContainEqual(expect.stringMatching(/a partial result in each lane/));
    expect(verdictsOn(4)).toEqual([expect.stringMatching(/^runs in 4 lanes.*shuffles/)]);
  });

  it("picks the inner loop where that is the contiguous one", () => {
    const { verdicts } = judge("for (const y of 0..n)\nfor (const x of 0..n) out[y * n + x] = xs[y * n + x] + y;");
    expect(verdicts.map(({ line, kind }) => [line, kind])).toEqual([
      [3, "not-vectorized"],
      [4, "vectorized"],
    ]);
  });
});
