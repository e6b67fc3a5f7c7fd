import { describe, expect, it } from "vitest";
import { build, diagnosticsOf, load, structureOf } from "../support/harness.ts";

const CLEAN = { testsInLoops: 0, checksInLoops: 0 };
const structure = (source) => structureOf(source, "f");

describe("abstraction", () => {
  it("leaves one bare loop of a chain of buffer operators", () => {
    const source = "export kernel f(mut out: f64[], x: f64[], y: f64[], a: f64) { out = a * x + sqrt(y) - x * y; }";
    expect(structure(source)).toMatchObject({ ...CLEAN, loops: 1, loads: 2, stores: 1, calls: 0, allocations: 0 });
  });

  it("shares repeats and forwards a store to the load after it", () => {
    const source = "export kernel f(mut xs: f64[], a: f64, b: f64): f64 { xs[0] = a * b; return xs[0] + b * a; }";
    expect(structure(source)).toMatchObject({ loads: 0, checks: 1, operations: { multiply: 1 } });
  });

  it("keeps the operations that are identities only for ordinary numbers", () => {
    const { operations } = structure("export fn f(x: f64): vec4 = [x * 0, x + 0, x - x, x * 1];");
    expect(operations).toEqual({ multiply: 1, add: 1, subtract: 1 });
  });

  it("does not divide by the w of an affine matrix, which is 1 or NaN", async () => {
    const source = `import { transformPoint, translation } from "std/transform";
      export fn f(by: vec3, p: vec3): vec3 = transformPoint(translation(by), p);`;
    expect(structure(source).operations).not.toHaveProperty("divide");
    const { f } = await load(source);
    expect([f([1, 2, 3], [-4, 5, 6]), f([1, 2, 3], [0, Infinity, 0])]).toEqual([
      [-3, 7, 9],
      [NaN, NaN, NaN],
    ]);
  });

  it("tests an optional result where it is made", () => {
    const { tests, text } = structure(`
      fn root(x: f64): f64? = x > 0 ? sqrt(x) : null;
      export fn f(xs: f64[]): f64 {
        let total = 0.0;
        for (const x of xs) { const r = root(x); if (r != null) total += r; }
        return total;
      }`);
    expect(tests).toBe(1);
    expect(text).not.toContain("resent");
  });

  it("drops a loop whose result is unused, but not one that may never end", () => {
    expect(structure("export fn f(n: i32): i32 { let t = 0; for (const i of 0..n) t += t * i; return n; }").loops).toBe(
      0,
    );
    expect(structure("export fn f(n: i32): i32 { let t = n; while (t != 1) t *= 3; return n; }").loops).toBe(1);
  });
});

describe("invariant tests", () => {
  it("makes a loop for each combination of two optionals", () => {
    const source = `export kernel f(mut xs: f64[], gain: f64?, window: f64[]?) {
      for (const i of 0..xs.length) {
        if (gain != null) xs[i] *= gain;
        if (window != null) xs[i] *= window[i];
      }
    }`;
    expect(structure(source)).toMatchObject({ ...CLEAN, loops: 3 });
  });

  it("takes a null test out of a condition that is otherwise not invariant", () => {
    const source = `export fn f(xs: f64[], floor: f64?): f64 {
      let total = 0.0;
      for (const x of xs) if (floor == null || x > floor) total += x;
      return total;
    }`;
    expect(structure(source)).toMatchObject({ loops: 2, testsInLoops: 1 });
  });

  it("does not make 1,024 loops of ten optionals", () => {
    const names = [..."abcdeghijk"];
    const source = `export kernel f(mut xs: f64[], ${names.map((name) => `${name}: f64?`)}) {
      for (const n of 0..xs.length) { ${names.map((name) => `if (${name} != null) xs[n] = sin(xs[n]) * ${name};`).join("")} }
    }`;
    expect(structure(source).loops).toBe(16);
  });
});

