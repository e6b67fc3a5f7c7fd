/** Makes and compares types, and holds the mixing rules. */
import { isFloat, isListType, widened, withoutList, withoutOptional } from "../../typed/types.ts";
import type { ArrayType, FunctionType, ScalarName, ScalarType, Type } from "../../typed/types.ts";

export const F64 = scalar("f64");
export const I32 = scalar("i32");
export const U32 = scalar("u32");
export const BOOL = scalar("bool");
export const UNTYPED_INTEGER: ScalarType = { kind: "scalar", name: "f64", untyped: "integer" };
export const UNTYPED_DECIMAL: ScalarType = { kind: "scalar", name: "f64", untyped: "decimal" };
export const STRING: Type = { kind: "string" };
export const NULL: Type = { kind: "null" };
export const VOID: Type = { kind: "void" };
export const ERROR: Type = { kind: "error" };

export function scalar(name: ScalarName): ScalarType {
  return { kind: "scalar", name };
}

export function arrayOf(element: Type, length: number, role: ArrayType["role"] = "plain"): ArrayType {
  return { kind: "array", element, length, role };
}

export function matrixOf(rows: number, columns: number, element: Type): ArrayType {
  return arrayOf(arrayOf(element, rows), columns, "matrix");
}

export function bufferOf(element: Type, rank: 1 | 2 | 3 = 1): Type {
  return { kind: "buffer", element, rank };
}

export function listOf(element: Type): Type {
  return { kind: "buffer", element, rank: 1, list: true };
}

export function optionalOf(value: Type): Type {
  return value.kind === "optional" || value.kind === "error" ? value : { kind: "optional", value };
}

/** The element type of a fixed array, buffer or grid. */
export function elementOf(type: Type | undefined): Type | undefined {
  return type?.kind === "array" || type?.kind === "buffer" ? type.element : undefined;
}

/** Parameter names do not count. */
export function sameType(a: Type, b: Type): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case "scalar":
      return b.kind === "scalar" && a.name === b.name && a.untyped === b.untyped && a.enumeration === b.enumeration;
    case "array":
      return b.kind === "array" && a.length === b.length && a.role === b.role && sameType(a.element, b.element);
    case "buffer":
      return b.kind === "buffer" && a.rank === b.rank && a.list === b.list && sameType(a.element, b.element);
    case "optional":
      return b.kind === "optional" && sameType(a.value, b.value);
    case "function":
      return b.kind === "function" && a.parameters.length === b.parameters.length && isPrefixOf(a, b);
    case "struct":
    case "enum":
      return false;
    default:
      return a.kind === b.kind;
  }
}

/** Whether `a` is `b`, but for parameters that it leaves off the end. */
export function isPrefixOf(a: FunctionType, b: FunctionType): boolean {
  const fits = a.parameters.every(({ type }, i) => i < b.parameters.length && sameType(type, b.parameters[i].type));
  return fits && sameType(a.result, b.result);
}

/** The number or `bool` inside any arrays, buffers and optionals. An enum is neither. */
export function scalarOf(type: Type): ScalarType | undefined {
  const core = coreOf(type);
  return core.kind === "scalar" && !core.enumeration ? core : undefined;
}

/** What is inside any arrays, buffers and optionals. */
export function coreOf(type: Type): Type {
  if (type.kind === "array" || type.kind === "buffer") return coreOf(type.element);
  return type.kind === "optional" ? coreOf(type.value) : type;
}

/** The same shape, made of another scalar. */
export function withScalar(type: Type, replacement: ScalarType): Type {
  if (type.kind === "array" || type.kind === "buffer") {
    return { ...type, element: withScalar(type.element, replacement) };
  }
  if (type.kind === "optional") return { ...type, value: withScalar(type.value, replacement) };
  return type.kind === "scalar" ? replacement : type;
}

export function isUntyped(type: Type): boolean {
  return scalarOf(type)?.untyped !== undefined;
}

