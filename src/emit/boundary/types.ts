/** What TypeScript sees of each nk type. */
import { contains, packedScalar, scalarCount, structIn } from "../../typed/types.ts";
import type { ArrayType, BufferType, ScalarName, StructType, Type } from "../../typed/types.ts";
import { isIdentifier, quote } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayClass, arrayType, scalarType } from "../scalars.ts";

/** A value that the export reads, one that it writes to, or one that it makes. */
export type Use = "input" | "mutable" | "fresh";

/** Where the elements of a buffer live, with something for each typed array. It mirrors the IR's `Storage`. */
export type Layout<Column> =
  | { readonly kind: "packed"; readonly buffer: Column }
  | { readonly kind: "fields"; readonly fields: readonly Layout<Column>[] };

/** One typed array of a buffer: the fields that lead to it, and how many of its numbers each element has. */
export interface Column<Buffer> {
  readonly buffer: Buffer;
  readonly fields: readonly string[];
  readonly stride: number;
}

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

/** The scalar of an array that is one flat run of numbers in TypeScript: a vector, a quaternion or a matrix. */
export function flatScalar(type: Type): ScalarName | undefined {
  if (type.kind !== "array") return undefined;
  if (type.element.kind === "scalar") return type.element.name;
  return type.role === "matrix" ? flatScalar(type.element) : undefined;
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
  if (layout.kind === "packed") return use === "fresh" ? arrayClass(layout.buffer) : arrayType(layout.buffer);
  return objectText(structIn(element).fields.map((field) => [field.name, layoutText(field.type, use)]));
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

/** How a buffer of these elements is laid out, with the scalar of each typed array. */
export function layoutOf(element: Type): Layout<ScalarName> {
  if (element.kind === "array") return layoutOf(element.element);
  const scalar = packedScalar(element);
  if (scalar && !(element.kind === "struct" && element.soa)) return { kind: "packed", buffer: scalar };
  return { kind: "fields", fields: structIn(element).fields.map((field) => layoutOf(field.type)) };
}

export function columnsOf<Buffer>(element: Type, layout: Layout<Buffer>): Column<Buffer>[] {
  if (layout.kind === "packed") return [{ buffer: layout.buffer, fields: [], stride: scalarCount(element) }];
  const struct = structIn(element);
  const repeats = scalarCount(element) / scalarCount(struct);
  return struct.fields.flatMap((field, i) =>
    columnsOf(field.type, layout.fields[i]).map(({ buffer, fields, stride }) => ({
      buffer,
      fields: [field.name, ...fields],
      stride: stride * repeats,
    })),
  );
}
