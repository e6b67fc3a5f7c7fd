/**
 * The WebAssembly text of one export. Its entry point, `run`, reads these from the heap's margin, as doubles:
 *
 *     scratch, end, threads, …the address of each buffer, …each scalar
 *
 * It leaves its results there, followed by the address of each new buffer. Besides its buffers it may use the memory
 * from `scratch` to `end`: first for its tables, then for the frame of its shared loops, and the rest as a stack.
 */
import type { IrBuffer, IrType, Value } from "../../ir/ir.ts";
import { buffersOf, someStatement, walk } from "../../ir/walk.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import type { PlannedFunction, SimdKernel } from "../../optimize/vectorize/vectorize.ts";
import { reserve, TAKE_FUNCTION } from "./allocation.ts";
import { writeBody } from "./statements.ts";
import { define, functionName, pointerTo, scalarOf, type Binary, type Target } from "./target.ts";
import { constant, createWriter, get, int, op, plus, wasmType, type WasmType } from "./writer.ts";

export interface KernelText {
  readonly text: string;
  /** The text of each error, by its number. */
  readonly messages: readonly string[];
}

/** Every memory has a maximum, so the flag for shared memory is all that the two kinds of import differ in. */
const IMPORTS = [
  '(import "nk" "memory" (memory 1 65536))',
  '(import "nk" "fail" (func $fail (param i32)))',
  '(import "nk" "full" (func $full (param f64)))',
];

export function kernelText(kernel: SimdKernel): KernelText {
  const { tables, bytes } = placeTables(kernel);
  const binary: Binary = { kernel, tables, mathImports: new Map(), messages: [], tasks: [], frameBytes: 0 };
  const [entry] = kernel.functions;
  const called = kernel.functions.filter(({ facts }) => isCalled(kernel, facts.fn.name));
  const functions = [entryFunction(binary, entry, bytes), ...called.map((callee) => calledFunction(binary, callee))];
  const lines = [
    ...IMPORTS,
    ...(binary.tasks.length > 0 ? ['(import "nk" "fork" (func $fork (param i32 i32 i32 i32 i32)))'] : []),
    ...[...binary.mathImports].map(([name, arity]) => mathImport(name, arity)),
    "(global $top (mut i32) (i32.const 0))",
    "(global $end (mut i32) (i32.const 0))",
    ...[...tables.keys()].map((table, place) => `(data $table${place} "${dataOf(table)}")`),
    ...[...functions, ...binary.tasks, TAKE_FUNCTION].flat(),
  ];
  return { text: ["(module", ...lines.map((line) => `  ${line}`), ")"].join("\n"), messages: binary.messages };
}

function placeTables(kernel: SimdKernel): { tables: Map<IrBuffer, number>; bytes: number } {
  const tables = new Map<IrBuffer, number>();
  let bytes = 0;
  const place = (buffer: IrBuffer): void => {
    if (buffer.role !== "table" || tables.has(buffer)) return;
    tables.set(buffer, bytes);
    bytes += aligned(tableBytes(buffer));
  };
  for (const { facts } of kernel.functions) {
    walk(facts.fn.body, (statement) => buffersOf(statement).forEach(place));
    facts.fn.bufferResults.forEach(place);
  }
  return { tables, bytes };
}

function isCalled(kernel: SimdKernel, name: string): boolean {
  return kernel.functions.some(({ facts }) =>
    someStatement(facts.fn.body, (call) => call.kind === "call" && call.callee === name),
  );
}

