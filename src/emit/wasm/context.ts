/** What the translation of one binary shares, and what that of one function in it does. */
import type { Evidence, IrBuffer, IrFunction, Label, Operand, Value, Variable } from "../../ir/ir.ts";
import { constant, get, op, wasmType, type Node } from "./tree.ts";

export interface Binary {
  readonly functions: readonly IrFunction[];
  /** The functions that it takes from the host, each with its number of `f64` operands. */
  readonly mathImports: Map<string, number>;
  /** The errors that it can throw, each once. */
  readonly failures: Map<string, Failure>;
  /** Where each table is, in bytes from `$scratch`. */
  readonly tables: ReadonlyMap<IrBuffer, number>;
  /** Where the parameters of a task are passed, likewise. */
  readonly frame: number;
  /** Whether it may use the fused multiply-add of relaxed SIMD, and whether it has had a use for that. */
  readonly fuses: boolean;
  couldFuse: boolean;
}

export interface Failure {
  /** What `$fail` is given. They count up from 0. */
  readonly number: number;
  readonly text: string;
  readonly evidence?: Evidence;
}

/** A buffer's local holds its address. */
export type Held = Value | Variable | IrBuffer;

export class FunctionContext {
  readonly binary: Binary;
  readonly fn: IrFunction;
  /** The declarations of its locals. */
  readonly locals: Node[] = [];
  /** Values that are written where they are used, and so have no local. */
  readonly inlined = new Map<Value, Node>();
  private readonly names = new Map<Held | Label, string>();
  private readonly rooms = new Map<IrBuffer, Variable>();
  private readonly counts = new Map<string, number>();

  constructor(binary: Binary, fn: IrFunction) {
    this.binary = binary;
    this.fn = fn;
  }

  /** A name that nothing else in the function has. */
  freshName(hint = ""): string {
    const stem = identifier(hint) || "t";
    const count = this.counts.get(stem) ?? 0;
    this.counts.set(stem, count + 1);
    return count === 0 ? `$${stem}` : `$${stem}#${count}`;
  }

  /** The name of a label, or of a parameter, which needs no declaration. */
  nameOf(thing: Held | Label): string {
    if (!this.names.has(thing)) this.names.set(thing, this.freshName(thing.name));
    return this.names.get(thing)!;
  }

  /** The buffer of an absent optional is never allocated, and so reads as address 0. */
  localOf(held: Held): string {
    if (!this.names.has(held)) this.locals.push(op("local", this.nameOf(held), typeOfLocal(held)));
    return this.nameOf(held);
  }

  /** The local that holds the last room which this call has taken for a buffer that grows, or 0. */
  roomOf(buffer: IrBuffer): string {
    if (!this.rooms.has(buffer)) this.rooms.set(buffer, { type: "i32", name: `${buffer.name}.room` });
    return this.localOf(this.rooms.get(buffer)!);
  }

  read(operand: Operand): Node {
    if (operand.kind === "literal") return constant(operand, operand.value);
    return this.inlined.get(operand) ?? get(this.localOf(operand));
  }

  addressOf(buffer: IrBuffer): Node {
    const table = this.binary.tables.get(buffer);
    return table === undefined ? get(this.localOf(buffer)) : inScratch(table);
  }
}

export function typeOfLocal(held: Held | Operand): string {
  return "type" in held ? wasmType(held) : "i32";
}

export function inScratch(bytes: number): Node {
  return op("i32.add", op("global.get", "$scratch"), op("i32.const", bytes));
}

export function functionName({ functions }: Binary, name: string): string {
  return `$${identifier(name)}#${functions.findIndex((fn) => fn.name === name)}`;
}

/** A user's name may be any text. */
function identifier(name: string): string {
  return name.replace(/[^\w.]+/g, "_");
}
