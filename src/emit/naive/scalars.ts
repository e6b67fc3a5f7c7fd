/** Operations on single numbers. Written apart from the optimizing back end, so that each checks the other. */
import { INTEGER_RANGES, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { isFloat, isNarrow, widened, type ScalarType, type ValueScalar } from "../../typed/types.ts";
import { binary, call, cast, number, prefix, type Term } from "./terms.ts";
import type { NaiveModule, Where } from "./context.ts";

/** Their result is always one of the values that their operands' type holds. */
const CLOSED = new Set<PrimitiveName>(["sign", "floor", "ceil", "trunc", "round", "min", "max", "select"]);

export function scalarOperation(
  module: NaiveModule,
  operation: PrimitiveName,
  type: ValueScalar,
  operands: readonly Term[],
  where: Where,
): Term {
  if (type === "bool" && operation !== "select") return logic(operation, operands);
  const raw = unfitted(module, operation, type, operands, where);
  if (CLOSED.has(operation) || primitives[operation].gives === "bool") return raw;
  if (type === "u32") return operation === "shiftRightLogical" ? raw : binary(raw, ">>>", number(0));
  if (type === "i32") return givesInt32(operation) ? raw : binary(raw, "|", number(0));
  return type === "f32" ? single(module, raw) : raw;
}

export function scalarConversion(
  module: NaiveModule,
  value: Term,
  from: ScalarType,
  to: ScalarType,
  explicit: boolean,
): Term {
  if (from.name === to.name && !(explicit && to.name === "f32" && !module.exactF32)) return value;
  if (from.name === "bool") return call("Number", value);
  if (to.name === "bool") return binary(cast(value, "number"), "!==", number(0));
  if (to.name === "f64") return value;
  if (to.name === "f32") return explicit ? call("Math.fround", value) : single(module, value);
  const limits = INTEGER_RANGES[to.name].map(number);
  if (isNarrow(to.name)) return call(module.use("roundInto"), value, ...limits);
  if (isFloat(from.name) && !from.untyped) return call(module.use("truncateInto"), value, ...limits);
  return widened(from.name) === to.name ? value : binary(value, to.name === "u32" ? ">>>" : "|", number(0));
}

function unfitted(
  module: NaiveModule,
  operation: PrimitiveName,
  type: ValueScalar,
  operands: readonly Term[],
  where: Where,
): Term {
  const [a, b] = operands;
  const isInteger = type === "i32" || type === "u32";
  const divisor = (): Term => (isInteger ? call(module.use("nonZero"), b, where()) : b);
  switch (operation) {
    case "multiply":
      return isInteger ? call("Math.imul", a, b) : binary(a, "*", b);
    case "quotient": {
      const ratio = binary(a, "/", divisor());
      return isInteger ? ratio : call("Math.trunc", type === "f32" ? single(module, ratio) : ratio);
    }
    case "remainder":
      return binary(a, "%", divisor());
    case "modulo":
      return call(module.use("flooredRemainder"), a, divisor());
    case "select":
      return call(`${module.use("selectOne")}<${type === "bool" ? "boolean" : "number"}>`, ...operands);
  }
  const { operator, call: name } = primitives[operation];
  if (name) return call(name, ...operands);
  if (!operator) throw new Error(`the primitive ${operation} has no place in the typed tree`);
  return operands.length === 1 ? prefix(operator, a) : binary(a, operator, b);
}

/** Both sides are evaluated. */
function logic(operation: PrimitiveName, [a, b]: readonly Term[]): Term {
  if (operation === "not") return prefix("!", a);
  if (operation === "equal") return binary(cast(a, "boolean"), "===", b);
  if (operation === "notEqual" || operation === "xor") return binary(cast(a, "boolean"), "!==", b);
  return call("Boolean", binary(call("Number", a), operation === "and" ? "&" : "|", call("Number", b)));
}

function givesInt32(operation: PrimitiveName): boolean {
  return ["multiply", "and", "or", "xor", "not", "shiftLeft", "shiftRight"].includes(operation);
}

function single(module: NaiveModule, value: Term): Term {
  return module.exactF32 ? call("Math.fround", value) : value;
}
