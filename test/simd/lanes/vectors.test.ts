/** The primitives for narrow lanes give what arithmetic says, in the interpreter and in the engine, at any lane count. */
import { expect, it } from "vitest";
import { assemble } from "../../../src/emit/wasm/assemble.ts";
import { translateKernel } from "../../../src/emit/wasm/binary.ts";
import { Builder } from "../../../src/ir/builder.ts";
import { interpret } from "../../../src/ir/interpret.ts";
import { int, TRUE, ZERO } from "../../../src/ir/ir.ts";
import { verifyProgram } from "../../../src/ir/verify.ts";
import { webassemblyPipeline } from "../../../src/optimize/pipelines.ts";
import { runPipeline } from "../../../src/optimize/run-pipeline.ts";
import { TARGETS } from "../../../src/target/targets.ts";
import { filled } from "../../support/numbers.ts";

const TYPES = {
  u8: { Class: Uint8Array, type: "u32", bits: 8 },
  i16: { Class: Int16Array, type: "i32", bits: 16 },
  i32: { Class: Int32Array, type: "i32" },
};
const LANES = 24;
const span = { file: { path: "test.nk", name: "test.nk", text: "", library: false }, start: 0, end: 0 };
const clamp = (value, lowest, highest) => Math.max(lowest, Math.min(highest, value));
const eachPair = (combine) => (a, b) => a.map((x, lane) => combine(x, b[lane]));
const lanesUpTo = (count) => Array.from({ length: count }, (_, lane) => lane);

/** `out = compute(a, b)`, after each stage. */
function stagesOf(from, to, compute) {
  const build = new Builder({ span });
  const buffers = [to, from, from].map((scalar) => ({ name: "xs", scalar, role: "mutable" }));
  const all = (buffer, count) => ({
    buffer,
    indices: [ZERO],
    extents: [int(count)],
    stride: 1,
    field: ZERO,
    run: { offset: ZERO, count, guard: TRUE },
  });
  const [a, b] = buffers.slice(1).map((buffer) => build.load(all(buffer, LANES), { ...TYPES[from], lanes: LANES }));
  const result = compute(build, a, b);
  build.store(all(buffers[0], result.lanes ?? 1), result);
  const fn = {
    name: "f",
    span,
    parameters: [],
    extents: [],
    bufferParameters: buffers,
    body: build.statements,
    results: [],
    bufferResults: [],
  };
  const stages = [];
  const stage = { targets: TARGETS, observe: (_, program) => stages.push(program) };
  runPipeline(
    webassemblyPipeline({ loops: new Map(), entries: new Map() }),
    { exports: [], functions: new Map([["f", fn]]) },
    stage,
    () => 0,
  );
  return stages;
}

it.each([
  [
    "addSaturating",
    "u8",
    "u8",
    (build, a, b) => build.compute("addSaturating", a, b),
    eachPair((x, y) => Math.min(255, x + y)),
  ],
  [
    "subtractSaturating",
    "i16",
    "i16",
    (build, a, b) => build.compute("subtractSaturating", a, b),
    eachPair((x, y) => clamp(x - y, -32768, 32767)),
  ],
  ["average", "u8", "u8", (build, a, b) => build.compute("average", a, b), eachPair((x, y) => Math.ceil((x + y) / 2))],
  ["wrapping", "u8", "u8", (build, a, b) => build.compute("add", a, b), eachPair((x, y) => (x + y) % 256)],
  [
    "a choice",
    "u8",
    "u8",
    (build, a, b) => build.compute("select", build.compute("less", a, b), a, 7),
    eachPair((x, y) => (x < y ? x : 7)),
  ],
  [
    "widening",
    "i16",
    "i32",
    (build, a) => build.shuffle([a], lanesUpTo(LANES).reverse(), { type: "i32" }),
    (a) => a.toReversed(),
  ],
  [
    "dotPairs",
    "i16",
    "i32",
    (build, a, b) => build.applyAs("dotPairs", [a, b], { type: "i32", lanes: LANES / 2 }),
    (a, b) => lanesUpTo(LANES / 2).map((k) => a[2 * k] * b[2 * k] + a[2 * k + 1] * b[2 * k + 1]),
  ],
  [
    "bitmask",
    "u8",
    "i32",
    (build, a, b) => build.applyAs("bitmask", [build.compute("less", a, b)], { type: "i32" }),
    (a, b) => [a.reduce((bits, x, k) => bits + (x < b[k] ? 2 ** k : 0), 0)],
  ],
])("%s", (_, from, to, compute, reference) => {
  const inputs = [1, 2].map((seed) => Array.from(filled(TYPES[from].Class, LANES, seed, -32768, 32767)));
  const expected = reference(...inputs);
  const stages = stagesOf(from, to, compute);
  for (const program of stages) {
    verifyProgram(program);
    const out = new Float64Array(expected.length);
    interpret(
      program.functions.get("f"),
      program.functions,
      1e4,
      [],
      [out, ...inputs.map((input) => Float64Array.from(input))],
    );
    expect([...out]).toEqual(expected);
  }

  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const binary = Buffer.from(assemble(translateKernel([stages.at(-1).functions.get("f")]).tree).base64, "base64");
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), {
    nk: { memory, fail() {}, full() {} },
  });
  const arrays = [to, from, from].map((scalar, k) => new TYPES[scalar].Class(memory.buffer, 16384 + 1024 * k, LANES));
  inputs.forEach((input, k) => arrays[k + 1].set(input));
  new Float64Array(memory.buffer).set([8192, 16384, 1, ...arrays.map((array) => array.byteOffset)]);
  exports.run();
  expect([...arrays[0].subarray(0, expected.length)]).toEqual(expected);
});
