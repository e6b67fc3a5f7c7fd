/** What docs/limits.md promises below the limits: real extremes compile, and give the right answer. */
import { expect, it } from "vitest";
import { diagnosticsOf, load } from "../support/harness.ts";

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

it("200 modules", async () => {
  const module = (i) => `import { f as g } from "./m${i + 1}.nk"; export fn f(x: f64): f64 = g(x) + 1;`;
  const files = Object.fromEntries(Array.from({ length: 199 }, (_, i) => [`m${i}.nk`, module(i)]));
  const { f } = await load(module(-1), { files: { ...files, "m199.nk": "export fn f(x: f64): f64 = x;" } });
  expect(f(0.5)).toBe(200.5);
});

it("a loop that never ends at compile time is an error at the constant", () => {
  const source = "fn spin(): i32 { let i = 0; while (true) i++; return i; }\nexport const x = spin();";
  expect(diagnosticsOf(source)).toMatchObject([{ code: "NK0507", line: 2 }]);
});