function entryFunction(binary: Binary, planned: PlannedFunction, fixedBytes: number): string[] {
  const { fn } = planned.facts;
  const { target, parameters } = openFunction(binary, planned, ["scratch", "end", "threads"]);
  const { code } = target;
  const computed = new Set<Value>();
  for (const allocate of binary.kernel.scratch.reserved)
    if (allocate.kind === "allocate") reserve(target, allocate, computed);
  writeBody(target, fn.body);
  const results = [
    ...fn.results.map((result) => asDouble(result.type, scalarOf(target, result))),
    ...fn.bufferResults.map((buffer) => asDouble("u32", pointerTo(target, buffer))),
  ];
  results.forEach((result, place) => code.line(op("f64.store", int(8 * place), result)));
  const bytes = fixedBytes + aligned(binary.frameBytes);
  const opening = [
    ...parameters.map(({ local, type }, place) =>
      op("local.set", local, fromDouble(type, op("f64.load", int(8 * place)))),
    ),
    op("global.set $top", get("$scratch")),
    op("global.set $end", get("$end")),
    ...(bytes > 0 ? [op("drop", op("call $take", constant("f64", bytes)))] : []),
    ...(binary.tasks.length > 0 ? [op("local.set $frame", plus(get("$scratch"), fixedBytes))] : []),
    ...[...binary.tables.keys()].map((table, place) =>
      op(`memory.init $table${place}`, pointerTo(target, table), int(0), int(tableBytes(table))),
    ),
  ];
  return code.finish('$run (export "run")', [
    ...parameters.map(({ local, type }) => op("local", local, type)),
    ...opening,
  ]);
}

function calledFunction(binary: Binary, planned: PlannedFunction): string[] {
  const { fn } = planned.facts;
  // A recursive call of the export runs on one thread, and takes scratch space as it goes.
  const kernel: SimdKernel = {
    ...binary.kernel,
    shared: new Map(),
    scratch: { reserved: new Set(), mayFailLate: true },
  };
  const { target, parameters } = openFunction({ ...binary, kernel }, planned, ["scratch"]);
  writeBody(target, fn.body);
  for (const result of fn.results) target.code.line(scalarOf(target, result));
  for (const buffer of fn.bufferResults) target.code.line(pointerTo(target, buffer));
  const types = [...fn.results.map(({ type }) => wasmType(type)), ...fn.bufferResults.map(() => "i32")];
  const signature = [...parameters.map(({ local, type }) => op("param", local, type)), op("result", ...types)];
  return target.code.finish([functionName(binary, fn.name), ...signature].join(" "));
}

function openFunction(
  binary: Binary,
  planned: PlannedFunction,
  leading: readonly string[],
): { target: Target; parameters: { local: string; type: WasmType }[] } {
  const { fn } = planned.facts;
  const code = createWriter();
  // The buffer of an absent optional result is never allocated, and reads as address 0.
  const adopt: Target["adopt"] = (held, type, hint) => define(target, held, type, hint);
  const target: Target = { ...planned, binary, code, locals: new Map(), labels: new Map(), adopt };
  const parameters = leading.map((name) => ({ local: code.name(name), type: "i32" as WasmType }));
  if (binary.kernel.shared.size > 0) code.local("i32", "frame");
  for (const held of [...fn.bufferParameters, ...fn.parameters]) {
    target.locals.set(held, code.name(held.name));
    parameters.push({ local: target.locals.get(held)!, type: "type" in held ? wasmType(held.type) : "i32" });
  }
  return { target, parameters };
}

function fromDouble(type: WasmType, value: string): string {
  if (type === "f64") return value;
  return type === "f32" ? op("f32.demote_f64", value) : op("i32.wrap_i64", op("i64.trunc_sat_f64_s", value));
}

function asDouble(type: IrType, value: string): string {
  if (type === "f64") return value;
  return op(type === "f32" ? "f64.promote_f32" : type === "u32" ? "f64.convert_i32_u" : "f64.convert_i32_s", value);
}

function mathImport(name: string, arity: number): string {
  return `(import "${name === "remainder" ? "nk" : "Math"}" "${name}" (func $${name} (param${" f64".repeat(arity)}) (result f64)))`;
}

const ARRAYS = {
  ...{ f64: Float64Array, f32: Float32Array, i32: Int32Array, u32: Uint32Array },
  ...{ u16: Uint16Array, i16: Int16Array, u8: Uint8Array, i8: Int8Array, bool: Uint8Array },
};

function dataOf({ scalar, data = [] }: IrBuffer): string {
  return Array.from(
    new Uint8Array(new ARRAYS[scalar](data).buffer),
    (byte) => `\\${byte.toString(16).padStart(2, "0")}`,
  ).join("");
}

function tableBytes(table: IrBuffer): number {
  return (table.data?.length ?? 0) * bytesOf(table);
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / 64) * 64;
}
