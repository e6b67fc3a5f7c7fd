/** Writes compile-time data as TypeScript sees it: exported constants, defaults, and blank results. */
import type { Constant, ConstantBuffer, ExportedConstant } from "../../typed/tree.ts";
import { AXES, scalarCount, type BufferType, type Type } from "../../typed/types.ts";
import { listed, numberText, propertyKey, type Code } from "../code.ts";
import { PURE, type ModuleBuilder } from "../module.ts";
import { arrayClass, scalarType, zeroOf } from "../scalars.ts";
import { flatScalar, layoutOf, nestColumns, scalarPositions } from "../../typed/layout.ts";
import { typeText } from "./types.ts";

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
  const positions = scalarPositions(layout);
  const numbers = layout.columns.map((): string[] => []);
  values.forEach((value, i) => {
    scalarsIn(value).forEach((scalar, k) => {
      const { column, offset } = positions[k];
      numbers[column][i * layout.columns[column].stride + offset] = numberText(Number(scalar));
    });
  });
  const arrays = layout.columns.map(({ scalar }, i) => `${PURE} new ${arrayClass(scalar)}([${numbers[i].join(", ")}])`);
  return nestColumns(layout, arrays, objectLiteral);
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
