/**
 * Forward mode for many inputs, in code that does not grow with them: a run-time loop carries one slope at a time.
 *
 *     for (k of 0..N) slopes[k] = the slope of f when input i has the slope (i == k)
 */
import { literal, newValue, type Access, type IrBuffer, type IrFunction, type Operand } from "../ir/ir.ts";
import { forwardMode } from "./forward.ts";
import { compute, convert, newWriter } from "./writer.ts";

export function inputByInput(fn: IrFunction, inputCount: number, functions: Map<string, IrFunction>): IrFunction {
  const { span } = fn;
  const [start, end] = [literal("i32", 0), literal("i32", inputCount)];
  const stride = fn.results.length;
  const buffer: IrBuffer = { name: "slopes", scalar: "f64", role: "scratch" };
  const at = (input: Operand, result: number): Access => {
    return { buffer, indices: [input], extents: [end], stride, field: literal("i32", result) };
  };

  const index = newValue("i32", "input");
  const inside = newWriter(span);
  const seeds = fn.parameters.slice(0, inputCount).map(({ type }, i) => {
    return { input: 0, slope: convert(inside, compute(inside, "equal", [index, literal("i32", i)]), type) };
  });
  const pass = forwardMode(fn, seeds, functions, Infinity)!;
  for (const statement of pass.body) inside.statements.push(statement);
  pass.results.forEach((slope, i) => {
    inside.statements.push({ kind: "store", access: at(index, i), value: convert(inside, slope, "f64"), span });
  });

  const outside = newWriter(span);
  outside.statements.push(
    { kind: "allocate", buffer, extents: [end], stride, span },
    { kind: "for", label: { name: "inputs" }, index, start, end, step: 1, body: inside.statements, hints: {}, span },
  );
  const results = seeds.flatMap((_, input) =>
    pass.results.map(({ type }, i) => {
      const result = newValue("f64");
      outside.statements.push({ kind: "load", result, access: at(literal("i32", input), i), span });
      return convert(outside, result, type);
    }),
  );
  return { ...fn, body: outside.statements, results };
}
