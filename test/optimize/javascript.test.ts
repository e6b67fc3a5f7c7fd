/** The forms that only the TypeScript body takes. */
import { describe, expect, it } from "vitest";
import { bodyOf, inEveryStyle } from "../support/harness.ts";

const grid = (data, width, height) => ({ data, width, height });

describe("whole grids", () => {
  it.each([
    ["f64[,]", "out = xs;"],
    ["vec3f[,,]", "out = xs;"],
    ["i32[,]", "out = 7;"],
  ])("of %s need no loop for `%s`", (type, body) => {
    expect(bodyOf(`export kernel f(mut out: ${type}, xs: ${type}) { ${body} }`)).not.toContain("for (");
  });

  inEveryStyle(
    `export fn scaled(xs: f64[,]): f64[,] = xs * xs[0, 1];
     export fn slope(xs: f64[,]): f64[,] = map(xs, (value, x, y) => value + 10 * y);
     export kernel corner(mut out: f64[,], w: i32, h: i32) {
       for (const y of 0..h) for (const x of 0..w) if (w == out.width && h == out.height) out[x, y] += 1;
     }`,
    {
      "keep the rows of other accesses, and of a lambda that reads y"({ scaled, slope }) {
        const xs = grid(Float64Array.of(1, 2, 3, 4, 5, 6), 3, 2);
        expect([...scaled(xs).data]).toEqual([4, 8, 12, 16, 20, 24]);
        expect([...slope(xs).data]).toEqual([1, 2, 3, 14, 15, 16]);
      },
      "are not walked by two negative counts"({ corner }) {
        const out = grid(new Float64Array(6), 3, 2);
        corner(out, -3, -2);
        corner(out, 3, 2);
        expect([...out.data]).toEqual([1, 1, 1, 1, 1, 1]);
      },
    },
  );
});

describe("bytes that a loop stores", () => {
  const source = "export kernel f(mut out: u8[], xs: f64[]) { for (const i of 0..xs.length) out[i] = xs[i] + out[i]; }";

  it("are rounded by a clamped view", () => {
    expect(bodyOf(source)).not.toContain("roundToU8");
  });

  inEveryStyle(source, {
    "round to even and saturate, in either class and inside a larger array"({ f }) {
      for (const Class of [Uint8Array, Uint8ClampedArray]) {
        const whole = new Class(9).fill(1);
        const out = whole.subarray(1, 8);
        f(out, Float64Array.of(-0.5, 0.5, 1.5, -9, 300, NaN, Infinity));
        f(out, Float64Array.of(4));
        expect([...whole]).toEqual([1, 4, 2, 2, 0, 255, 0, 255, 1]);
      }
    },
    "reach the new end of a buffer that was resized"({ f }) {
      const buffer = new ArrayBuffer(1, { maxByteLength: 2 });
      const out = new Uint8Array(buffer);
      f(out, Float64Array.of(1));
      buffer.resize(2);
      f(out, Float64Array.of(1, 5));
      expect([...out]).toEqual([2, 5]);
    },
  });
});

describe("a long chain of tests", () => {
  const source = "export fn f(point: vec3, planes: vec4[6]): bool = all(planes.map(p => dot(p.xyz, point) + p.w > 0));";

  it("is one expression, over several lines", () => {
    expect(bodyOf(source).match(/ &&\n/g)).toHaveLength(5);
  });

  inEveryStyle(source, {
    "fails at any of its tests"({ f }) {
      const planes = (failing) => [0, 1, 2, 3, 4, 5].map((at) => [1, 0, 0, at === failing ? -3 : 0]);
      const results = [0, 1, 2, 3, 4, 5, 6].map((failing) => f([2, 0, 0], planes(failing)));
      expect(results).toEqual([false, false, false, false, false, false, true]);
    },
  });
});

describe("an early return of several numbers", () => {
  const source = `export kernel f(mut out: vec3, v: vec3, by: f64) {
    out = by == 0 ? [0, 0, 0] : v.yzx / by;
  }`;

  it("writes each one as it is computed", () => {
    expect(bodyOf(source)).not.toContain("let ");
  });

  inEveryStyle(source, {
    "may write over its own input"({ f }) {
      const v = [2, 4, 6];
      f(v, v, 2);
      expect(v).toEqual([2, 3, 1]);
      f(v, v, 0);
      expect(v).toEqual([0, 0, 0]);
    },
  });
});

describe("a choice between two fields that a loop cannot change", () => {
  // Each of these is 1 in the first iteration. They make the loop too large to be worth a second copy.
  const ones = [1, 2, 3, 4, 5, 6].map((scale) => `exp(-${scale} * total * total)`).join(" + ");
  const source = `struct Span { low: f64, high: f64 }
    export fn f(spans: Span[], sides: f64[]): f64 {
      const isHigh = sides[0] > 0;
      let total = 0.0;
      for (const span of spans) total += sin(isHigh ? span.high : span.low) + ${ones};
      return total;
    }
    export kernel after(mut spans: Span[], sides: f64[]): f64 {
      const isHigh = sides[0] > 0;
      let total = 0.0;
      for (const i of 0..spans.length) {
        const span = spans[i];
        spans[i] = { low: 0, high: 0 };
        total += isHigh ? span.high : span.low;
      }
      return total;
    }`;

  it("is one load, in one loop", () => {
    expect(bodyOf(source).match(/spans\[/g)).toHaveLength(1);
  });

  inEveryStyle(source, {
    "gives the field that was chosen"({ f }) {
      expect(f(Float64Array.of(1, 2), Float64Array.of(1))).toBe(Math.sin(2) + 1 + 1 + 1 + 1 + 1 + 1);
      expect(f(Float64Array.of(1, 2), Float64Array.of(-1))).toBe(Math.sin(1) + 1 + 1 + 1 + 1 + 1 + 1);
    },
    "gives it as it was before a store"({ after }) {
      expect(after(Float64Array.of(1, 2, 10, 20), Float64Array.of(1))).toBe(22);
      expect(after(Float64Array.of(1, 2, 10, 20), Float64Array.of(0))).toBe(11);
    },
  });
});
