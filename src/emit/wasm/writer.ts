/** Writes the text of one WebAssembly function. An expression is a string in folded form, `(i32.add a b)`. */
import type { IrType } from "../../ir/ir.ts";
import { liftInvariants } from "./invariants.ts";

export type WasmType = "i32" | "f32" | "f64" | "v128";

export interface Writer {
  /** A name that nothing else in the function has. */
  name(hint?: string): string;
  /** The name of a new local. */
  local(type: WasmType, hint?: string): string;
  /** Evaluates an expression now, and gives one that reads its value. */
  hold(type: WasmType, expression: string, hint?: string): string;
  set(local: string, expression: string): void;
  line(text: string): void;
  /** `(head …)` around whatever `fill` writes. */
  nest(head: string, fill: () => void): void;
  /** Like `nest`, and lifts out what no iteration changes. */
  loop(label: string, fill: () => void): void;
  when(condition: string, then: () => void, otherwise?: () => void): void;
  /** The whole function. `opening` runs before all else. */
  finish(signature: string, opening?: readonly string[]): string[];
}

export function createWriter(): Writer {
  const counts = new Map<string, number>();
  const locals: string[] = [];
  const lines: string[] = [];
  const held = new Set<string>();
  let indent = "  ";

  const writer: Writer = {
    name(hint = "t") {
      const stem = hint.replace(/[^\w.]+/g, "_") || "t";
      const count = counts.get(stem) ?? 0;
      counts.set(stem, count + 1);
      return count === 0 ? `$${stem}` : `$${stem}#${count}`;
    },
    local(type, hint) {
      const name = writer.name(hint);
      locals.push(`(local ${name} ${type})`);
      return name;
    },
    hold(type, expression, hint) {
      const local = writer.local(type, hint);
      held.add(local);
      writer.set(local, expression);
      return get(local);
    },
    set: (local, expression) => writer.line(op("local.set", local, expression)),
    line: (text) => void lines.push(indent + text),
    nest(head, fill) {
      writer.line(`(${head}`);
      indent += "  ";
      fill();
      indent = indent.slice(2);
      lines[lines.length - 1] += ")";
    },
    loop(label, fill) {
      const start = lines.length;
      writer.nest(`loop ${label}`, fill);
      const hold = (type: "i32" | "v128", expression: string): string => writer.hold(type, expression, "steady");
      for (const line of liftInvariants(lines.splice(start), { hold, held, line: writer.line })) lines.push(line);
    },
    when(condition, then, otherwise) {
      writer.nest(`if ${condition}`, () => {
        writer.nest("then", then);
        if (otherwise) writer.nest("else", otherwise);
      });
    },
    finish(signature, opening = []) {
      const rows = Array.from({ length: Math.ceil(locals.length / 4) }, (_, row) =>
        locals.slice(4 * row, 4 * row + 4).join(" "),
      );
      return [`(func ${signature}`, ...[...rows, ...opening].map((text) => `  ${text}`), ...lines, ")"];
    },
  };
  return writer;
}

export function op(instruction: string, ...operands: readonly (string | number)[]): string {
  return `(${[instruction, ...operands].join(" ")})`;
}

export function get(local: string): string {
  return `(local.get ${local})`;
}

export function int(value: number): string {
  return `(i32.const ${value | 0})`;
}

export function plus(expression: string, amount: number): string {
  return amount === 0 ? expression : op("i32.add", expression, int(amount));
}

export function scaled(expression: string, factor: number): string {
  return factor === 1 ? expression : op("i32.mul", expression, int(factor));
}

export function wasmType(type: IrType): "i32" | "f32" | "f64" {
  return type === "f32" || type === "f64" ? type : "i32";
}

export function constant(type: IrType, value: number): string {
  return op(`${wasmType(type)}.const`, numeral(type, value));
}

/** The shortest text that gives exactly this number. */
export function numeral(type: IrType, value: number): string {
  if (wasmType(type) === "i32") return String(value | 0);
  const rounded = type === "f32" ? Math.fround(value) : value;
  if (Number.isNaN(rounded)) return "nan";
  if (!Number.isFinite(rounded)) return rounded > 0 ? "inf" : "-inf";
  return Object.is(rounded, -0) ? "-0.0" : String(rounded);
}
