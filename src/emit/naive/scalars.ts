/** Operations on single numbers. Written apart from the optimizing back end, so that each checks the other. */
import { INTEGER_RANGES, primitives } from "../../ir/primitives.ts";
import type { Operation } from "../../typed/operations.ts";
import { isFloat, isNarrow, widened, type ScalarType, type ValueScalar } from "../../typed/types.ts";
import { scalarType, toF32 } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import type { NaiveModule, Where } from "./module.ts";

/** Their result is always one of the values that their operands' type holds. */
const CLOSED = new Set<Operation>(["sign", "floor", "ceil", "trunc", "round", "min", "max", "select"]);

/** JavaScript gives an `i32` for these. */
const GIVE_I32 = new Set<Operation>(["multiply", "and", "or", "xor", "not", "shiftLeft", "shiftRight"]);

export function scalarOperation(
  module: NaiveModule,
  operation: Operation,
  type: ValueScalar,
  operands: readonly js.Expression[],
  where: Where,
): js.Expression {
  if (type === "bool" && operation !== "select") return logic(operation, operands);
  const raw = unfitted(module, operation, type, operands, where);
  if (CLOSED.has(operation) || primitives[operation].gives) return raw;
  if (type === "u32") return operation === "shiftRightLogical" ? raw : js.binary(raw, ">>>", 0);
  if (type === "i32") return GIVE_I32.has(operation) ? raw : js.binary(raw, "|", 0);
  return type === "f32" ? single(module, raw) : raw;
}

export function scalarConversion(
  module: NaiveModule,
  value: js.Expression,
  from: ScalarType,
  to: ScalarType,
  explicit: boolean,
): js.Expression {
  if (from.name === to.name && !(explicit && to.name === "f32" && !module.exactF32)) return value;
  if (from.name === "bool") return js.call(js.global("Number"), [value]);
  if (to.name === "bool") return js.binary(js.cast(value, scalarType("f64")), "!==", 0);
  if (to.name === "f64") return value;
  if (to.name === "f32") return explicit ? toF32(module.builder, value) : single(module, value);
  const fitted = (helper: string): js.Call => js.call(module.builder.helper(helper), [value, ...limits]);
  const limits = INTEGER_RANGES[to.name];
  if (isNarrow(to.name)) return fitted("roundInto");
  if (isFloat(from.name) && !from.untyped) return fitted("truncateInto");
  return widened(from.name) === to.name ? value : js.binary(value, to.name === "u32" ? ">>>" : "|", 0);
}

function unfitted(
  module: NaiveModule,
  operation: Operation,
  type: ValueScalar,
  operands: readonly js.Expression[],
  where: Where,
): js.Expression {
  const { helper } = module.builder;
  const [a, b] = operands;
  const isInteger = type === "i32" || type === "u32";
  const mayBeZero = isInteger && b !== undefined && !js.numberIn(b);
  const divisor = (): js.Expression => (mayBeZero ? js.call(helper("nonZero"), [b, where()]) : b);
  switch (operation) {
    case "multiply":
      return isInteger ? js.math("imul", a, b) : js.binary(a, "*", b);
    case "quotient": {
      const ratio = js.binary(a, "/", divisor());
      return isInteger ? ratio : js.math("trunc", type === "f32" ? single(module, ratio) : ratio);
    }
    case "remainder":
      return js.binary(a, "%", divisor());
    case "modulo":
      return js.call(helper("flooredRemainder"), [a, divisor()]);
    case "select":
      return js.call(helper("selectOne"), operands, [scalarType(type)]);
  }
  const { operator, call, helper: own } = primitives[operation];
  if (own) return js.call(helper(own), operands);
  if (call) {
    const [owner, method] = call.split(".");
    return js.callMethod(js.global(owner), method, operands);
  }
  if (!operator) throw new Error(`the primitive ${operation} has no place in the typed tree`);
  return operands.length === 1
    ? js.unary(operator as js.UnaryOperator, a)
    : js.binary(a, operator as js.BinaryOperator, b);
}

/** Both sides are evaluated. The casts undo what TypeScript has worked out about the left one. */
function logic(operation: Operation, [a, b]: readonly js.Expression[]): js.Expression {
  if (operation === "not") return js.not(a);
  if (operation === "equal") return js.binary(js.cast(a, scalarType("bool")), "===", b);
  if (operation === "notEqual" || operation === "xor") return js.binary(js.cast(a, scalarType("bool")), "!==", b);
  const [left, right] = [a, b].map((side) => js.call(js.global("Number"), [side]));
  return js.call(js.global("Boolean"), [js.binary(left, operation === "and" ? "&" : "|", right)]);
}

function single(module: NaiveModule, value: js.Expression): js.Expression {
  return module.exactF32 ? toF32(module.builder, value) : value;
}
