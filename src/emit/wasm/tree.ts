/** WebAssembly as the tree that watr takes: `(i32.add a b)` is `["i32.add", a, b]`. */
import type { Span } from "../../../grammar/source.ts";
import type { Typed } from "../../ir/ir.ts";
import { webassembly } from "../../target/webassembly.ts";

/** One without a `span` comes from the same source as the node around it. */
export type Node = (string | Node)[] & { span?: Span };

export function op(instruction: string, ...parts: readonly (string | number | Node)[]): Node {
  return [instruction, ...parts.map((part) => (typeof part === "number" ? String(part) : part))];
}

export function get(local: string): Node {
  return ["local.get", local];
}

export function set(local: string, value: Node): Node {
  return ["local.set", local, value];
}

export function int(value: number): Node {
  return op("i32.const", value | 0);
}

export function when(condition: Node, then: readonly Node[], otherwise: readonly Node[] = []): Node {
  return ["if", condition, ["then", ...then], ...(otherwise.length > 0 ? [["else", ...otherwise]] : [])];
}

export function quoted(name: string): string {
  return `"${name}"`;
}

export function wasmType({ type, lanes }: Typed): "i32" | "f32" | "f64" | "v128" {
  if (lanes) return "v128";
  return type === "f32" || type === "f64" ? type : "i32";
}

/** What an instruction on this type starts with. A mask is integers that are all ones or all zeros. */
export function shapeOf(typed: Typed): string {
  if (!typed.lanes) return wasmType(typed);
  return typed.type === "f32" || typed.type === "f64" ? `${typed.type}x${typed.lanes}` : integerShapeOf(typed);
}

export function integerShapeOf(typed: Typed): string {
  return typed.lanes ? `i${8 * bytesInLane(typed)}x${typed.lanes}` : "i32";
}

/** Every vector that reaches the back end fills one register. */
export function bytesInLane({ lanes = 1 }: Typed): number {
  return webassembly.vectorBytes / lanes;
}

/** The values repeat until they fill a vector. */
export function constant(typed: Typed, ...values: readonly number[]): Node {
  if (!typed.lanes) return op(`${wasmType(typed)}.const`, numeral(typed, values[0]));
  const lanes = Array.from({ length: typed.lanes }, (_, lane) => values[lane % values.length]);
  return op(
    "v128.const",
    shapeOf(typed),
    ...lanes.map((value) => numeral(typed, typed.type === "bool" ? -value : value)),
  );
}

/** The shortest text that gives exactly this number. */
function numeral({ type }: Typed, value: number): string {
  if (type !== "f32" && type !== "f64") return String(value | 0);
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  return Object.is(value, -0) ? "-0.0" : String(value);
}
