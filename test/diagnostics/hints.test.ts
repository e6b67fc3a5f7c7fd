/** Following a hint gives what was meant: each is applied, and the result is run. */
import { describe, expect, it } from "vitest";
import { OTHER_TYPE_NAMES, OTHER_VALUE_NAMES, TYPE_HINTS, VALUE_HINTS } from "../../src/check/advice/well-known.ts";
import { checked } from "../check/checking.ts";
import { build, load } from "../support/harness.ts";
import { expectClose, same } from "../support/numbers.ts";
import { fixed } from "./fixing.ts";

const found = (source) => checked(source).diagnostics;
const codes = (source) => found(source).map(({ code }) => code);
const runFixed = async (source, ...args) => (await load(fixed(source))).f(...args);

describe("a copy that is written", () => {
  const around = (body) => `
    struct Body { pos: vec2, vel: vec2 }
    kernel push(mut body: Body) { body.vel.x += 1; }
    fn speed(body: Body): f64 = body.vel.x;
    export kernel f(mut bodies: Body[], i: i32): f64 {
      ${body}
      return 0;
    }`;

  it.each([
    ["const b = bodies[i]; b.vel += vec2(1, 0);", [0, 0, 1, 0]],
    ["let b = bodies[i]; b.vel += vec2(1, 0);", [0, 0, 1, 0]],
    ["let b = bodies[i];\n b.vel.x += 1;\n b.pos += b.vel * 2;", [2, 0, 1, 0]],
    ["let b = bodies[i]; for (const k of 0..3) b.vel.y += 1;", [0, 0, 0, 3]],
    ["let b = bodies[i]; if (b.pos.y < 1) b.vel.y = 5;", [0, 0, 0, 5]],
    ["let b = bodies[i]; if (i > 0) b.pos.x = 4; else return speed(b);", [4, 0, 0, 0]],
    ["let b = bodies[i]; push(b);", [0, 0, 1, 0]],
    ["const b = bodies[i]; push(b);", [0, 0, 1, 0]],
    ["let vel = bodies[i].vel; vel += 2;", [0, 0, 2, 2]],
    ["const vel = bodies[i].vel; vel.x = 3; bodies[i].pos = Body { pos: vec2(0), vel }.vel;", [3, 0, 3, 0]],
    ["for (let k = 1; k < 2; k++) { let b = bodies[k]; b.pos.x += speed(b) + 1; }", [1, 0, 0, 0]],
    ["(1..2).forEach(k => { let b = bodies[k]; b.pos.y = 6; });", [0, 6, 0, 0]],
    ["for (let b of bodies[1..]) b.vel.x = 1;", [0, 0, 1, 0]],
    ["for (const b of bodies[1..]) b.vel.x = 1;", [0, 0, 1, 0]],
    ["let { vel } = bodies[i]; vel.x = 1;", [0, 0, 1, 0]],
    ["let k = i; let b = bodies[k]; k++; b.vel.x = 1;", [0, 0, 1, 0]],
    ["let b = bodies[i]; for (const i of 0..2) b.vel.x += i;", [0, 0, 1, 0]],
  ])("%s", async (body, second) => {
    expect(found(around(body))).toMatchObject([{ hint: expect.stringMatching(/declare it with `mut`/) }]);
    const bodies = new Float64Array(8);
    await runFixed(around(body), bodies, 1);
    same(bodies, [0, 0, 0, 0, ...second]);
  });

  it.each(["let k = i + 1, b = bodies[k]; b.vel.x = 1;", "const b = bodies[i]; let vel = b.vel; vel.x = 1;"])(
    "has a warning but no fix, where more than one word must change: %s",
    (body) => {
      expect(found(around(body)).map(({ code, fixes }) => [code, fixes])).toEqual([["NK0362", undefined]]);
    },
  );

  it.each([
    "let b = bodies[i]; b.vel.x = 1; bodies[i] = b;",
    "let b = bodies[i]; for (const k of 0..3) { bodies[k].pos = b.pos; b.pos.x += 1; }",
    "let b = bodies[i]; const read = () => b.vel.x; b.vel.x = 1; bodies[0].pos.x = read();",
    "let b = bodies[i]; while (b.pos.x < 3) b.pos.x += 1;",
    "let b = bodies[i]; push(b); if (i > 0) return speed(b);",
    "let v = vec2(0); v.x = 1;",
    "let n = i; n += 1;",
  ])("says nothing of %s", (body) => expect(found(around(body))).toEqual([]));

  it("says nothing where a template's other instances read it", () => {
    const pick = "fn pick(const bent: bool, v: vec2): f64 { let w = v; w.x += 1; if (bent) return w.x; return 0; }";
    expect(found(`${pick} export fn f(v: vec2): f64 = pick(false, v);`)).toEqual([]);
  });

  it("leads to `let` where a variable is meant", async () => {
    expect(
      await runFixed("export fn f(xs: f64[]): f64 { const x = xs[0]; x += 1; return x; }", Float64Array.of(2)),
    ).toBe(3);
    expect(await runFixed("export fn f(): i32 { const n = 1; n++; return n; }")).toBe(2);
  });
});

