/** Vector code is IR like any other: each stage of it is verified, can be interpreted, and leads back to its source. */
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { interpret } from "../../src/ir/interpret.ts";
import { verifyProgram } from "../../src/ir/verify.ts";
import { inspect } from "../../src/tools/inspect/inspect.ts";
import { filled } from "../support/numbers.ts";
import { expectAgreement, loadBoth } from "./support.ts";

const STAGES = [
  "reserve-scratch",
  "extract-tasks",
  "vectorize",
  "expand-vectors",
  "split-vectors",
  "sink-products",
  "compute-addresses",
  "hoist-vectors",
];
const COUNT = 37;
const ARRAYS = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u8: Uint8Array, i16: Int16Array };

describe("the interpreter", () => {
  it.each([
    [
      "masks",
      "@simd",
      "f32",
      "f64",
      "let x = xs[i]; while (x > 1) x /= 3; if (x > 0) out[i] = f32(x);",
      (x) => {
        while (x > 1) x /= 3;
        return x > 0 ? Math.fround(x) : 0;
      },
    ],
    [
      "narrow lanes",
      "@simd",
      "u8",
      "i16",
      "out[i] = u8(xs[i] % 7 * 50);",
      (x) => Math.max(0, Math.min(255, (x % 7) * 50)),
    ],
    ["floats' bits", "@simd", "f64", "f64", "out[i] = max(xs[i] % 3, -xs[i]);", (x) => Math.max(x % 3, -x)],
    [
      "polynomials",
      "@simd @fast",
      "i32",
      "f32",
      "out[i] = i32(round(100 * (sin(xs[i]) + log(exp(xs[i] / 9)))));",
      (x) => Math.round(100 * (Math.sin(x) + x / 9)) + 0,
    ],
    [
      "tasks",
      "@parallel",
      "i32",
      "i32",
      "out[i] = xs[xs.length - 1 - i] * i;",
      (_, i, xs) => (xs[COUNT - 1 - i] * i) | 0,
    ],
  ])("runs %s at every stage", (_, attributes, to, from, body, expected) => {
    const source = `${attributes} export kernel f(mut out: ${to}[], xs: ${from}[]) { for (const i of 0..xs.length) { ${body} } }`;
    const xs = Array.from(filled(ARRAYS[from], COUNT, 1, -90, 90));
    const stages = new Map();
    expect(analyze(source, {}, (stage, program) => stages.set(stage, program)).problems).toEqual([]);
    for (const stage of STAGES) {
      verifyProgram(stages.get(stage));
      const { functions } = stages.get(stage);
      const out = new Float64Array(COUNT);
      interpret(functions.get("f"), functions, 1e6, [COUNT, COUNT], [out, Float64Array.from(xs)]);
      expect([...out], stage).toEqual(xs.map(expected));
    }
  });
});

describe("inspect", () => {
  const { stages } = inspect(`@simd export kernel f(mut out: f32[], xs: f32[], k: f32) {
    for (const i of 0..xs.length) {
      const root = sqrt(xs[i]);
      out[i] = root * k;
    }
  }`);

  it("shows vectors, with the splat before its loop", () => {
    const lines = stages
      .get("hoist-vectors")()
      .lines.map(({ text }) => text);
    const [splat, loop, product] = ["f32x4 = splat(k)", ": for i", "f32x4 = multiply("].map((part) =>
      lines.findIndex((line) => line.includes(part)),
    );
    expect(splat).toBeGreaterThan(0);
    expect(loop).toBeGreaterThan(splat);
    expect(product).toBeGreaterThan(loop);
  });

  it("links every line of WebAssembly to its source", () => {
    const { lines } = stages.get("wasm")();
    const sourcesOf = (part) => [
      ...new Set(lines.filter(({ text }) => text.includes(part)).map(({ origins }) => origins[0].line)),
    ];
    expect(lines.filter(({ origins }) => origins.length === 0)).toEqual([]);
    expect(["f32x4.sqrt", "f32x4.mul", "v128.store"].map(sourcesOf)).toEqual([[3], [4], [4]]);
  });
});

it("adds each product of a tile to its sum before it makes the next", () => {
  const { stages } = inspect(`@simd export kernel f(mut c: f32[,], a: f32[,], b: f32[,]) {
    c = generate(b.width, a.height, (j, i) => (0..a.width).map(k => a[k, i] * b[j, k]).sum());
  }`);
  const { lines } = stages.get("wasm")();
  const steps = lines.flatMap(({ text }) => text.match(/(?<=f32x4\.)(mul|add)/g) ?? []).join(" ");
  // The text is folded, so a sum stands before the product inside it.
  expect(steps).toMatch(/^add mul( add mul){7,}$/);
});

it("keeps the lanes of a ray marcher that is too long for one JavaScript function", async () => {
  const boxes = Array.from(
    { length: 20 },
    (_, k) => `d = min(d, box(p - [${k}, ${k % 3}, 5], [0.4, 0.3, ${1 + k / 10}]));`,
  );
  const modules = await loadBoth(`
    fn box(p: vec3f, size: vec3f): f32 {
      const q = abs(p) - size;
      return length(max(q, 0)) + min(max(q.x, max(q.y, q.z)), 0);
    }
    @simd export kernel march(mut depths: f32[], rays: vec3f[]) {
      for (const i of 0..depths.length) {
        let t: f32 = 0;
        for (const step of 0..64) {
          const p = rays[i] * t;
          let d: f32 = 100;
          ${boxes.join("\n")}
          if (d < 0.001) break;
          t += d;
        }
        depths[i] = t;
      }
    }`);
  expect(modules.diagnostics).toEqual([]);
  expect(modules.report).toContainEqual(
    expect.objectContaining({ line: 7, message: expect.stringMatching(/^runs in 4 lanes/) }),
  );
  expectAgreement(modules, modules.simd.createHeap(1 << 16), "march", [
    new Float32Array(9),
    filled(Float32Array, 27, 1, 0, 1),
  ]);
});

it("adds 8- and 16-bit numbers as doubles in lanes, and nothing that could round", async () => {
  const modules = await loadBoth(`@simd export fn bytes(xs: u8[]): f64 = f64(xs).sum();
    @simd export fn shorts(xs: i16[]): f64 = f64(xs).sum();
    @simd export fn image(xs: u16[,]): f64 = f64(xs).sum();
    @simd export fn words(xs: i32[]): f64 = f64(xs).sum();
    @simd export fn after(xs: u8[], start: f64): f64 = f64(xs).reduce((total, x) => total + x, start);`);
  const inParts = modules.report.filter(({ message }) => message.includes("a partial result in each lane"));
  expect(inParts.map((entry) => entry.function)).toEqual(["bytes", "shorts", "image"]);
  expect(modules.simd.bytes(new Uint8Array(100_003).fill(200))).toBe(20_000_600);
  expect(modules.simd.shorts(new Int16Array(100_003).fill(-32_768))).toBe(-32_768 * 100_003);
  expect(modules.simd.image({ data: new Uint16Array(77_000).fill(65_535), width: 77, height: 1000 })).toBe(
    65_535 * 77_000,
  );
  expect(modules.simd.bytes(new Uint8Array(0))).toBe(0);
});
