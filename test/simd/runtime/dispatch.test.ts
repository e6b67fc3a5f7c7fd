/** Which exports get WebAssembly, and how much work the dispatcher takes a call to be. */
import { expect, it } from "vitest";
import { analyze } from "../../../src/analyze.ts";
import { evaluateEstimate } from "../../../src/ir/estimate.ts";
import { expectAgreement, loadBoth } from "../support.ts";
import { filled } from "../../support/numbers.ts";

const kernelOf = (source) => analyze(`@simd export kernel f${source}`).simd.get("f");

const evaluate = (estimate, values) => evaluateEstimate(estimate, ({ name }) => values[name]);

const SMOOTH = "(mut xs: f32[]) { let s: f32 = 0; for (const i of 0..xs.length) { s = s * 0.9 + xs[i]; xs[i] = s; } }";

it("compiles a loop with no lanes where scalar WebAssembly wins", async () => {
  expect(kernelOf(SMOOTH)).toBeDefined();
  const modules = await loadBoth(`@simd export kernel f${SMOOTH}`);
  expectAgreement(modules, modules.simd.createHeap(4096), "f", [filled(Float32Array, 50, 1)]);
});

it.each([
  "(mut counts: i32[], xs: u8[]) { for (const x of xs) counts[x] += 1; }",
  "(mut xs: f64[]) { let phase = 0.0; for (const i of 0..xs.length) { phase += xs[i]; xs[i] = sin(phase); } }",
  "(x: f32): f32 { return x * x + 1; }",
])("leaves %s to TypeScript", (source) => expect(kernelOf(source)).toBeUndefined());

it("counts every loop of a stencil with a border", () => {
  const { work } = kernelOf(`(mut image: f32[,], radius: i32) {
    const source = mirrored(image), window = -radius..radius + 1;
    image = generate(image.width, image.height, (x, y) => window.map(dy => window.map(dx => source[x + dx, y + dy]).sum()).sum());
  }`);
  const workFor = (width, height, radius) => evaluate(work, { "image.width": width, "image.height": height, radius });
  const base = workFor(1000, 1000, 20);
  expect(workFor(4000, 1000, 20) / base).toBeCloseTo(4, 0);
  expect(workFor(1000, 4000, 20) / base).toBeCloseTo(4, 0);
  expect(workFor(1000, 1000, 40) / base).toBeGreaterThan(3);
});

it("counts a `while` that walks along a buffer", () => {
  const { work } = kernelOf(`(mut xs: f32[]) {
    let at = 0;
    while (at < xs.length) { xs[at] = xs[at] * 3 + 1; at += xs[at] > 0 ? 1 : 2; }
  }`);
  expect(evaluate(work, { "xs.length": 4000 }) / evaluate(work, { "xs.length": 1000 })).toBeCloseTo(4, 0);
});
