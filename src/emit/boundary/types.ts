/** What TypeScript sees of each nk type. */
import { flatScalar, layoutOf, nestColumns } from "../../typed/layout.ts";
import { contains } from "../../typed/types.ts";
import type { ArrayType, BufferType, StructType, Type } from "../../typed/types.ts";
import { isIdentifier, quote } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayClass, arrayType, scalarType } from "../scalars.ts";

/** A value that the export reads, one that it writes to, or one that it makes. */
export type Use = "input" | "mutable" | "fresh";

export function typeText(module: ModuleBuilder, type: Type, use: Use): string {
  switch (type.kind) {
    case "scalar":
      return scalarType(type.name);
    case "array":
      return arrayText(module, type, use);
    case "struct":
      if (use !== "fresh" || !contains(type, (part) => part.kind === "array" || part.kind === "optional")) {
        return structName(module, type);
      }
      return objectText(type.fields.map((field) => [field.name, typeText(module, field.type, use)]));
    case "buffer":
      return bufferText(module, type, use);
    case "optional":
      return `${typeText(module, type.value, use)} | null${use === "fresh" ? "" : " | undefined"}`;
    case "void":
      return "void";
    case "string":
    case "null":
    case "function":
    case "error":
      throw new Error(`a value of kind ${type.kind} cannot cross the boundary`);
  }
}

function arrayText(module: ModuleBuilder, type: ArrayType, use: Use): string {
  const flat = flatScalar(type);
  const scalar = flat === "bool" && use !== "fresh" ? "boolean | number" : flat && scalarType(flat);
  const element = scalar ?? typeText(module, type.element, use);
  if (use === "fresh") return type.element.kind === "optional" ? `(${element})[]` : `${element}[]`;
  return `${use === "input" ? "ArrayLike" : module.use("MutableArray")}<${element}>`;
}

function bufferText(module: ModuleBuilder, type: BufferType, use: Use): string {
  const data = layoutText(type.element, use);
  return type.rank === 1 ? data : `${module.use(type.rank === 2 ? "GridOf" : "VolumeOf")}<${data}>`;
}

function layoutText(element: Type, use: Use): string {
  const layout = layoutOf(element);
  const arrays = layout.columns.map(({ scalar }) => (use === "fresh" ? arrayClass(scalar) : arrayType(scalar)));
  return nestColumns(layout, arrays, objectText);
}

export function objectText(properties: readonly (readonly [name: string, type: string])[]): string {
  return `{ ${properties.map(([name, type]) => `${typeKey(name)}: ${type}`).join("; ")} }`;
}

function typeKey(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

function structName(module: ModuleBuilder, type: StructType): string {
  return module.once(type, () => addInterface(module, type, { name: module.hideable(type.name) }));
}

export function addInterface(
  module: ModuleBuilder,
  type: StructType,
  naming: { readonly name: string; readonly exportAs?: string },
): string {
  const properties = type.fields.map((field) => ({
    name: typeKey(field.name) + (field.type.kind === "optional" ? "?" : ""),
    type: typeText(module, field.type, "mutable"),
    doc: field.doc,
  }));
  module.add({ kind: "interface", ...naming, doc: type.doc, properties });
  return naming.name;
}
