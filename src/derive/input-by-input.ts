/**
 * Forward mode for many inputs, in code that does not grow with them: a run-time loop carries one slope at a time.
 *
 *     for (k of 0..N) slopes[k] = the slope of f when input i has the slope (i == k)
 */
import { Builder } from "../ir/builder.ts";
import { literal, newValue, type Access, type IrBuffer, type IrFunction, type Operand } from "../ir/ir.ts";
import { forwardMode, type Callees } from "./forward.ts";

export function inputByInput(fn: IrFunction, inputCount: number, callees: Callees): IrFunction {
  const { span } = fn;
  const [start, end] = [literal("i32", 0), literal("i32", inputCount)];
  const stride = fn.results.length;
  const buffer: IrBuffer = { name: "slopes", scalar: "f64", role: "scratch" };
  const at = (input: Operand, result: number): Access => {
    return { buffer, indices: [input], extents: [end], stride, field: literal("i32", result) };
  };

  const index = newValue("i32", "input");
  const inside = new Builder({ span });
  const seeds = fn.parameters.slice(0, inputCount).map(({ type }, i) => {
    return { input: 0, slope: inside.convert(type, inside.compute("equal", index, literal("i32", i))) };
  });
  const pass = forwardMode(fn, seeds, callees, Infinity)!;
  inside.appendAll(pass.body);
  pass.results.forEach((slope, i) => inside.store(at(index, i), inside.convert("f64", slope)));

  const outside = new Builder({ span });
  outside.emit({ kind: "allocate", buffer, extents: [end], stride });
  outside.emit({
    kind: "for",
    label: { name: "inputs" },
    index,
    start,
    end,
    step: 1,
    body: inside.statements,
    hints: {},
  });
  const results = seeds.flatMap((_, input) =>
    pass.results.map(({ type }, i) => outside.convert(type, outside.load(at(literal("i32", input), i), "f64"))),
  );
  return { ...fn, body: outside.statements, results };
}