describe("a float that is assigned to an integer variable", () => {
  it.each([
    ["let amp = -n; amp /= 2; return amp;", "let amp: f64 = -n", -1.5],
    ["let amp = 2 * (n + 1); amp *= 0.25; return amp;", "let amp: f64 = 2 * (n + 1)", 2],
    ["let amp: i32 = 7; amp = 0.5 * amp; return amp;", "let amp: f64 = 7", 3.5],
    ["let amp = [n, 1]; amp[0] *= 0.5; return amp.sum();", "let amp: vec2 = [n, 1]", 2.5],
    ["let amp = generate(n, i => i); amp[1] *= 0.5; return amp.sum();", "let amp: f64[] = generate(n, i => i)", 2.5],
  ])("keeps its first value: %s", async (body, advice, expected) => {
    const source = `export fn f(n: i32): f64 { ${body} }`;
    expect(found(source)[0].hint).toContain(`\`${advice}\``);
    expect(await runFixed(source, 3)).toBe(expected);
  });
});

describe("a name that is not known", () => {
  const hintFor = (name) => found(`export fn f(x: f64): f64 = ${name}(x);`)[0].hint;

  it("is never taken for a built-in that means something else", () => {
    const others = "erf sorted reverse u64 i64 f16 sinc rand median log3 vec5 cosd cot expf tanf mad sub norm";
    for (const name of others.split(" ")) expect(hintFor(name), name).not.toMatch(/did you mean/);
    for (const name of "erf sinc sorted reverse find".split(" "))
      expect(hintFor(name)).toContain(`nk has no \`${name}\``);
    expect(found("export fn f(x: u64) {}")[0].hint).toMatch(/no 64-bit integers/);
    expect(found('import { a } from "std/math";')[0].hint).toMatch(/the standard library has/);
  });

  it("is said to be lacking only if it is", () => {
    const present = checked("").index.globals.map(({ name }) => name);
    const tables = [OTHER_TYPE_NAMES, OTHER_VALUE_NAMES, TYPE_HINTS, VALUE_HINTS];
    expect(present.filter((name) => tables.some((table) => table.has(name)))).toEqual([]);
    expect([...OTHER_VALUE_NAMES.values()].filter((name) => !present.includes(name))).toEqual(["null", "null", "null"]);
    expect(found([...OTHER_TYPE_NAMES.values()].map((type, i) => `type T${i} = ${type};`).join("\n"))).toEqual([]);
  });

  it("comes with an expression that does the same", async () => {
    const [x, y, z, xs] = [0.5, 2, 3, [4, 0.5, 3]];
    const expected = {
      exp10: Math.sqrt(10),
      rsqrt: Math.SQRT2,
      sqr: 0.25,
      sinc: 2 * Math.sin(x),
      fma: 4,
      cumsum: [4, 4.5, 7.5],
      prod: 6,
      reverse: xs.toReversed(),
      includes: 1,
    };
    const names = Object.keys(expected);
    const spelledOut = (name) => /write `(.*?)`/.exec(hintFor(name))[1];
    const nk = await load(
      names.map((name) => `export fn my${name}(x: f64, y: f64, z: f64, xs: f64[]) = ${spelledOut(name)};`).join("\n"),
    );
    for (const [name, value] of Object.entries(expected))
      expectClose(nk[`my${name}`](x, y, z, Float64Array.from(xs)), value);
  });

  it.each([
    ["sqtr(x)", 2],
    ["flor(x + 0.5)", 4],
    ["floorr(x + 0.5)", 4],
    ["normalise(vec2(x, 0)).x", 1],
    ["lerp(0, x, 0.25)", 1],
    ["Math.sqrt(x)", 2],
    ["trace(mat2(x))", 8],
    ["x * gian", 12],
    ["Cell { mass: x }.mas", 4],
    ["[x, x].sum", 8],
  ])("is mended: %s", async (value, expected) => {
    const source = `const gain = 3;\nstruct Cell { mass: f64 }\nexport fn f(x: f64): f64 = ${value};`;
    expect(await runFixed(source, 4)).toBe(expected);
  });
});

