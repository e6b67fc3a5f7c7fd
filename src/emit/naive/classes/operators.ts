/**
 * Operators on whole values. Each is a method that makes a new object or buffer.
 *
 *     (a + b) * 2   →   a.add(b).mulScalar(2)
 */
import type { Operation } from "../../../typed/operations.ts";
import type { Instance } from "../../../typed/tree.ts";
import { widened, type BufferType, type Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { ClassType, NaiveModule, Typed, Where } from "../module.ts";
import { scalarOperation } from "../scalars.ts";
import { buildByElements, elementOf, extentsOf, newBuffer, requireSize, type Buffer } from "./buffers.ts";
import { capitalized, THIS } from "./classes.ts";
import { invoke, invokeStatic, type Method, type MethodBody } from "./methods.ts";
import { buildByParts, partOf } from "./values.ts";

const SHORT_NAMES: Readonly<Record<string, string>> = {
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  negate: "neg",
  "operator+": "add",
  "operator-": "sub",
  "operator*": "mul",
  "operator/": "div",
};

/** What an operation is called in TypeScript, which has no `operator+`. */
export function hintFor(operation: Operation | Instance): string {
  const name = typeof operation === "string" ? operation : operation.name;
  return Object.hasOwn(SHORT_NAMES, name) ? SHORT_NAMES[name] : name;
}

/** `type` is that of the result. */
export function applyOperator(
  module: NaiveModule,
  operation: Operation | Instance,
  type: Type,
  operands: readonly Typed[],
  where: Where,
): js.Expression {
  const values = operands.map((operand) => operand.value);
  if (type.kind !== "array" && type.kind !== "struct" && type.kind !== "buffer") {
    if (typeof operation !== "string") return callFunction(module, operation, values, where);
    const last = operands[operands.length - 1].type;
    return scalarOperation(module, operation, last.kind === "scalar" ? widened(last.name) : "f64", values, where);
  }
  const isRepeated = (operand: Typed): boolean =>
    type.kind === "buffer" ? operand.type.kind !== "buffer" : operand.type.kind === "scalar";
  const isStatic = isRepeated(operands[0]);
  const passed = isStatic ? operands : operands.slice(1);
  const suffix = !operands.some(isRepeated) ? "" : type.kind === "buffer" ? "Each" : "Scalar";
  const method: Method = {
    hint: isStatic ? suffix.toLowerCase() + capitalized(hintFor(operation)) : hintFor(operation) + suffix,
    variant: typeof operation === "string" ? operation : `${module.functionFor(operation).name.name}()`,
    parameters: passed.map((operand, k) => [passed.length === 1 ? "other" : ("abcd"[k] ?? "e"), operand.type]),
    result: type,
    write(names, body) {
      const own = (isStatic ? names : [THIS, ...names]).map((value, k) => ({ value, type: operands[k].type }));
      if (type.kind === "buffer") return onElements(module, operation, type, own, body);
      return buildByParts(module, body.scope, type, (step, part) => {
        const parts = own.map((operand) => (isRepeated(operand) ? operand : partOf(module, operand, step)));
        return applyOperator(module, operation, part, parts, body.where);
      });
    },
  };
  if (isStatic) return invokeStatic(module, type, method, values, where);
  return invoke(module, operands[0] as Typed<ClassType>, method, values.slice(1), where);
}

export function callFunction(
  module: NaiveModule,
  target: Instance,
  operands: readonly js.Expression[],
  where: Where,
): js.Call {
  const { name, takesWhere } = module.functionFor(target);
  return js.call(name, takesWhere ? [...operands, where()] : operands);
}

function onElements(
  module: NaiveModule,
  operation: Operation | Instance,
  type: BufferType,
  operands: readonly Typed[],
  { scope, where }: MethodBody,
): js.Code {
  const isBuffer = (operand: Typed): operand is Buffer => operand.type.kind === "buffer";
  const [first, ...others] = operands.filter(isBuffer);
  const blank = { value: newBuffer(module, type, extentsOf(first), where), type };
  return [
    others.map((other) => requireSize(module, first, other, where)),
    buildByElements(module, scope, blank, false, (i) => {
      const elements = operands.map((operand) => (isBuffer(operand) ? elementOf(module, operand, i) : operand));
      return applyOperator(module, operation, type.element, elements, where);
    }),
  ];
}
