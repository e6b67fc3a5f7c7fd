/**
 * The lines that open a `@simd` export, and choose between its WebAssembly and its TypeScript body.
 *
 *     const gain = count * 9.5 - 1350;
 *     if (gain > 0) {
 *       const arrays = blendWasm.arrays, scalars = blendWasm.scalars;
 *       arrays[0] = out; arrays[1] = a; scalars[0] = count; blendWasm.gain = gain;
 *       const results = runKernel(blendWasm);
 *       if (results) return;
 *     }
 */
import { KERNEL_ARRAY_COST, KERNEL_CALL_COST, WORK_FOR_THREADS } from "../../../templates/runtime/simd.ts";
import type { IrBuffer, Value } from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { add, type Estimate, type SimdKernel } from "../../ir/kernel.ts";
import type { Frame } from "../frame.ts";
import { arrayClass } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { assemble } from "./assemble.ts";
import { translateKernel } from "./binary.ts";

export function writeDispatch(frame: Frame, kernel: SimdKernel): js.Code {
  const { module, scope, fn } = frame;
  const overhead = KERNEL_CALL_COST + KERNEL_ARRAY_COST * fn.bufferParameters.length + 10 * fn.parameters.length;
  const [gain, results] = [scope.declare("gain"), scope.declare("results")];
  const work = kernel.functions.some(({ isTask }) => isTask) ? scope.declare("work") : undefined;
  const name = declareKernel(frame, kernel);
  const slotOf = (buffer: IrBuffer): number => fn.results.length + fn.bufferResults.indexOf(buffer);
  const moves = fn.bufferResults
    .filter(({ grows }) => grows)
    .map((buffer) => {
      const array = frame.buffer(buffer);
      return js.set(
        array,
        js.call(module.helper("grownArray"), [array, arrayClass(buffer.scalar), results, slotOf(buffer)]),
      );
    });
  const finish = frame.finish(
    fn.results.map(({ type }, place) =>
      type === "bool" ? js.binary(js.index(results, place), "!==", 0) : js.element(results, place),
    ),
    fn.bufferResults.map((buffer) =>
      buffer.grows
        ? frame.buffer(buffer)
        : js.construct(arrayClass(buffer.scalar), [js.member(results, "buffer"), js.index(results, slotOf(buffer))]),
    ),
  );
  const pays = js.binary(gain, ">", 0);
  return [
    work ? js.constant(work, formula(frame, kernel.work)) : [],
    js.constant(gain, formula(frame, add(kernel.gain, -overhead))),
    js.when(work ? js.binary(pays, "||", js.binary(work, ">", WORK_FOR_THREADS)) : pays, [
      passArguments(frame, name),
      js.set(js.member(name, "gain"), gain),
      work ? js.set(js.member(name, "work"), work) : [],
      js.constant(results, js.call(module.helper("runKernel"), [name])),
      js.when(results, [moves, finish]),
    ]),
  ];
}

function passArguments(frame: Frame, kernel: js.Identifier): js.Code {
  const lists = Object.entries<readonly js.Expression[]>({
    arrays: frame.fn.bufferParameters.map((buffer) => frame.buffer(buffer)),
    scalars: frame.fn.parameters.map((parameter) => numberOf(frame, parameter)),
  })
    .filter(([, values]) => values.length > 0)
    .map(([key, values]) => ({ name: frame.scope.declare(key), value: js.member(kernel, key), values }));
  return [
    lists.length > 0 ? js.variables("const", lists) : [],
    lists.map(({ name, values }) => js.row(values.map((value, i) => js.set(js.index(name, i), value)))),
  ];
}

function declareKernel({ module, exported, fn }: Frame, kernel: SimdKernel): js.Identifier {
  const name = module.declare(`${exported.source.name}Wasm`);
  const { tree, messages } = translateKernel(kernel.functions);
  const { base64, memoryFlag } = assemble(tree);
  const value = js.object([
    ["code", js.literal(base64)],
    ["memoryFlag", memoryFlag],
    ["classes", js.array(fn.bufferParameters.map(({ scalar }) => arrayClass(scalar)))],
    ["written", js.array(fn.bufferParameters.map(({ role }) => js.literal(role === "mutable")))],
    ...(kernel.needsCopies ? [["needsCopies", js.literal(true)] as const] : []),
    ["messages", js.array(messages.map(js.literal))],
    ["arrays", js.array([])],
    ["scalars", js.pure(js.construct(arrayClass("f64"), [fn.parameters.length]))],
    ["gain", 0],
    ["work", 0],
  ]);
  module.add({ kind: "constant", name, type: js.namedType(module.helper("SimdKernel")), value });
  return name;
}

function numberOf(frame: Frame, parameter: Value): js.Expression {
  return parameter.type === "bool" ? js.unary("+", frame.value(parameter)) : frame.value(parameter);
}

/** An estimate as arithmetic on the arguments. Three digits are all that it is good for. */
function formula(frame: Frame, estimate: Estimate): js.Expression {
  if (typeof estimate === "number") {
    return js.literal(Math.abs(estimate) >= 100 ? Math.round(estimate) : Number(estimate.toPrecision(3)));
  }
  if (estimate.kind === "value") return numberOf(frame, estimate);
  const { operation, operands } = estimate;
  const [a, b, c] = operands.map((operand) => formula(frame, operand));
  if (operation === "select") return js.conditional(a.kind === "unary" && a.operator === "+" ? a.operand : a, b, c);
  if (operation === "min" || operation === "max") return js.math(operation, a, b);
  const addend = js.numberIn(b) ?? 0;
  if (operation === "add" && addend < 0) return js.binary(a, "-", -addend);
  const { operator, gives } = primitives[operation];
  const value = js.binary(a, operator as js.BinaryOperator, b);
  return gives === "bool" ? js.unary("+", value) : value;
}
