/** Changes the type of a value, without asking whether that is allowed. Literals take the new type directly. */
import { evaluatePrimitive, NARROWINGS } from "../../ir/primitives.ts";
import type { Constant, Expression, ExpressionOf } from "../../typed/tree.ts";
import { holdsMemory, isFloat, isListType, isNarrow, widened, type ScalarType, type Type } from "../../typed/types.ts";
import { construct, invalid, isInvalid, partOf } from "../expressions/nodes.ts";
import {
  arrayOf,
  coreOf,
  hasError,
  I32,
  isNumber,
  isUntyped,
  sameType,
  scalar,
  scalarOf,
  withScalar,
} from "./type-rules.ts";

/** `explicit` is for a conversion written as `f32(x)`, which always rounds. */
export function convert(value: Expression, type: Type, explicit = false): Expression {
  if (isInvalid(value) || hasError(type)) return invalid(value.span);
  const rounds = explicit && scalarOf(type)?.name === "f32";
  if (sameType(value.type, type) && !rounds) return value;
  if (value.type.kind === "null") return { kind: "constant", value: null, type, span: value.span };
  const stored = asStored(value);
  if (stored !== value && sameType(stored.type, type)) return stored;
  const [from, to] = [scalarOf(value.type), scalarOf(type)];
  const converted = from && to && (rounds || !sameType(from, to)) ? convertScalars(value, from, to, explicit) : value;
  return reshape(converted, type);
}

/** A scalar of a narrow type is read as an `i32`. */
export function asRead(value: Expression): Expression {
  return isNumber(value.type) && isNarrow(value.type.name) ? convert(value, I32) : value;
}

/** Gives each enum without fields in a value as its number. Any other value is itself. */
export function asNumbers(value: Expression): Expression {
  const core = coreOf(value.type);
  if (core.kind !== "scalar" || !core.enumeration) return value;
  const type = withScalar(value.type, scalar(core.name));
  return asRead(
    value.kind === "constant"
      ? { ...value, type }
      : { kind: "convert", operand: value, explicit: false, type, span: value.span },
  );
}

/** Undoes `asRead`. */
export function asStored(value: Expression): Expression {
  if (value.kind !== "convert" || value.explicit || !sameType(value.type, I32)) return value;
  const { type } = value.operand;
  return isNumber(type) && isNarrow(type.name) ? value.operand : value;
}

function convertScalars(value: Expression, from: ScalarType, to: ScalarType, explicit: boolean): Expression {
  const type = withScalar(value.type, to);
  // Whether an f32 constant has been rounded is for the back end to say, so what is made from one is not folded.
  if (value.kind === "constant" && from.name !== "f32" && !holdsMemory(value.type)) {
    return { ...value, type, value: convertConstant(value, from, to, explicit) };
  }
  const retyped = from.untyped && retypeLiterals(value, to, explicit);
  return retyped || { kind: "convert", operand: value, explicit, type, span: value.span };
}

/** Gives the type to the literals themselves, where a value only chooses among them. */
function retypeLiterals(value: Expression, to: ScalarType, explicit: boolean): Expression | undefined {
  const retype = (part: Expression): Expression => convert(part, withScalar(part.type, to), explicit);
  const type = withScalar(value.type, to);
  switch (value.kind) {
    case "conditional": {
      const arms = value.arms.map((arm) => ({ ...arm, value: retype(arm.value) }));
      return { ...value, type, arms, otherwise: retype(value.otherwise) };
    }
    case "construct":
      return { ...value, type, parts: value.parts.map(retype) };
    case "let":
      return { ...value, type, value: retype(value.value) };
    case "convert":
      return sameType(value.operand.type, withScalar(value.type, I32)) ? retype(value.operand) : undefined;
    case "elementwise": {
      // The low 32 bits of an exact sum or product depend only on those of its operands.
      const isExact = (to.name === "i32" || to.name === "u32") && largestWhole(value) <= Number.MAX_SAFE_INTEGER;
      return isExact ? { ...value, type, operands: value.operands.map(retype) } : undefined;
    }
    case "index":
    case "swizzle": {
      const target = retype(value.target);
      return target.kind === "convert" ? undefined : { ...value, type, target };
    }
    default:
      return undefined;
  }
}