describe("checks", () => {
  it("are implied by an assertion, inside inlined helpers too", () => {
    const source = `
      fn valueAt(stack: i32[], index: i32): i32 { if (index < 0 || index >= stack.length) return -1; return stack[index]; }
      export fn f(stack: i32[]): vec3i {
        assert(stack.length >= 3, "need three values");
        return [valueAt(stack, 0), valueAt(stack, 1), valueAt(stack, 2)];
      }`;
    expect(structure(source)).toMatchObject({ checks: 1, tests: 0 });
  });

  it.each([
    ["pairs", "for (const i of 0..xs.length) for (const j of i + 1..xs.length) t += xs[i] * xs[j];"],
    ["a countdown", "for (let i = xs.length - 1; i >= 0; i--) t += xs[i];"],
    ["a while loop", "let i = 0; while (i < xs.length && xs[i] > 0) { t += xs[i]; i++; }"],
    ["neighbours", "for (const i of 1..xs.length - 1) t += xs[i - 1] * xs[i + 1];"],
    ["steps of two", "for (let i = 0; i + 1 < xs.length; i += 2) t += xs[i] * xs[i + 1];"],
    ["a mirror image", "for (const i of 0..div(xs.length, 2)) t += xs[i] * xs[xs.length - 1 - i];"],
    ["a ring", "let v = vec4(0); let at = 0; for (const x of xs) { v[at] = x; at = (at + 1) % 4; t += sum(v); }"],
    [
      "a binary search",
      "let lo = 0; let hi = xs.length; while (lo < hi) { const mid = lo + ((hi - lo) >> 1); if (xs[mid] < 1) lo = mid + 1; else hi = mid; } t = lo;",
    ],
  ])("are all proven in %s", (_, loop) => {
    expect(structure(`export fn f(xs: f64[]): f64 { let t = 0.0; ${loop} return t; }`).checks).toBe(0);
  });

  it("leave a whole nest, with no second copy of it, when the stride is known only at run time", () => {
    const source = `export kernel f(mut c: f64[], a: f64[], b: f64[], n: i32) {
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) for (let k = 0; k < n; k++) c[i * n + j] += a[i * n + k] * b[k * n + j];
    }`;
    expect(structure(source)).toMatchObject({ checksInLoops: 0, loops: 3, coldLoops: 0, stores: 1 });
  });

  it("on a second counter leave the loop", () => {
    const source = `export kernel f(mut out: f64[], xs: f64[]) {
      let at = 0;
      for (const x of xs) { out[at] = x; out[at + 1] = -x; at += 2; }
    }`;
    expect(structure(source)).toMatchObject({ ...CLEAN, loops: 1 });
  });

  it("that not every iteration reaches pick one of two loops", () => {
    const source =
      "export kernel f(mut out: f64[], xs: f64[]) { for (const i of 0..xs.length) if (xs[i] > 0) out[i] = 1; }";
    expect(structure(source)).toMatchObject({ loops: 1, coldLoops: 1, checksInLoops: 0, checks: 1 });
  });

  it("are each accounted for in the report", () => {
    const { report } = build(`export kernel f(mut bins: i32[], keys: i32[], weights: i32[]) {
      for (const i of 0..keys.length) {
        const key = keys[i];
        const weight = weights[i];
        bins[key] += weight;
      }
    }`);
    const about = (line) => report.filter((entry) => entry.line === line && entry.kind.startsWith("check"));
    expect(about(3).map(({ kind }) => kind)).toEqual(["check-removed"]);
    expect(about(4).map(({ kind }) => kind)).toEqual(["check-hoisted"]);
    expect(about(5)).toMatchObject([{ kind: "check-kept", message: expect.stringContaining("data") }]);
  });
});

describe("borders", () => {
  const window = (border, radius) => `export kernel f(mut dst: f64[,], src: f64[,], r: i32) {
    const image = ${border};
    dst = generate(src.width, src.height, (x, y) => {
      let total = 0.0;
      for (const j of -${radius}..${radius} + 1) for (const i of -${radius}..${radius} + 1) total += image[x + i, y + j];
      return total;
    });
  }`;

  it.each(["clamped(src)", "wrapped(src)", "mirrored(src)", "padded(src, 1)"])(
    "%s leaves a clean interior",
    (border) => {
      const interiorOf = ({ text }) => text.slice(text.indexOf("interior: for"));
      const fixed = structure(window(border, 3));
      expect(fixed.loads).toBe(49 + 1);
      expect(interiorOf(fixed)).not.toMatch(/Index|inRange|check|if /);
      const open = structure(window(border, "r"));
      expect(open.loads).toBe(2);
      expect(interiorOf(open)).not.toMatch(/Index|inRange|check|if /);
    },
  );

  it("are not seen in a test of one index against another", () => {
    const source = `export kernel f(mut out: f64[], xs: f64[], ys: f64[]) {
      for (const i of 0..xs.length) for (const j of 0..ys.length) if (i != j) out[i] += xs[i] * ys[j];
    }`;
    expect(build(source).report.map(({ kind }) => kind)).not.toContain("border-split");
  });

  it("that are written by hand are split too", () => {
    const source = `export kernel f(mut out: f64[], xs: f64[]) {
      const n = xs.length;
      for (const i of 0..n) out[i] = (i > 0 ? xs[i - 1] : 0) + xs[min(i + 1, n - 1)] + xs[clamp(i - 2, 0, n - 1)] + xs[(i + 2) % n];
    }`;
    const { text, coldLoops } = structure(source);
    expect(coldLoops).toBe(1);
    expect(text.slice(text.indexOf("interior: for"))).not.toMatch(/min|max|remainder|check|if /);
  });
});

describe("unrolling", () => {
  const horner = (attribute, count) => `${attribute} export fn f(x: f64): f64 {
    let total = 0.0;
    for (const i of 0..${count}) for (const j of 0..i % 3) total = total * x + j;
    return total;
  }`;

  it("leaves a long loop alone unless it is asked for", () => {
    expect(structure(horner("", 200)).loops).toBe(2);
    expect(structure(horner("@unroll", 200)).loops).toBe(0);
  });

  it("says so when @unroll asks for too much", () => {
    expect(diagnosticsOf(horner("@unroll", 1_000_000))).toMatchObject([{ code: "NK0550", line: 3 }]);
  });

  it("turns an array whose indices have become literals into variables", () => {
    const source = `export fn f(x: f64): f64 {
      let powers = generate(100, i => x);
      for (const i of 1..8) powers[i] = powers[i - 1] * x;
      return powers[7];
    }`;
    expect(structure(`@unroll ${source}`)).toMatchObject({ allocations: 0, loops: 0, operations: { multiply: 7 } });
  });
});
