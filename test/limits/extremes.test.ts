/** What docs/limits.md promises below the limits: real extremes compile, and give the right answer. */
import { describe, expect, it } from "vitest";
import { compile } from "../../src/compile.ts";
import { build, diagnosticsOf, load, structureOf } from "../support/harness.ts";
import { importCode } from "../support/import-code.ts";

const repeat = (count, each, separator) => Array.from({ length: count }, (_, i) => each(i)).join(separator);

it("a sum of 10,000 terms", async () => {
  const { f } = await load(`export fn f(x: f64): f64 = ${repeat(10_000, (i) => `x * ${i + 1}`, " + ")};`);
  expect(f(2)).toBe(10_000 * 10_001);
});

it("a chain of 1,000 arms", async () => {
  const { f } = await load(
    `export fn f(x: i32): i32 { ${repeat(1000, (i) => `if (x == ${i}) return ${3 * i};`, " else ")} return -1; }`,
  );
  expect([0, 517, 999, 1000].map((x) => f(x))).toEqual([0, 1551, 2997, -1]);
});

it("a table of 65,536 constants", async () => {
  const { f } = await load("const halves = generate(65_536, i => i / 2);\nexport fn f(i: i32): f64 = halves[i];");
  expect([f(1), f(65_535)]).toEqual([0.5, 32_767.5]);
  expect(() => f(65_536)).toThrow(RangeError);
});

it("5,000 exports", async () => {
  const source = repeat(5000, (i) => `export fn f${i}(x: f64): f64 = x + ${i};`, "\n");
  const { code } = compile(source, { format: "js" });
  expect((await importCode(code)).f4999(1)).toBe(5000);
});

it("200 modules", async () => {
  const module = (i) => `import { f as g } from "./m${i + 1}.nk"; export fn f(x: f64): f64 = g(x) + 1;`;
  const files = Object.fromEntries(Array.from({ length: 199 }, (_, i) => [`m${i}.nk`, module(i)]));
  const { f } = await load(module(-1), { files: { ...files, "m199.nk": "export fn f(x: f64): f64 = x;" } });
  expect(f(0.5)).toBe(200.5);
});

describe("long chains of buffers", () => {
  const steps = {
    map: (previous) => `${previous}.map(x => x + 1)`,
    generate: (previous) => `generate(${previous}.length, i => ${previous}[i] + 1)`,
  };

  it.each(Object.keys(steps))("200 nested helpers that %s", async (step) => {
    const helper = (i) => `fn h${i + 1}(xs: f64[]): f64[] { const a = h${i}(xs); return ${steps[step]("a")}; }`;
    const { f } = await load(
      `fn h0(xs: f64[]): f64[] = xs * 2; ${repeat(200, helper, "\n")} export fn f(xs: f64[]): f64[] = h200(xs);`,
    );
    expect([...f(Float64Array.of(1, 5))]).toEqual([202, 210]);
  });

  it("300 buffers in a row, each made by a lambda that reads the last", async () => {
    const lines = repeat(300, (i) => `const a${i + 1} = ${steps.generate(`a${i}`)};`, "\n");
    const { f } = await load(`export fn f(a0: f64[]): f64[] { ${lines} return a300; }`);
    expect([...f(Float64Array.of(1, 5))]).toEqual([301, 305]);
  });

  it("a border that is handed up through 80 helpers", async () => {
    const helpers = repeat(80, (i) => `fn h${i + 1}(xs: f64[]): f64[] { const a = h${i}(xs); return a; }`, "\n");
    const { f } = await load(
      `fn h0(xs: f64[]): f64[] = clamped(xs); ${helpers} export fn f(xs: f64[], i: i32): f64 = h80(xs)[i];`,
    );
    expect([-3, 9].map((i) => f(Float64Array.of(1, 5), i))).toEqual([1, 5]);
  });
});

describe("a long helper of many exports", () => {
  const helper = `fn helper(x: f64, k: f64): f64 {
    let a = x;
    ${repeat(100, (i) => `a = min(a * 0.5 + x, ${i}) - abs(a - k) * 0.25;`, "\n")}
    return a;
  }`;
  const reference = (x, k) => {
    let a = x;
    for (let i = 0; i < 100; i++) a = Math.min(a * 0.5 + x, i) - Math.abs(a - k) * 0.25;
    return a;
  };
  const moduleOf = (count, body) =>
    helper + repeat(count, (i) => `export fn e${i}(x: f64, xs: f64[]): f64 = ${body(i)};`, "\n");

  it("is compiled once for most of them", async () => {
    const body = (i) => `xs.map(each => helper(each, ${i})).sum()`;
    expect(build(moduleOf(30, body)).code.length).toBeLessThan(2 * build(moduleOf(3, body)).code.length);
    const { e0, e29 } = await load(moduleOf(30, body));
    expect([e0(0, Float64Array.of(3)), e29(0, Float64Array.of(3))]).toEqual([reference(3, 0), reference(3, 29)]);
  });

  it("is still inlined where most of it can leave the loop", () => {
    const source = moduleOf(5, (i) => `xs.map(each => each * helper(x, ${i})).sum()`);
    expect(structureOf(source, "e4")).toMatchObject({ calls: 0, operationsInLoops: { multiply: 1, add: 1 } });
  });
});

it("a loop that never ends at compile time is an error at the constant", () => {
  const source = "fn spin(): i32 { let i = 0; while (true) i++; return i; }\nexport const x = spin();";
  expect(diagnosticsOf(source)).toMatchObject([{ code: "NK0507", line: 2 }]);
});

it("a nested struct of a million scalars is refused where it would cross one by one, and works in a buffer", async () => {
  const structs = `struct S0 { a: f64, b: f64 }\n${repeat(19, (i) => `struct S${i + 1} { a: S${i}, b: S${i} }`, " ")}\n`;
  const last = ".b".repeat(20);
  for (const [declaration, options] of [
    [`fn f(s: S19): f64 = s${last};`],
    ["fn f(all: S19[]): S19 = all[0];"],
    ["struct Whole { s: S19 }"],
    [`fn f(all: S19[]): f64 = all[0]${last};`, { style: "naive" }],
  ]) {
    expect(diagnosticsOf(`${structs}export ${declaration}`, options)).toMatchObject([{ code: "NK0508", line: 3 }]);
  }
  const { f } = await load(`${structs}export fn f(all: S19[]): f64 = all[0]${last};`);
  expect(f(new Float64Array(2 ** 20).fill(7, -1))).toBe(7);
});