/** The type that literals take where no place gives them one. */
export function settledType(type: Type): Type {
  const untyped = scalarOf(type)?.untyped;
  return untyped ? withScalar(type, untyped === "integer" ? I32 : F64) : type;
}

export function isNumber(type: Type): type is ScalarType {
  return type.kind === "scalar" && type.name !== "bool" && !type.enumeration;
}

export function isBool(type: Type): boolean {
  return type.kind === "scalar" && type.name === "bool";
}

export function isIntegral(type: ScalarType): boolean {
  return type.untyped ? type.untyped === "integer" : type.name !== "bool" && !isFloat(type.name);
}

/** What a scalar becomes for math that needs a float. */
export function floating(type: ScalarType): ScalarType {
  if (type.untyped) return UNTYPED_DECIMAL;
  return isFloat(type.name) ? type : F64;
}

export function hasError(type: Type): boolean {
  const core = coreOf(type);
  if (core.kind !== "function") return core.kind === "error";
  return hasError(core.result) || core.parameters.some((parameter) => hasError(parameter.type));
}

/** A function, or a table of them. */
export function holdsFunction(type: Type): boolean {
  return coreOf(type).kind === "function";
}

/** Whether values of a type can be fields, and elements of a fixed array. Those of a buffer must also be `isStorable`. */
export function isData(type: Type): boolean {
  const value = withoutOptional(type);
  if (value.kind === "array") return isData(value.element);
  return ["scalar", "struct", "enum", "buffer", "error"].includes(value.kind);
}

export function mixScalars(a: ScalarType, b: ScalarType): ScalarType | undefined {
  if (a.enumeration || b.enumeration) return undefined;
  if (a.name === "bool" || b.name === "bool") return a.name === b.name ? a : undefined;
  if (a.untyped && b.untyped) return a.untyped === "decimal" ? a : b;
  if (a.untyped) return mixScalars(b, a);
  if (b.untyped) return b.untyped === "decimal" ? floating(a) : scalar(widened(a.name));
  if (a.name === b.name) return a;
  const names = [widened(a.name), widened(b.name)];
  const name = names.includes("f64") ? "f64" : names.includes("f32") ? "f32" : names[0];
  return isFloat(name) || names[0] === names[1] ? scalar(name) : undefined;
}

/** The type in which two branches, elements or results meet. */
export function meet(a: Type, b: Type): Type | undefined {
  if (a.kind === "error" || b.kind === "error") return ERROR;
  if (sameType(a, b)) return a;
  if (a.kind === "void" || b.kind === "void") return undefined;
  if (a.kind === "null" || b.kind === "null") return optionalOf(a.kind === "null" ? b : a);
  if (a.kind === "optional" || b.kind === "optional") {
    const value = meet(withoutOptional(a), withoutOptional(b));
    return value && optionalOf(value);
  }
  if (a.kind === "scalar" && b.kind === "scalar") return mixScalars(a, b);
  if (a.kind === "array" && b.kind === "buffer") return meet(b, a);
  if ((a.kind !== "array" && a.kind !== "buffer") || (b.kind !== "array" && b.kind !== "buffer")) return undefined;
  const element = meet(a.element, b.element);
  if (!element) return undefined;
  if (a.kind === "buffer") {
    const fits = b.kind === "buffer" ? a.rank === b.rank : a.rank === 1 && b.role === "plain";
    return fits ? { ...(isListType(b) ? a : withoutList(a)), element } : undefined;
  }
  const role = b.kind === "array" && a.length === b.length ? commonRole(a, b) : undefined;
  return role && arrayOf(element, a.length, role);
}

/** An array made of literals takes the role of its neighbour. */
export function commonRole(a: ArrayType, b: ArrayType): ArrayType["role"] | undefined {
  if (a.role === b.role || (b.role === "plain" && isUntyped(b))) return a.role;
  return a.role === "plain" && isUntyped(a) ? b.role : undefined;
}