/** How far from zero an untyped value can be. Infinite unless it is sure to be whole. */
export function largestWhole(value: Expression): number {
  const largest = (sizes: readonly number[]): number => sizes.reduce((a, b) => Math.max(a, b), 0);
  const sizeOf = (part: Constant): number => {
    if (Array.isArray(part)) return largest(part.map(sizeOf));
    return Number.isInteger(part) && !Object.is(part, -0) ? Math.abs(Number(part)) : Infinity;
  };
  switch (value.kind) {
    case "constant":
      return sizeOf(value.value);
    case "convert":
      return scalarOf(value.operand.type)?.name === "i32" ? 2 ** 31 : Infinity;
    case "conditional":
      return largest([...value.arms.map((arm) => arm.value), value.otherwise].map(largestWhole));
    case "let":
      return largestWhole(value.value);
    case "index":
    case "swizzle":
      return largestWhole(value.target);
    case "elementwise": {
      const [a, b = 0] = value.operands.map(largestWhole);
      if (value.operation === "multiply") return a * b;
      return value.operation === "add" || value.operation === "subtract" || value.operation === "negate"
        ? a + b
        : Infinity;
    }
    default:
      return Infinity;
  }
}

/** Changes all but the scalar type. */
function reshape(value: Expression, type: Type): Expression {
  if (sameType(value.type, type)) return value;
  const { span } = value;
  if (type.kind === "optional" && value.type.kind !== "optional") {
    const operand = reshape(value, type.value);
    return operand.kind === "constant"
      ? { ...operand, type }
      : { kind: "convert", operand, explicit: false, type, span };
  }
  if (type.kind === "array" && value.kind === "construct") {
    const parts = value.parts.map((part) => convert(part, type.element));
    return construct(parts, type, span);
  }
  if (type.kind === "array" && value.kind === "constant" && value.type.kind !== "buffer") {
    if (value.type.kind === "array" && holdsMemory(type)) {
      const parts = Array.from({ length: type.length }, (_, i) => convert(partOf(value, i), type.element));
      return construct(parts, type, span);
    }
    if (value.type.kind === "array") return { ...value, type };
    const element = reshape(value, type.element);
    return construct(Array<Expression>(type.length).fill(element), type, span);
  }
  if (isListType(type) && value.type.kind === "buffer" && value.type.rank > 1) {
    const cells: Type = { ...value.type, rank: 1 };
    return reshape({ kind: "view", target: value, view: { kind: "flatten" }, type: cells, span }, type);
  }
  const isUnfixed = type.kind === "buffer" && value.type.kind === "array";
  const operand = isUnfixed ? reshape(value, arrayOf(type.element, value.type.length)) : value;
  return { kind: "convert", operand, explicit: false, type, span };
}

/** Every use of a table at one scalar type shares one value, so that a back end emits it once. */
const convertedTables = new WeakMap<object, Map<string, Constant>>();

function convertConstant(
  table: ExpressionOf<"constant">,
  from: ScalarType,
  to: ScalarType,
  explicit: boolean,
): Constant {
  const each = (value: Constant): Constant => {
    if (Array.isArray(value)) return value.map(each);
    return value === null ? null : convertNumber(Number(value), from, to, explicit);
  };
  const { value } = table;
  if (typeof value !== "object" || value === null) return each(value);
  if (from.name === "f64" && to.name === "f64") return value;
  const known = convertedTables.get(value) ?? new Map<string, Constant>();
  convertedTables.set(value, known);
  const key = `${isUntyped(table.type)} ${to.name} ${explicit}`;
  if (!known.has(key)) known.set(key, each(value));
  return known.get(key) ?? null;
}

function convertNumber(value: number, from: ScalarType, to: ScalarType, explicit: boolean): number {
  const source = widened(from.name);
  if (isNarrow(to.name)) return evaluatePrimitive(NARROWINGS[to.name], [value], source, "i32");
  if (isFloat(to.name)) return explicit && to.name === "f32" ? Math.fround(value) : value;
  return evaluatePrimitive(from.untyped ? "wrap" : "convert", [value], source, to.name);
}
