/** What the TypeScript body does to spare V8 its branches and its rebuilt constants. */
import { describe, expect, it } from "vitest";
import { bodyOf, inEveryStyle, load } from "../support/harness.ts";

describe("the least of two integers", () => {
  const pairs = (type) => `export fn f(a: ${type}[], b: ${type}[]): i32[] = 2 * min(a, b) - max(a, b);`;

  it("has no branch where both are data, and keeps one in a clamp and a running extreme", () => {
    expect(bodyOf(pairs("u8"))).toContain("lesser(");
    expect(bodyOf(pairs("i32"))).toContain("lesserOfAny(");
    expect(bodyOf("export fn f(a: i32[]): i32 = min(a.map(x => max(x, 0)));")).not.toMatch(/lesser|greater/);
  });

  inEveryStyle(pairs("i32"), {
    "is right where their difference wraps"({ f }) {
      const edges = [-(2 ** 31), -1, 0, 1, 2 ** 31 - 1];
      const [a, b] = [edges.flatMap((x) => edges.map(() => x)), edges.flatMap(() => edges)];
      const expected = a.map((x, i) => (2 * Math.min(x, b[i]) - Math.max(x, b[i])) | 0);
      expect([...f(Int32Array.from(a), Int32Array.from(b))]).toEqual(expected);
    },
  });
});

describe("keeping the indices that pass a test", () => {
  const source = `export kernel f(mut out: i32[], xs: f64[], first: i32): i32 {
    let n = first;
    for (const i of 0..xs.length) if (xs[i] > 0 && xs[i] * xs[i] < 10) { out[n] = i; n++; }
    return n;
  }`;
  const xs = Float64Array.of(-1, 1, 2, 9, NaN, 3, -2, 7);

  it("joins its comparisons with no branch", () => expect(bodyOf(source)).toMatch(/\+\(.*\) & \+\(/));

  inEveryStyle(source, {
    "leaves the other elements alone"({ f }) {
      const out = new Int32Array(6).fill(-7);
      expect([f(out, xs, 1), ...out]).toEqual([4, -7, 1, 2, 5, -7, -7]);
    },
    "fails only for an index that is kept and does not fit"({ f }) {
      expect(f(new Int32Array(3), xs, 0)).toBe(3);
      expect(() => f(new Int32Array(2), xs, 0)).toThrow(RangeError);
    },
  });
});

describe("a choice between an integer and the next", () => {
  const source = `export fn f(xs: f64[], at: i32[]): i32[] = map(xs, at, (x, i) => x < 0 ? i - 1 : i);`;

  it("has no branch", () => expect(bodyOf(source)).toMatch(/- \+\(.* < 0\)/));

  inEveryStyle(source, {
    "wraps as the branch would"({ f }) {
      const stepped = f(Float64Array.of(-1, NaN, -1, 1), Int32Array.of(5, 5, -(2 ** 31), -(2 ** 31)));
      expect([...stepped]).toEqual([4, 5, 2 ** 31 - 1, -(2 ** 31)]);
    },
  });
});

describe("a `match` among constants", () => {
  const numbers = `export fn f(ks: i32[]): f64[] = ks.map(k => match (k) { -1 => 0.5, 0 | 3 => -0.0, 1 => NaN, _ => 7 });`;
  const tolls = `enum Tile: u8 { Road, Grass, Swamp, Wall }
    fn toll(tile: Tile): i32? = match (tile) { Road => 1, Grass => 2, Swamp => 5, Wall => null };
    export fn f(tiles: Tile[], other: i32): i32[] = tiles.map(tile => toll(tile) ?? other);`;

  it.each([numbers, tolls])("is a look-up in a loop", (source) => {
    expect(bodyOf(source)).toContain("Table[");
    expect(bodyOf(source)).not.toMatch(/switch|=== 1/);
  });

  inEveryStyle(numbers, {
    "gives every other number to `_`"({ f }) {
      const ks = Int32Array.of(-(2 ** 31), -2, -1, 0, 1, 2, 3, 4, 2 ** 31 - 1);
      expect([...f(ks)]).toEqual([7, 7, 0.5, -0, NaN, 7, -0, 7, 7]);
    },
  });

  inEveryStyle(tolls, {
    "still refuses a number that no variant has"({ f }) {
      expect([...f(Uint8Array.of(3, 2, 1, 0), 9)]).toEqual([9, 5, 2, 1]);
      expect(() => f(Uint8Array.of(4), 9)).toThrow(RangeError);
    },
  });
});

it("a large body reads its coefficients once, and gives the same bits", async () => {
  const weights = Array.from({ length: 120 }, (_, k) => [0.3, -0.3, 0.7][k % 3]);
  const terms = weights.map((weight, k) => `${weight} * xs[i + ${k}]`).join(" + ");
  const source = `export fn f(xs: f64[]): f64[] = generate(xs.length - 119, i => ${terms});`;
  expect(bodyOf(source)).toContain("k0 * xs[i]! - k0 * ");
  const xs = Float64Array.from({ length: 122 }, (_, i) => Math.sin(i));
  const expected = [0, 1, 2].map((i) => weights.map((weight, k) => weight * xs[i + k]).reduce((a, b) => a + b));
  expect([...(await load(source)).f(xs)]).toEqual(expected);
});

it("`tanh` under @fast is within 10^-12 of its size", async () => {
  const { f } = await load("@fast export fn f(x: f64): f64 = tanh(x);");
  for (let x = 1e-12; x < 1e3; x *= 1.01) {
    for (const at of [x, -x]) expect(Math.abs(f(at) / Math.tanh(at) - 1)).toBeLessThan(1e-12);
  }
  expect([0, -0, Infinity, -Infinity, NaN].map((x) => f(x))).toEqual([0, -0, 1, -1, NaN]);
});
