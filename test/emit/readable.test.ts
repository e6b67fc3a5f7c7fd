/** The output is read by people, and kept short for them. */
import fs from "node:fs";
import { expect, it } from "vitest";
import { bodyOf, build } from "../support/harness.ts";

const count = (text, part) => text.split(part).length - 1;

const BLUR = `@simd export kernel f(mut out: f32[], xs: f32[]) {
  const source = clamped(xs);
  out = generate(xs.length, i => generate(15, k => source[i + k - 7] / f32(k + 1)).sum());
}`;

it("no line of the examples' output passes 120 columns, but for embedded data, or ends in a space", () => {
  const folder = new URL("../../generated/", import.meta.url);
  const long = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => fs.readFileSync(new URL(name, folder), "utf8").split("\n"))
    .filter((line) => line.endsWith(" ") || (line.length > 120 && !/"[\w+/=]{80,}"/.test(line)));
  expect(long).toEqual([]);
});

it("turns off ESLint for the file", () => {
  expect(build("export const one = 1;").code.split("\n")[1]).toBe("/* eslint-disable */");
});

it("tries WebAssembly in one line, and then has one loop for the small calls", () => {
  const body = bodyOf(BLUR);
  expect(body).toMatch(/^ {2}if \(fInWasm\(.*\)\) return;$/m);
  expect([count(body, "for ("), count(body, "Math.fround")]).toEqual([1, 0]);
  expect(body).toMatch(/^ +sum = f32\(/m);
});

it("says which line a loop came from, and which part of it each copy is", () => {
  const body = bodyOf(BLUR, { simd: "off" });
  expect(body).toContain("// test.nk:3: out = generate(xs.length,");
  expect(body).toMatch(/\/\/ The edges[^]*\/\/ The interior/);
});

it("keeps a quoted line inside its comment", () => {
  const body = bodyOf("export kernel f(mut out: f64[]) { out = out * 2; /* \u2028 throw 1; */ }");
  expect(body).not.toContain("\u2028");
});

it("marks a null test that has left its loop", () => {
  const source =
    "export kernel f(mut xs: f64[], by: f64?) { for (const i of 0..xs.length) xs[i] = by == null ? 1 / xs[i] : xs[i] * by; }";
  expect(bodyOf(source)).toContain("// Tested once here");
});

it("makes one check of the sizes of two grids", () => {
  const body = bodyOf("export kernel f(mut out: f64[,], xs: f64[,]) { out = xs * 2; }");
  expect(count(body, "differs in size")).toBe(1);
});

it("writes a table's switch once, and calls a choice by the user's name", () => {
  const table = "const steps = [(x: f64) => x + 1, (x: f64) => x * 2, (x: f64) => -x];";
  const source = `${table} export fn f(codes: u8[]): f64 = codes.reduce((x, code) => steps[code](x), 0.0);`;
  expect(count(bodyOf(source), "switch")).toBe(1);
  expect(bodyOf("export fn f(n: i32): f64 { const glow = n == 0 ? 0 : 1 / n; return glow * glow; }")).toContain(
    "const glow",
  );
});

it("names what the user did not after its operands, its array or its use", () => {
  const body = bodyOf(`const STEPS: f64[4] = [3, 1, 4, 1];
    export kernel f(mut bodies: f64[], t: f64, k: i32, n: i32) {
      for (const i of 0..n) bodies[(i ^ k) & 7] = bodies[k] * (1 - t) + bodies[k] * STEPS[i & 3];
    }`);
  for (const name of ["const oneMinusT =", "const body", "const index =", "stepsTable["]) expect(body).toContain(name);
});

it("writes a guard on a moved check as the comparisons that it is", () => {
  const body = bodyOf(`export kernel f(mut out: f64[], xs: f64[], ys: f64[], times: i32) {
    for (const round of 0..times) for (const i of 0..out.length) out[i] += xs[i] * ys[i];
  }`);
  expect(count(body, "if (times > 0 && outLength > ")).toBe(2);
});

it("copies no loop for a test that is a small part of it, nor for the slope of a mean", () => {
  const work = [1, 2, 3, 4, 5, 6].map((scale) => `sin(${scale} * x)`).join(" + ");
  const seldom = `export fn f(xs: f64[], k: f64): f64 = xs.map(x => (sqrt(k) > 2 ? x : 1) + ${work}).sum();`;
  const slope = `fn loss(w: f64, xs: f64[]): f64 = xs.map(x => exp(w * x)).sum() / xs.length;
    export fn f(w: f64, xs: f64[]): f64 = grad(loss(_, xs))(w);`;
  expect([seldom, slope].map((source) => count(bodyOf(source), "for ("))).toEqual([1, 1]);
});

it("writes a mut parameter back once, after every copy of a loop", () => {
  const body = bodyOf(`export kernel f(mut at: vec3, xs: f64[], isBack: bool) {
    for (const x of xs) at = isBack ? at.zxy * x : at.yzx + x;
  }`);
  expect(count(body, "at[0] =")).toBe(1);
});

it("wraps a long doc comment", () => {
  const { code } = build(`/// ${"many words ".repeat(30)}\nexport fn f(): f64 = 1;`);
  expect(Math.max(...code.split("\n").map((line) => line.length))).toBeLessThanOrEqual(120);
  expect(count(code, "words")).toBe(30);
});

it("does not unroll the copy of a gradient's loop that adds only zeros", () => {
  const source = `fn loss(ws: f64[], xs: f64[]): f64 = xs.map(x => sin(ws.map(w => tanh(w * x)).sum())).sum();
    export fn f(ws: f64[], xs: f64[]): f64[] = grad(loss(_, xs))(ws);`;
  expect(bodyOf(source)).toContain("! += 0;");
  expect(bodyOf(source)).not.toContain(" + 0;");
});
