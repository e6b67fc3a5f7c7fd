/** The forms that a TypeScript programmer writes first, each against what JavaScript would give. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { build, diagnosticsOf, inEveryStyle, load } from "../support/harness.ts";

inEveryStyle(readFileSync(new URL("habits.nk", import.meta.url), "utf8"), {
  "a declaration starts with its defaults, on every call"({ blanks }) {
    for (const i of [3, 5]) expect(blanks(i)).toEqual([1, 281, 2, 3, 2, 4, 0, 1, 0]);
  },
  "one element, evaluated once, fills an array"({ filled }) {
    expect(filled(5)).toEqual([13, 6, 1]);
  },
  "a whole literal that is later given a float is a float from the start"({ floats }) {
    expect(floats(Float32Array.of(0.5, 2))).toEqual([2.5, 0.5, -1.25, 7, 4, 4]);
  },
  "a bare literal is the struct of its place"({ bare }) {
    expect(bare(2, null)).toEqual([2, 6, 2, 8, 4, 99, -1, 8]);
  },
  "steps go left to right"({ steps }) {
    const [xs, bytes] = [Int32Array.of(1, 2, 3), Uint8Array.of(255, 0)];
    expect([steps(xs, bytes), [...xs], [...bytes]]).toEqual([
      [1, 255, 0, 2, 5, 6],
      [12, 3, 5],
      [255, 0],
    ]);
  },
  "a `do` loop runs once before its test, to which `continue` goes"({ rounds }) {
    expect([0, 4, 99].map((n) => rounds(n))).toEqual([
      [1, 1],
      [4, 2],
      [7, 3],
    ]);
  },
  "`?.` skips the rest of its chain, and narrows"({ chains }) {
    expect(chains(null, Float64Array.of(1, 2))).toEqual([-1, -1, 2, -1, -2, 1]);
    expect(chains({ hit: null, at: [3, 4] }, null)).toEqual([-1, 5, -1, -1, -2, 1]);
    expect(chains({ hit: { t: 0, id: 4 }, at: [3, 4] }, null)).toEqual([0, 5, -1, 5, 7, 1]);
  },
  "a test of a field narrows it"({ fields }) {
    const [none, near, far] = [null, { t: 1, id: 0 }, { t: 2, id: 0 }].map((hit) => ({ hit, at: [0, 0] }));
    expect([fields(none, none), fields(none, far), fields(far, near), fields(near, far)]).toEqual([-1, 2, 1, 1]);
  },
  "vectors compare whole in a condition, and lane by lane elsewhere"({ equalities }) {
    expect(equalities([1, 1], [1, 1], [1, 0, 0, 1])).toEqual([true, false, false, true, false]);
    expect(equalities([1, 1], [1, 2], [1, 0, 1, 1])).toEqual([false, true, true, false, false]);
  },
  "generic sizes construct and divide"({ sizes }) {
    expect(sizes([3, 4])).toEqual([11, 1, 1]);
  },
  "a string has UTF-16 units"({ units }) {
    expect(units(1)).toEqual([0xd83d * 3, 0]);
    expect(() => units(3)).toThrow(RangeError);
  },
  "`do`, `print` and `mat` are names too"({ words }) {
    expect(words(1, 0)).toBe(3.5);
  },
});

describe("export … from", () => {
  const files = {
    "a.nk":
      "export struct P { x: f64 }\nexport const K = 2;\nexport fn twice<T>(x: T): T = x * K;\nexport fn get(p: P) = p.x;",
    "b.nk": 'export { P as Point, K, twice, get, get as take } from "./a.nk";\nconst K = 9;',
  };

  it("passes names on to nk and to TypeScript, and does not bring them into the file", async () => {
    const source = `export { Point, take, K, twice } from "./b.nk";
      export { rotationX } from "std/transform";
      import { twice as double } from "./b.nk";
      export fn four(): f64 = double(2);`;
    const { Point, take, K, four, ...rest } = await load(source, { files });
    expect([Point.stride, take({ x: 3 }), K, four(), rest]).toEqual([1, 3, 2, 4, {}]);
    expect(build(source, { files }).declarations).toMatch(/take\(p: Readonly<Point>|take\(p: Point/);
    expect(diagnosticsOf('export { K } from "./a.nk";\nconst L = K;', { files })).toMatchObject([{ line: 2 }]);
  });

  it.each([
    ['export { Q } from "./b.nk";', /does not export/],
    ['export { K } from "./a.nk";\nexport const K = 1;', /twice/],
    ['export { K, get as K } from "./a.nk";', /twice/],
  ])("refuses %s", (source, message) => {
    expect(diagnosticsOf(source, { files }).map((each) => each.message)).toEqual([expect.stringMatching(message)]);
  });
});

it.each([
  ["let g: f64[,];", /no default/],
  ["const c: f64;", /first value/],
  ["let y = x; const z = y++;", /needs an integer/],
  ["const z = n++;", /cannot be/],
  ["if (gain) return;", /!= null/],
  ["if (!gain) return;", /== null/],
  ["const b: bool = vec2(x) == 1;", /all\(/],
  ["const s = { t: 1 };", /which struct/],
  ["const s: Hit = { id: 1 };", /`t`/],
  ["const s = Hit { t: 1, ...hit };", /before the fields/],
  ["const s = Hit { ...hit };", /null/],
  ["const t = (hit?.t).abs();", /null/],
  ["let ray = Ray { hit }; if (ray.hit) { ray.hit = null; print(ray.hit.t); }", /null/],
  ["const v = generate(3 / 2, i => x);", /1\.5/],
  ["const f = (t: f64) => { t: t };", /opens a block/],
  ["let total = 0; total += x; const bit = total & 1;", /needs integers/],
  ["print(sin);", /needs data/],
  ["const t = this.t;", /takes it first/],
])("refuses %s", (statements, wording) => {
  const source = `struct Hit { t: f64, id: i32 = 4 }\nstruct Ray { hit: Hit? }\nexport fn f(x: f64, n: i32, gain: f64?, hit: Hit?) { ${statements} }`;
  expect(diagnosticsOf(source).map(({ message, hint }) => `${message}\n${hint}`)).toEqual([
    expect.stringMatching(wording),
  ]);
});

it("shows the form of a method, once", () => {
  for (const keyword of ["", "fn "]) {
    const source = `struct C {\n  r: f64,\n  ${keyword}area(): f64 { return this.r; }\n}\nexport fn f(c: C): f64 = c.r;`;
    expect(diagnosticsOf(source)).toMatchObject([{ line: 3, hint: expect.stringContaining("`fn area(") }]);
  }
});
