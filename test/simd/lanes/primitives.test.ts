/** Every primitive gives the table's value to the bit, in lanes and as a scalar, on the awkward numbers of each type. */
import { describe, expect, it } from "vitest";
import { assemble } from "../../../src/emit/wasm/assemble.ts";
import { translateKernel } from "../../../src/emit/wasm/binary.ts";
import { literal, newValue } from "../../../src/ir/ir.ts";
import { evaluatePrimitive, fitTo, scalarPrimitives as primitives, resultTypeOf } from "../../../src/ir/primitives.ts";
import { verifyFunction } from "../../../src/ir/verify.ts";
import { runPipeline } from "../../../src/optimize/run-pipeline.ts";
import { loweringPipeline, webassemblyPipeline } from "../../../src/optimize/pipelines.ts";
import { factsOf } from "../../../src/optimize/vectorize/facts.ts";
import { lanesOf } from "../../../src/optimize/vectorize/lanes.ts";
import { TARGETS } from "../../../src/target/targets.ts";
import { randomNumbers } from "../../support/numbers.ts";

const FLOATS = [0, -0, 0.5, -0.5, 0.49999999999999994, 1, -1, 1.5, 2.5, -2.5, 3.3, -7.25, 127.5, 254.5, 255.5, -128.5]
  .concat([32767.5, 65535.5, 2 ** 31, -(2 ** 31) - 1, 2 ** 32 + 2, 2 ** 52 + 1, 1e30, -1e300, 1e-40, 5e-324])
  .concat([Infinity, -Infinity, NaN]);
const INTEGERS = [
  0,
  1,
  -1,
  2,
  -2,
  3,
  7,
  -7,
  8,
  31,
  32,
  33,
  255,
  256,
  -129,
  65536,
  2 ** 30 + 1,
  2 ** 31 - 1,
  -(2 ** 31),
];
const ARRAYS = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u32: Uint32Array, bool: Uint8Array };
const samplesOf = (type) =>
  type === "bool" ? [0, 1] : (type[0] === "f" ? FLOATS : INTEGERS).map((value) => fitTo(type, value));

const span = { file: { path: "test.nk", name: "test.nk", text: "", library: false }, start: 0, end: 0 };
const memory = new WebAssembly.Memory({ initial: 16, maximum: 16 });

/** Runs `out[i] = operation(a[i], b[i], …)` in `width` lanes. A column that is one number becomes a literal. */
function run(operation, types, resultType, columns, count, width) {
  const index = newValue("i32");
  const buffers = [...types, resultType].map((scalar) => ({ name: "xs", scalar, role: "mutable" }));
  const end = literal("i32", count);
  const at = (buffer) => ({ buffer, indices: [index], extents: [end], stride: 1, field: literal("i32", 0) });
  const operands = types.map((type, k) => (Array.isArray(columns[k]) ? newValue(type) : literal(type, columns[k])));
  const result = newValue(resultType);
  const body = [
    ...operands.flatMap((value, k) =>
      value.kind === "value" ? { kind: "load", span, result: value, access: at(buffers[k]) } : [],
    ),
    { kind: "compute", span, result, operation, operands },
    { kind: "store", span, access: at(buffers.at(-1)), value: result },
  ];
  const loop = {
    kind: "for",
    span,
    label: { name: "each" },
    index,
    start: literal("i32", 0),
    end,
    step: 1,
    body,
    hints: {},
  };
  const empty = { parameters: [], extents: [], results: [], bufferResults: [] };
  const stage = { targets: TARGETS, observe: (_, { functions }) => verifyFunction(functions.get("f"), functions) };
  const through = (pipeline, fn) =>
    runPipeline(pipeline, { exports: [], functions: new Map([["f", fn]]) }, stage, () => 0).functions.get("f");
  const lowered = through(loweringPipeline, { name: "f", span, bufferParameters: buffers, body: [loop], ...empty });
  const lanes = lanesOf(factsOf(lowered), lowered.body[0], TARGETS.webassembly);
  const loops = new Map(width > 1 ? [[loop.label, { kind: "lanes", lanes, widths: [width], narrow: [] }]] : []);
  const { tree } = translateKernel([through(webassemblyPipeline({ loops, entries: new Map() }), lowered)]);
  const imports = { Math, nk: { memory, remainder: (a, b) => a % b, fail() {}, full() {} } };
  const { exports } = new WebAssembly.Instance(
    new WebAssembly.Module(Buffer.from(assemble(tree).base64, "base64")),
    imports,
  );
  const arrays = buffers.map(({ scalar }, k) => new ARRAYS[scalar](memory.buffer, 65536 * (k + 1), count));
  columns.forEach((column, k) => Array.isArray(column) && arrays[k].set(column));
  new Float64Array(memory.buffer).set([8192, 65536, 1, ...arrays.map((array) => array.byteOffset)]);
  exports.run();
  return Array.from(arrays.at(-1));
}

