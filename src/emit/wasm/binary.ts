/**
 * The WebAssembly module of one or more exports. The entry point of each reads these from the heap's margin, as doubles:
 *
 *     scratch, end, threads, …the address of each buffer, …each scalar
 *
 * It leaves its results there, followed by the address of each new buffer, or 0 for a list that has not moved.
 * Besides its buffers it may use the memory from `scratch` to `end`: first for its tables, then for the frame of its
 * tasks, and the rest as a stack.
 */
import type { IrBuffer, IrFunction, IrType } from "../../ir/ir.ts";
import { buffersOf, reachable, someStatement, walk } from "../../ir/walk.ts";
import { ARRAY_CLASSES, BYTES } from "../../typed/types.ts";
import { CACHE_LINE, GROW_FUNCTION, growthMarks, isGrowth, movedAddress, TAKE_FUNCTION } from "./allocation.ts";
import { FunctionContext, functionName, inScratch, typeOfLocal, type Binary, type Failure } from "./context.ts";
import { FRAME_SLOT, translateFunctionBody } from "./statements.ts";
import { get, int, op, quoted, set, type Node } from "./tree.ts";

export interface WasmModule {
  readonly tree: Node;
  /** The text of each error, by its number. */
  readonly failures: readonly Failure[];
  /** Whether `fuses` makes a difference. */
  readonly couldFuse: boolean;
}

export interface Translation {
  /** The functions of the exports. Without it, the first. */
  readonly entries?: readonly IrFunction[];
  /** Whether the engine has relaxed SIMD. */
  readonly fuses?: boolean;
}

const GLOBALS = ["$scratch", "$end", "$threads"];

/** `functions` has the entries and all that they call. */
export function translateKernel(functions: readonly IrFunction[], translation: Translation = {}): WasmModule {
  const { entries = functions.slice(0, 1), fuses = false } = translation;
  const { tables, bytes } = placeTables(functions);
  const binary: Binary = {
    functions,
    tables,
    frame: bytes,
    mathImports: new Map(),
    failures: new Map(),
    fuses,
    couldFuse: false,
  };
  const tasks = functions.filter((fn) => fn.isTask);
  const translated = functions.map((fn) => {
    const context = new FunctionContext(binary, fn);
    const node = entries.includes(fn)
      ? entryFunction(context, tasks, entryName(entries.indexOf(fn)))
      : fn.isTask
        ? taskFunction(context, tasks.indexOf(fn))
        : calledFunction(context);
    return Object.assign(node, { span: fn.span });
  });
  const failures = [...binary.failures.values()];
  const valueCounts = new Set([0, ...failures.map(({ evidence }) => evidence?.values.length ?? 0)]);
  const tree: Node = [
    "module",
    // Every memory has a maximum, so the flag for shared memory is all that the two kinds of import differ in.
    op("import", quoted("nk"), quoted("memory"), op("memory", 1, 65536)),
    ...[...valueCounts].map((count) =>
      imported("nk", "fail", ["i32", ...Array<string>(count).fill("f64")], [], `$fail${count || ""}`),
    ),
    imported("nk", "full", ["f64"]),
    ...(tasks.length > 0 ? [imported("nk", "fork", ["i32", "i32", "i32", "i32", "i32"])] : []),
    ...[...binary.mathImports].map(([name, arity]) =>
      imported(name === "remainder" ? "nk" : "Math", name, Array<string>(arity).fill("f64"), ["f64"]),
    ),
    ...[...GLOBALS, "$top"].map((name) => op("global", name, op("mut", "i32"), int(0))),
    ...[...tables.keys()].map((table, place) => op("data", `$table${place}`, quoted(dataOf(table)))),
    ...translated,
    TAKE_FUNCTION,
    ...(functions.some((fn) => someStatement(fn.body, isGrowth)) ? [GROW_FUNCTION] : []),
  ];
  return { tree: Object.assign(tree, { span: entries[0].span }), failures, couldFuse: binary.couldFuse };
}

export function entryName(place: number): string {
  return place === 0 ? "run" : `run${place}`;
}

