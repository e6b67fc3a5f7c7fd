/** What the writers of one binary share, and what those of one function in it share. */
import type { IrBuffer, Label, Operand, Statement, Value, Variable } from "../../ir/ir.ts";
import type { PlannedFunction, SimdKernel } from "../../optimize/vectorize/vectorize.ts";
import { constant, get, wasmType, type WasmType, type Writer } from "./writer.ts";

export interface Binary {
  readonly kernel: SimdKernel;
  /** The functions that it takes from the host, each with its number of `f64` operands. */
  readonly mathImports: Map<string, number>;
  /** The text of each error, by the number that `$fail` is given. */
  readonly messages: string[];
  /** Where each table is, in bytes from `$scratch`. */
  readonly tables: ReadonlyMap<IrBuffer, number>;
  /** The functions that run part of a shared loop. */
  readonly tasks: string[][];
  /** The size of the frame through which they get their values. */
  frameBytes: number;
}

/** What a local can stand for. An `allocate` stands for the room that was set aside for it. */
export type Held = Value | Variable | IrBuffer | Statement;

export interface Target extends PlannedFunction {
  readonly binary: Binary;
  readonly code: Writer;
  readonly locals: Map<Held, string>;
  readonly labels: Map<Label, string>;
  /** Gives a local to something that is read here but defined elsewhere. */
  readonly adopt: (held: Held, type: WasmType, hint?: string) => string;
  /** In a task, the number of the thread that runs it. */
  readonly thread?: string;
}

/** The local that a statement gives its result to. A body that is written twice uses the same one both times. */
export function define(target: Target, held: Held, type: WasmType, hint?: string): string {
  let local = target.locals.get(held);
  if (local === undefined) target.locals.set(held, (local = target.code.local(type, hint)));
  return local;
}

export function assign(target: Target, held: Value | Variable, expression: string): void {
  target.code.set(define(target, held, wasmType(held.type), held.name), expression);
}

export function read(target: Target, held: Held, type: WasmType, hint?: string): string {
  return get(target.locals.get(held) ?? target.adopt(held, type, hint));
}

export function scalarOf(target: Target, operand: Operand | Variable): string {
  if ("value" in operand) return constant(operand.type, operand.value);
  return read(target, operand, wasmType(operand.type), operand.name);
}

export function pointerTo(target: Target, buffer: IrBuffer): string {
  const table = target.binary.tables.get(buffer);
  if (table === undefined) return read(target, buffer, "i32", buffer.name);
  return `(i32.add (local.get $scratch) (i32.const ${table}))`;
}

export function openLabel(target: Target, label: Label): string {
  const name = target.code.name(label.name);
  target.labels.set(label, name);
  return name;
}

export function functionName(binary: Binary, name: string): string {
  const place = binary.kernel.functions.findIndex(({ facts }) => facts.fn.name === name);
  return `$${name.replace(/[^\w.]+/g, "_")}#${place}`;
}
