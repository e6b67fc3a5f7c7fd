/**
 * The lines that open a `@simd` export, and choose between its WebAssembly and its TypeScript body.
 *
 *     const gain = count * 9.5 - 1350;
 *     if (gain > 0) {
 *       const { arrays, scalars } = blendWasm;
 *       arrays[0] = out; arrays[1] = a; scalars[0] = count; blendWasm.gain = gain;
 *       const results = runKernel(blendWasm);
 *       if (results) return;
 *     }
 */
import { KERNEL_ARRAY_COST, KERNEL_CALL_COST, WORK_FOR_THREADS } from "../../../templates/runtime/simd.ts";
import type { Value } from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { add, type Estimate } from "../../optimize/vectorize/estimate.ts";
import type { SimdKernel } from "../../optimize/vectorize/vectorize.ts";
import { block, filledRows, guarded, listed, quote, type Code } from "../code.ts";
import type { TextFrame as Frame } from "../bridge.ts";
import { PURE } from "../module.ts";
import { arrayClass } from "../scalars.ts";
import { assemble } from "./assemble.ts";
import { kernelText } from "./text.ts";

export function writeDispatch(frame: Frame, kernel: SimdKernel): Code {
  const { module, scope, fn } = frame;
  const overhead = KERNEL_CALL_COST + KERNEL_ARRAY_COST * fn.bufferParameters.length + 10 * fn.parameters.length;
  const [gain, results] = [scope.name("gain"), scope.name("results")];
  const work = kernel.shared.size > 0 ? scope.name("work") : undefined;
  const name = declareKernel(frame, kernel);
  const finish = frame.finish(
    fn.results.map(({ type }, place) => (type === "bool" ? `${results}[${place}] !== 0` : `${results}[${place}]!`)),
    fn.bufferResults.map(
      ({ scalar }, place) => `new ${arrayClass(scalar)}(${results}.buffer, ${results}[${fn.results.length + place}])`,
    ),
  );
  return [
    work ? `const ${work} = ${formula(frame, kernel.work)};` : [],
    `const ${gain} = ${formula(frame, add(kernel.gain, -overhead))};`,
    block(`if (${gain} > 0${work ? ` || ${work} > ${WORK_FOR_THREADS}` : ""})`, [
      passArguments(frame, name, { gain, work }),
      `const ${results} = ${module.use("runKernel")}(${name});`,
      guarded(`if (${results})`, finish),
    ]),
  ];
}

function passArguments(frame: Frame, name: string, estimates: { gain: string; work: string | undefined }): Code {
  const lists = Object.entries({
    arrays: frame.fn.bufferParameters.map((buffer) => frame.buffer(buffer)),
    scalars: frame.fn.parameters.map((parameter) => numberOf(frame, parameter)),
  })
    .filter(([, values]) => values.length > 0)
    .map(([field, values]) => ({ field, local: frame.scope.name(field), values }));
  const pattern = lists.map(({ field, local }) => (field === local ? field : `${field}: ${local}`));
  return [
    lists.length > 0 ? `const { ${pattern.join(", ")} } = ${name};` : [],
    lists.map(({ local, values }) => filledRows(values.map((value, i) => `${local}[${i}] = ${value};`))),
    Object.entries(estimates).map(([field, value]) => (value ? `${name}.${field} = ${value};` : [])),
  ];
}

function declareKernel({ module, exported, fn }: Frame, kernel: SimdKernel): string {
  const name = module.name(`${exported.source.name}Wasm`);
  const { text, messages } = kernelText(kernel);
  const { base64, memoryFlag } = assemble(text);
  const written = fn.bufferParameters.map(({ role }) => String(role === "mutable"));
  const fields = [
    `code: "${base64}",`,
    `memoryFlag: ${memoryFlag},`,
    listed(
      "classes: [",
      fn.bufferParameters.map(({ scalar }) => arrayClass(scalar)),
      "],",
    ),
    listed("written: [", written, "],"),
    kernel.scratch.mayFailLate ? "needsCopies: true," : [],
    listed("messages: [", messages.map(quote), "],"),
    `arrays: [], scalars: ${PURE} new Float64Array(${fn.parameters.length}), gain: 0, work: 0,`,
  ];
  module.add({ kind: "constant", name, type: module.use("SimdKernel"), value: ["{", { indented: fields }, "}"] });
  return name;
}

function numberOf(frame: Frame, parameter: Value): string {
  return parameter.type === "bool" ? `+${frame.value(parameter)}` : frame.value(parameter);
}

const SUMS = ["add", "subtract"];
const PRODUCTS = ["multiply", "divide"];

function formula(frame: Frame, estimate: Estimate): string {
  if (typeof estimate === "number")
    return String(Math.abs(estimate) >= 100 ? Math.round(estimate) : Number(estimate.toPrecision(3)));
  if (estimate.kind === "value") return numberOf(frame, estimate);
  const { operation, operands } = estimate;
  const [a, b, c] = operands.map((operand) => formula(frame, operand));
  if (operation === "select") return `(${a.replace(/^\+/, "")} ? ${b} : ${c})`;
  if (operation === "min" || operation === "max") return `Math.${operation}(${a}, ${b})`;
  const { operator, gives } = primitives[operation];
  if (gives === "bool") return `+(${a} ${operator} ${b})`;
  if (operation === "add") return b.startsWith("-") ? `${a} - ${b.slice(1)}` : `${a} + ${b}`;
  const grouped = (text: string, operand: Estimate, loose: readonly string[]): string =>
    typeof operand !== "number" && operand.kind === "operation" && loose.includes(operand.operation)
      ? `(${text})`
      : text;
  if (operation === "subtract") return `${a} - ${grouped(b, operands[1], SUMS)}`;
  return `${grouped(a, operands[0], SUMS)} ${operator} ${grouped(b, operands[1], operation === "divide" ? [...SUMS, ...PRODUCTS] : SUMS)}`;
}
