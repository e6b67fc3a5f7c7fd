/** Spells a type as a person would write it in nk. */
import type { ArrayType, Type } from "./types.ts";

const SUFFIXES: Partial<Record<string, string>> = { f64: "", f32: "f", i32: "i", u32: "u" };

export function spellType(type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.untyped === "integer" ? "i32" : (type.enumeration ?? type).name;
    case "enum":
      return type.name;
    case "array":
      return shortName(type) ?? `${spellOperand(type.element)}[${type.length}]`;
    case "struct": {
      const parts = type.arguments.map((part) => (typeof part === "number" ? part : spellType(part)));
      return parts.length > 0 ? `${type.name}<${parts.join(", ")}>` : type.name;
    }
    case "buffer":
      if (type.list) return `list<${spellType(type.element)}>`;
      return `${spellOperand(type.element)}[${",".repeat(type.rank - 1)}]`;
    case "optional":
      return `${spellOperand(type.value)}?`;
    case "function":
      return `(${type.parameters.map((parameter) => spellType(parameter.type)).join(", ")}) => ${spellType(type.result)}`;
    case "error":
      return "…";
    default:
      return type.kind;
  }
}

/** A function type's result takes all suffixes, so one that has a suffix of its own needs parentheses. */
function spellOperand(type: Type): string {
  return type.kind === "function" ? `(${spellType(type)})` : spellType(type);
}

function shortName({ element, length, role }: ArrayType): string | undefined {
  const entry = role === "matrix" && element.kind === "array" ? element.element : element;
  if (entry.kind !== "scalar") return undefined;
  const scalar = spellType(entry);
  const suffix = SUFFIXES[scalar];
  const ofFloats = scalar === "f64" || scalar === "f32";
  const isSmall = length >= 2 && length <= 4;
  if (role === "quaternion") return ofFloats ? `quat${suffix}` : `quat<${scalar}>`;
  if (role === "matrix" && element.kind === "array") {
    const hasName = ofFloats && isSmall && element.length === length;
    return hasName ? `mat${length}${suffix}` : `mat<${element.length}, ${length}, ${scalar}>`;
  }
  if (scalar === "u8" && length === 4) return "rgba8";
  return isSmall && suffix !== undefined ? `vec${length}${suffix}` : undefined;
}
