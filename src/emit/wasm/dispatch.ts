/**
 * The line that opens a `@simd` export, and chooses between its WebAssembly and its TypeScript body.
 *
 *     if (blendInWasm(out, a, count)) return;
 *
 * That function stands below the exports. It estimates what the call would gain, and runs the kernel if it is worth it.
 */
import { KERNEL_ARRAY_COST, KERNEL_CALL_COST, WORK_FOR_THREADS } from "../../../templates/runtime/simd.ts";
import type { IrBuffer, Value } from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { add, type Estimate } from "../../ir/estimate.ts";
import type { SimdKernel, SimdProgram } from "../../ir/kernel.ts";
import type { Frame } from "../frame.ts";
import { arrayClass, arrayType, scalarType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { uses } from "../tree/walk.ts";
import { embedKernel } from "./embed.ts";

export function writeDispatch(frame: Frame, program: SimdProgram, kernel: SimdKernel): js.Code {
  const { module, scope, fn } = frame;
  const results = scope.declare("results");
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
  const operands = [
    ...fn.bufferParameters.map((buffer) => frame.buffer(buffer)),
    ...fn.parameters.map((parameter) => numberOf(frame, parameter)),
  ];
  const attempt = js.call(declareAttempt(frame, program, kernel), operands);
  const finishing = [moves, finish];
  return uses(finishing, results)
    ? [js.constant(results, attempt), js.when(results, finishing)]
    : js.when(attempt, finishing);
}

function declareAttempt(frame: Frame, program: SimdProgram, kernel: SimdKernel): js.Identifier {
  const { module, exported, fn } = frame;
  const [name, state] = [module.declare(`${exported.source.name}InWasm`), declareKernel(frame, program, kernel)];
  const scope = module.scope();
  const arrays = fn.bufferParameters.map((buffer) => ({
    name: scope.declare(buffer.name),
    type: arrayType(buffer.scalar),
  }));
  const scalars = fn.parameters.map((parameter) => ({
    name: scope.declare(parameter.name ?? "value"),
    type: scalarType("f64"),
  }));
  const positions = new Map(fn.parameters.map((parameter, i) => [parameter, i]));
  const nameOf = (parameter: Value): js.Expression => scalars[positions.get(parameter)!].name;
  const fill = (key: string, parameters: readonly js.Parameter[]): js.Code =>
    parameters.length > 0
      ? js.row(parameters.map((parameter, i) => js.set(js.index(js.member(state, key), i), parameter.name)))
      : [];

  const overhead = KERNEL_CALL_COST + KERNEL_ARRAY_COST * arrays.length + 10 * scalars.length;
  const gain = scope.declare(scope.isFree("gain") ? "gain" : "timeSaved");
  const work = kernel.functions.some(({ isTask }) => isTask) ? scope.declare("work") : undefined;
  const loses = js.binary(gain, "<=", 0);
  module.add({
    kind: "function",
    name,
    span: exported.source.span,
    doc: `Runs \`${exported.source.name}\` in WebAssembly, if that saves more time than the call costs.`,
    parameters: [...arrays, ...scalars],
    returnType: js.unionType(js.namedType("Float64Array"), js.namedType("undefined")),
    body: js.statements([
      work ? js.constant(work, formula(nameOf, kernel.work)) : [],
      js.constant(gain, formula(nameOf, add(kernel.gain, -overhead))),
      js.when(
        work ? js.binary(loses, "&&", js.binary(work, "<=", WORK_FOR_THREADS)) : loses,
        js.returns(js.call(module.helper("needNoLoan"), [])),
      ),
      fill("arrays", arrays),
      fill("scalars", scalars),
      js.set(js.member(state, "gain"), gain),
      work ? js.set(js.member(state, "work"), work) : [],
      js.returns(
        module.settings.checks === "all"
          ? js.call(module.helper("runKernelOrWarn"), [state, js.literal(exported.source.name)])
          : js.call(module.helper("runKernel"), [state]),
      ),
    ]),
  });
  return name;
}

function declareKernel({ module, exported, fn }: Frame, program: SimdProgram, kernel: SimdKernel): js.Identifier {
  const name = module.declare(`${exported.source.name}Wasm`);
  const value = js.object([
    ...embedKernel(module, program, kernel),
    ["classes", js.array(fn.bufferParameters.map(({ scalar }) => arrayClass(scalar)))],
    ["written", js.array(fn.bufferParameters.map(({ role }) => js.literal(role === "mutable")))],
    ...(kernel.needsCopies ? [["needsCopies", js.literal(true)] as const] : []),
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
function formula(nameOf: (parameter: Value) => js.Expression, estimate: Estimate): js.Expression {
  if (typeof estimate === "number") {
    return js.literal(Math.abs(estimate) >= 100 ? Math.round(estimate) : Number(estimate.toPrecision(3)));
  }
  if (estimate.kind === "value") return nameOf(estimate);
  const { operation, operands } = estimate;
  const [a, b, c] = operands.map((operand) => formula(nameOf, operand));
  if (operation === "select") return js.conditional(a.kind === "unary" && a.operator === "+" ? a.operand : a, b, c);
  if (operation === "min" || operation === "max") return js.math(operation, a, b);
  const addend = js.numberIn(b) ?? 0;
  if (operation === "subtract" && js.isLiteral(a, 0)) return js.unary("-", b);
  if (operation === "subtract" && b.kind === "unary" && b.operator === "-") return js.binary(a, "+", b.operand);
  if (operation === "add" && addend < 0) return js.binary(a, "-", -addend);
  const { operator, gives } = primitives[operation];
  const value = js.binary(a, operator as js.BinaryOperator, b);
  return gives === "bool" ? js.unary("+", value) : value;
}