function expectExact(operation, types, resultType, rows, widths, constant) {
  const padded = Array.from({ length: Math.ceil(rows.length / 8) * 8 }, (_, i) => rows[i % rows.length]);
  const columns = types.map((_, k) => (k === constant ? rows[0][k] : padded.map((row) => row[k])));
  const expected = padded.map((row) => evaluatePrimitive(operation, row, types.at(-1), resultType));
  for (const width of widths) {
    const actual = run(operation, types, resultType, columns, padded.length, width);
    const wrong = padded.flatMap((row, i) =>
      Object.is(actual[i], expected[i]) ? [] : [[row, actual[i], expected[i]]],
    );
    expect(wrong.slice(0, 3), `${types} to ${resultType} in ${width} lanes`).toEqual([]);
  }
}

/** The operands for which the table promises a value. */
function rowsFor(operation, type) {
  const all = samplesOf(type);
  if (operation === "select") return all.flatMap((a) => [0, 1].map((test) => [test, a, all[1]]));
  if (operation === "pick") return all.flatMap((a) => [0, 1, 2].map((k) => [k, a, all[1], all[0]]));
  if (operation === "wrap") return all.filter(Number.isInteger).map((a) => [a]);
  if (primitives[operation].arity === 1) return all.map((a) => [a]);
  const least = operation === "inRange" ? 0 : operation.endsWith("Index") ? 1 : -Infinity;
  return all.flatMap((a) => all.filter((b) => !(b < least)).map((b) => [a, b]));
}

const WITH_LITERAL_FORMS = ["min", "max", "quotient", "remainder", "modulo", "shiftLeft", "shiftRight"];

describe("primitives", () => {
  for (const [operation, { takes, gives, isForDerivatives }] of Object.entries(primitives)) {
    if (isForDerivatives) continue;
    it(operation, () => {
      for (const type of takes) {
        const rows = rowsFor(operation, type);
        const first = { select: "bool", pick: "i32" }[operation] ?? type;
        const types = rows[0].map((_, k) => (k === 0 ? first : type));
        const results = operation === "wrap" ? ["i32", "u32"] : ["f64", "f32", "i32", "u32"];
        for (const resultType of gives === "any" ? results : [resultTypeOf(operation, [{ type }])]) {
          expectExact(operation, types, resultType, rows, [1, 2, 8]);
        }
        if (!WITH_LITERAL_FORMS.includes(operation)) continue;
        for (const constant of [0, -0, -1, 1, 7, 8, 2 ** 31, NaN].map((value) => fitTo(type, value))) {
          expectExact(
            operation,
            types,
            type,
            samplesOf(type).map((a) => [a, constant]),
            [1, 4],
            1,
          );
        }
      }
    });
  }
});

it("finds float remainders exactly at every size of quotient, and beside whole multiples", () => {
  const next = randomNumbers(3);
  const random = (bits) => (next() + next() * 2 ** -32 - 0.5) * 2 ** Math.floor(bits * next());
  for (const type of ["f64", "f32"]) {
    const rows = Array.from({ length: 8000 }, (_, i) => {
      const divisor = fitTo(type, random(40) * [1e-6, 1e-6, 1e-40, 1e-312][i % 4]);
      const nudge = 1 + Math.round(next() * 4 - 2) * (type === "f64" ? 2 ** -53 : 2 ** -24);
      return [fitTo(type, divisor * (i % 3 ? random(30) : Math.round(random(30))) * nudge), divisor];
    });
    expectExact("remainder", [type, type], type, rows, [1, 4]);
  }
});