function entryFunction(context: FunctionContext, tasks: readonly IrFunction[], name: string): Node {
  const { fn, binary } = context;
  const inMargin = (slot: number): Node => int(BYTES.f64 * slot);
  const argument = (type: string, slot: number): Node => fromDouble(type, op("f64.load", inMargin(slot)));
  const frameBytes =
    FRAME_SLOT * Math.max(0, ...tasks.map((task) => task.bufferParameters.length + task.parameters.length));
  const byName = new Map(binary.functions.map((other) => [other.name, other]));
  const own = placeTables([...reachable(byName, [fn.name]).values()]).tables;
  const fixedBytes = binary.frame + aligned(frameBytes);
  const body = [
    ...GLOBALS.map((global, slot) => op("global.set", global, argument("i32", slot))),
    ...[...fn.bufferParameters, ...fn.parameters].map((held, place) =>
      set(context.localOf(held), argument(typeOfLocal(held), GLOBALS.length + place)),
    ),
    op("global.set", "$top", op("global.get", "$scratch")),
    ...(fixedBytes > 0 ? [op("drop", op("call", "$take", op("f64.const", fixedBytes)))] : []),
    ...[...binary.tables].flatMap(([table, start], place) =>
      own.has(table) ? [op("memory.init", `$table${place}`, inScratch(start), int(0), int(tableBytes(table)))] : [],
    ),
    ...translateFunctionBody(context),
    ...[
      ...fn.results.map((result) => asDouble(result.type, context.read(result))),
      ...fn.bufferResults.map((buffer) =>
        asDouble("u32", buffer.grows ? movedAddress(context.addressOf(buffer)) : context.addressOf(buffer)),
      ),
    ].map((result, slot) => op("f64.store", inMargin(slot), result)),
  ];
  return ["func", `$${name}`, op("export", quoted(name)), ...context.locals, ...body];
}

/** Each thread has an instance of its own, and so its own globals. */
function taskFunction(context: FunctionContext, number: number): Node {
  const { fn, binary } = context;
  const [scratch, frame] = [context.freshName("scratch"), context.freshName("frame")];
  const parameters = [scratch, frame, ...fn.parameters.slice(0, 3).map((value) => context.nameOf(value))];
  const body = [
    op("global.set", "$scratch", get(scratch)),
    ...[...fn.bufferParameters, ...fn.parameters.slice(3)].map((held, slot) =>
      set(context.localOf(held), op(`${typeOfLocal(held)}.load`, `offset=${FRAME_SLOT * slot}`, get(frame))),
    ),
    ...translateFunctionBody(context),
  ];
  const signature = [op("export", quoted(`task${number}`)), ...parameters.map((name) => op("param", name, "i32"))];
  return ["func", functionName(binary, fn.name), ...signature, ...context.locals, ...body];
}

function calledFunction(context: FunctionContext): Node {
  const { fn, binary } = context;
  const signature = [
    ...[...fn.bufferParameters, ...fn.parameters].map((held) => op("param", context.nameOf(held), typeOfLocal(held))),
    op("result", ...[...fn.results, ...fn.bufferResults].map(typeOfLocal)),
  ];
  const { mark, free } = growthMarks(context);
  const body = [
    ...mark,
    ...translateFunctionBody(context),
    ...free,
    ...fn.results.map((result) => context.read(result)),
    ...fn.bufferResults.map((buffer) => context.addressOf(buffer)),
  ];
  return ["func", functionName(binary, fn.name), ...signature, ...context.locals, ...body];
}

function imported(
  from: string,
  name: string,
  parameters: readonly string[],
  results: readonly string[] = [],
  label = `$${name}`,
): Node {
  const signature = [op("param", ...parameters), ...results.map((type) => op("result", type))];
  return op("import", quoted(from), quoted(name), op("func", label, ...signature));
}

function fromDouble(type: string, value: Node): Node {
  if (type === "f64") return value;
  return type === "f32" ? op("f32.demote_f64", value) : op("i32.wrap_i64", op("i64.trunc_sat_f64_s", value));
}

function asDouble(type: IrType, value: Node): Node {
  if (type === "f64") return value;
  return op(type === "f32" ? "f64.promote_f32" : type === "u32" ? "f64.convert_i32_u" : "f64.convert_i32_s", value);
}

function placeTables(functions: readonly IrFunction[]): { tables: Map<IrBuffer, number>; bytes: number } {
  const tables = new Map<IrBuffer, number>();
  let bytes = 0;
  const place = (buffer: IrBuffer): void => {
    if (buffer.role !== "table" || tables.has(buffer)) return;
    tables.set(buffer, bytes);
    bytes += aligned(tableBytes(buffer));
  };
  for (const fn of functions) {
    walk(fn.body, (statement) => buffersOf(statement).forEach(place));
    fn.bufferResults.forEach(place);
  }
  return { tables, bytes };
}

function dataOf({ scalar, data = [] }: IrBuffer): string {
  const bytes = new Uint8Array(new ARRAY_CLASSES[scalar](data).buffer);
  return Array.from(bytes, (byte) => `\\${byte.toString(16).padStart(2, "0")}`).join("");
}

function tableBytes(table: IrBuffer): number {
  return (table.data?.length ?? 0) * BYTES[table.scalar];
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
}
