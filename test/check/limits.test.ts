import { expect, it } from "vitest";
import { diagnosticsOf } from "../support/harness.ts";
import { checked, errorsIn } from "./checking.ts";

function repeat(count, each, separator = "\n") {
  return Array.from({ length: count }, (_, i) => each(i)).join(separator);
}

it.each([
  ["a sum of 10,000 terms", `export fn f(x: f64): f64 = ${repeat(10_000, (i) => `${i} * x`, " + ")};`],
  ["5,000 conditions", `export fn f(x: f64): bool = ${repeat(5000, (i) => `x != ${i}`, " && ")};`],
  [
    "1,000 arms of else if",
    `export fn f(x: i32): i32 { ${repeat(1000, (i) => `if (x == ${i}) return ${i};`, " else ")} return 0; }`,
  ],
  ["1,000 arms of ?:", `export fn f(x: i32): f32 = ${repeat(1000, (i) => `x == ${i} ? ${i} :`)} 0;`],
  ["a table of 65,536", `const t = [${repeat(65_536, String, ",")}]; export fn f(i: i32): i32 = t[i] + t[i + 1];`],
  ["2,000 functions", `${repeat(2000, (i) => `fn f${i}(x: f64): f64 = f${i + 1}(x);`)} fn f2000(x: f64): f64 = x;`],
  ["2,000 inferred results", `${repeat(2000, (i) => `fn f${i}(x: f64) = f${i + 1}(x);`)} fn f2000(x: f64) = x;`],
  ["2,000 constants, last first", `${repeat(2000, (i) => `const c${i} = c${i + 1} + 1;`)} const c2000 = 0;`],
  ["200 levels of a template", "fn f(const n: i32) = n == 0 ? 0 : 1 + f(n - 1); export fn g() = f(200);"],
  ["20 nested reductions", `fn f(xs: f64[]): f64 = ${"xs.reduce((t, x) => t + ".repeat(20)}x${", 0)".repeat(20)};`],
])("checks %s", (_, source) => expect(errorsIn(source)).toEqual([]));

it("checks a chain of 200 modules", () => {
  const module = (i) => `import { f as g } from "./m${i + 1}.nk"; export fn f(x: f64): f64 = g(x) + 1;`;
  const files = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`m${i}.nk`, module(i)]));
  const { diagnostics, dependencies } = checked(module(-1), { ...files, "m200.nk": "export fn f(x: f64): f64 = x;" });
  expect(diagnostics).toEqual([]);
  expect(dependencies).toHaveLength(201);
});

it.each([
  ["fn f(const n: i32): i32 = f(n + 1); const x = f(0);", /does not end/],
  ["fn f(const n: i32) = f(3 * n) + f(3 * n + 2); fn g() = f(1);", /does not end/],
  ["fn f<T>(x: T): i32 = f([x, x]); fn g() = f(1);", /at most 1048576/],
  ["struct Two<T> { a: T, b: T } fn f<T>(x: T): i32 = f(Two { a: x, b: x }); fn g() = f(1);", /at most 1048576/],
  ["struct Deep<T> { next: Deep<T[1]> } type D = Deep<f64>;", /in terms of itself/],
  ["struct List { next: List? }", /in terms of itself/],
  ["type A = B; type B = A;", /in terms of itself/],
  ["fn f(x: f64[f([1])]): i32 = 1;", /in terms of itself/],
  ["fn f(x: f64 = f()): f64 = x;", /in terms of itself/],
  ["fn f(const n: i32 = f()): i32 = n; const x = f();", /in terms of itself|no usable value/],
  ["const x = generate(2000, i => 0).map(i => generate(2000, j => 0));", /at most 1048576/],
])("stops at %s", (source, message) => expect(errorsIn(source)).toEqual([expect.stringMatching(message)]));

it("gives up on a template that spreads without end", () => {
  const source = "fn f(const n: i32): i32 = f(3 * n) + f(3 * n + 1) + f(3 * n + 2);\nfn g() = f(1);";
  expect(diagnosticsOf(source)).toMatchObject([{ line: 2, message: expect.stringContaining("10000 instances") }]);
});