it.each([
  "export fn f(x: f64): f64 { return x / 2 }",
  "export fn f(x: double): f64 = x / 2;",
  "export fn f(x: f64): f64 = x − 2;",
  "export fn f(x: f64): f64 = x * 0.5f;",
  "export fn f(x: f64): f64 = x === 4 ? 2 : 0;",
  "export fn f(x: f64): f64 = new vec2(x, 2).y;",
  "export function f(x: f64): f64 { return x / 2; }",
  "@fsat export fn f(x: f64): f64 = x / 2;",
])("a habit is mended: %s", async (source) => expect(await runFixed(source, 4)).toBe(2));

describe("an integer sum that is made a float", () => {
  const around = (body) => `
    fn total(xs: u16[]): i32 = xs.sum();
    export fn f(xs: u16[], n: i32): f64 { ${body} }`;
  const bright = new Uint16Array(40_000).fill(60_000);

  it.each([
    ["return xs.sum() / xs.length;", 60_000],
    ["return f64(sum(xs));", 2.4e9],
    ["return (xs * xs).sum();", 1.44e14],
    ["const all = xs.sum(); return (all + 1) * 0.5;", 1.2e9 + 0.5],
    ["return xs.filter(x => x > 0).sum();", 2.4e9],
    ["return (0..n).map(i => xs[i]).sum();", 2.4e9],
    ["return xs[0..n].sum();", 2.4e9],
    ["return xs.map(x => vec2i(x, 1)).sum().x / n;", 60_000],
  ])("%s", async (body, expected) => {
    expect(codes(around(body))).toEqual(["NK0275"]);
    expect(await runFixed(around(body), bright, bright.length)).toBe(expected);
  });

  it("is followed out of a function", () => {
    const hint = "add in doubles: write `f64(xs).sum()`, and return a float; for an average, write `mean(…)`";
    expect(found(around("return total(xs) / n;"))).toMatchObject([{ line: 2, hint }]);
  });

  it.each([
    "return xs[n..n + 4].sum() / 4;",
    "return (0..16).map(i => xs[i]).sum();",
    "return vec3i(n).sum();",
    "return sum(i32(xs > 0)) / n;",
    "return xs.map(x => x > n ? 1 : 0).sum();",
    "return xs.sum() & 255;",
    "return xs.max();",
    "return xs.sum() > 0 ? 1 : 0;",
  ])("says nothing of %s", (body) => expect(found(around(body))).toEqual([]));
});

describe("`>>` on a literal", () => {
  const around = (value) => `const TOP = 0x80000000;\nconst MASK = TOP >> 4;\nexport fn f(x: u32, n: i32) = ${value};`;

  it.each([
    ["x | 0x80000000 >> 4", 0x08000001],
    ["x | MASK", 0x08000001],
    ["x + (~0 >> 4)", 0x10000000],
    ["x | (1 << 31 >> 4 | 2)", 0x08000003],
    ["x | u32(TOP >> n)", 0x08000001],
    ["(x | [TOP >> 4, 0])[0]", 0x08000001],
  ])("gets a warning beside a u32: %s", async (value, expected) => {
    expect(codes(around(value))).toEqual(["NK0276"]);
    expect(await runFixed(around(value), 1, 4)).toBe(expected);
  });

  it.each([
    "n | MASK",
    "x >> 4",
    "x | 0x40000000 >> 4",
    "x | TOP >> 0",
    "x + (-16 >> 2)",
    "x | MASK & 0xff",
    "u32(TOP >> n & 1)",
  ])("says nothing of %s", (value) => expect(found(around(value))).toEqual([]));
});

it("bytes that are compared with a fixed array go in step once it is a buffer", async () => {
  const source = "export fn f(bytes: u8[]): bool = all(bytes[..2] == [0xff, 0xd8]);";
  expect(codes(source)).toEqual(["NK0277"]);
  expect(await runFixed(source, Uint8Array.of(0xff, 0xd8, 0))).toBe(true);
  expect(codes("export fn f(bytes: u8[]): bool = any(bytes == [10, 13]);")).toEqual([]);
});

it("a module and its declarations say why an export is not in them", () => {
  const { code, declarations } = build(
    `export fn twice<T>(x: T): T = x + x;
    export fn power(const n: i32, x: f64): f64 = x ** n;
    export fn at(f: (f64) => f64): f64 = f(0);
    export fn size(x: f64): f64 = x;
    export fn size(v: vec2): f64 = v.x;
    export const order = "XYZ";
    export type Row = f64[4];
    export const square = power(2, _);`,
    { format: "js" },
  );
  for (const text of [code, declarations]) {
    expect(text.match(/(?<=^\/\/ ).*(?=, so only \.nk files can import it)/gm)).toEqual([
      "`twice` is a generic template",
      "`power` is a template with the `const` parameter `n`",
      "`at` is a template that takes or returns a function",
      "`size` is overloaded",
      "`order` exists only at compile time",
    ]);
  }
});
