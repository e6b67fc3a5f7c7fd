/** Writes compile-time data as TypeScript sees it: exported constants, defaults, and blank results. */
import type { Constant, ConstantBuffer, ExportedConstant } from "../../typed/tree.ts";
import { AXES, scalarCount, structIn, type BufferType, type Type } from "../../typed/types.ts";
import { listed, numberText, propertyKey, type Code } from "../code.ts";
import { PURE, type ModuleBuilder } from "../module.ts";
import { arrayClass, scalarType, zeroOf } from "../scalars.ts";
import { flatScalar, layoutOf, typeText } from "./types.ts";

export function addConstant(module: ModuleBuilder, exported: ExportedConstant, name: string): void {
  const { type, value, doc } = exported;
  const text = typeText(module, type, "fresh");
  module.add({
    kind: "constant",
    ...{ name, exportAs: exported.name, doc },
    type: type.kind === "array" ? `readonly ${/\[\]\[\]$/.test(text) ? `(${text.slice(0, -2)})[]` : text}` : text,
    value: constantCode(type, value),
  });
}

function constantCode(type: Type, value: Constant): Code {
  return type.kind === "array" ? listed("[", elementTexts(type, value), "]") : constantText(type, value);
}

export function constantText(type: Type, value: Constant): string {
  if (value === null) return "null";
  switch (type.kind) {
    case "optional":
      return constantText(type.value, value);
    case "array":
      return `[${elementTexts(type, value).join(", ")}]`;
    case "struct":
      return objectLiteral(type.fields.map((field, i) => [field.name, constantText(field.type, partsIn(value)[i])]));
    case "buffer":
      return bufferText(type, value as ConstantBuffer);
    default:
      return typeof value === "number" ? numberText(value) : String(value);
  }
}

function elementTexts(type: Type & { kind: "array" }, value: Constant): string[] {
  const flat = flatScalar(type);
  if (flat) return scalarsIn(value).map((scalar) => constantText({ kind: "scalar", name: flat }, scalar));
  return partsIn(value).map((element) => constantText(type.element, element));
}

function bufferText(type: BufferType, { extents, elements }: ConstantBuffer): string {
  const data = columnsText(type.element, elements);
  if (type.rank === 1) return data;
  return objectLiteral([["data", data], ...extents.map((extent, axis) => [AXES[axis], `${extent}`] as const)]);
}

function columnsText(element: Type, values: readonly Constant[]): string {
  const layout = layoutOf(element);
  if (layout.kind === "packed") {
    const numbers = scalarsIn(values).map((scalar) => numberText(Number(scalar)));
    return `${PURE} new ${arrayClass(layout.buffer)}([${numbers.join(", ")}])`;
  }
  if (element.kind === "array") return columnsText(element.element, values.flatMap(partsIn));
  const column = (i: number): Constant[] => values.map((value) => partsIn(value)[i]);
  return objectLiteral(structIn(element).fields.map((field, i) => [field.name, columnsText(field.type, column(i))]));
}

function partsIn(value: Constant): readonly Constant[] {
  return value as readonly Constant[];
}

function scalarsIn(value: Constant): Constant[] {
  return Array.isArray(value) ? value.flatMap(scalarsIn) : [value];
}

/** A new small value, for a result to be written into. */
export function blankText(type: Type): string {
  if (type.kind === "scalar") return zeroOf(type.name);
  if (type.kind === "struct") return objectLiteral(type.fields.map((field) => [field.name, blankText(field.type)]));
  if (type.kind !== "array") return "null";
  const flat = flatScalar(type);
  const [length, element] = flat ? [scalarCount(type), zeroOf(flat)] : [type.length, blankText(type.element)];
  if (length * element.length <= 80) return `[${Array<string>(length).fill(element).join(", ")}]`;
  if (flat) return `new Array<${scalarType(flat)}>(${length}).fill(${element})`;
  return `Array.from({ length: ${length} }, () => ${element.startsWith("{") ? `(${element})` : element})`;
}

export function objectLiteral(properties: readonly (readonly [name: string, value: string])[]): string {
  const entries = properties.map(([name, value]) => (name === value ? name : `${propertyKey(name)}: ${value}`));
  return `{ ${entries.join(", ")} }`;
}
