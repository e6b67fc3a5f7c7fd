/** Writes compile-time data as TypeScript sees it: exported constants, defaults, and blank results. */
import { encodeConstants, scalarsIn } from "../../typed/layout/encoding.ts";
import { flatScalar, layoutOf, nestColumns } from "../../typed/layout/layout.ts";
import type { Constant, ConstantBuffer, ConstantVariant, ExportedConstant } from "../../typed/tree.ts";
import {
  EXTENT_NAMES,
  scalarCount,
  type ArrayType,
  type BufferType,
  type EnumType,
  type Type,
} from "../../typed/types.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayClass, scalarType, zeroOf } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { publicType } from "./types.ts";

/** A blank array with more scalars than this is filled by a call, and not written out. */
const LISTED_SCALARS = 64;

export function addConstant(module: ModuleBuilder, exported: ExportedConstant, name: js.Identifier): void {
  const type = publicType(module, exported.type, "fresh");
  module.add({
    kind: "constant",
    name,
    exportAs: exported.name,
    doc: exported.doc,
    type: type.kind === "arrayType" ? { ...type, readonly: true } : type,
    value: constantValue(exported.type, exported.value),
  });
}

export function constantValue(type: Type, value: Constant): js.Expression {
  if (value === null) return js.literal(null);
  const parts = value as readonly Constant[];
  switch (type.kind) {
    case "optional":
      return constantValue(type.value, value);
    case "array":
      return js.array(
        flatScalar(type) ? scalarsIn(value).map(js.literal) : parts.map((item) => constantValue(type.element, item)),
      );
    case "struct":
      return js.object(type.fields.map((field, i) => [field.name, constantValue(field.type, parts[i])]));
    case "enum": {
      const { variant, fields } = value as ConstantVariant;
      return variantValue(type, variant, (field, i) => constantValue(field, fields[i]));
    }
    case "buffer":
      return constantBuffer(type, value as ConstantBuffer);
    default:
      return js.literal(value as number | boolean);
  }
}

function variantValue(
  { variants }: EnumType,
  variant: number,
  valueOf: (type: Type, field: number) => js.Expression,
): js.Expression {
  const { name, fields } = variants[variant];
  return js.object([
    ["kind", js.literal(name)],
    ...fields.map((field, i) => [field.name, valueOf(field.type, i)] as const),
  ]);
}

function constantBuffer(type: BufferType, { extents, elements }: ConstantBuffer): js.Expression {
  const layout = layoutOf(type.element);
  const arrays = encodeConstants(layout, elements).map((numbers, i) =>
    js.pure(js.construct(arrayClass(layout.columns[i].scalar), [js.array([...numbers])])),
  );
  return bufferValue(type, arrays, extents);
}

/** A buffer, grid or list, from the typed array of each column. */
export function bufferValue(
  { element, rank, list }: BufferType,
  arrays: readonly js.Expression[],
  extents: readonly js.ExpressionLike[],
): js.Expression {
  const data = nestColumns(layoutOf(element), arrays, js.object);
  if (rank === 1 && !list) return data;
  return js.object([["data", data], ...extents.map((extent, axis) => [EXTENT_NAMES[rank][axis], extent] as const)]);
}

/** A new value for a result to be written into. Any memory in it is empty. */
export function blankValue(type: Type): js.Expression {
  if (type.kind === "scalar")
    return type.enumeration ? js.literal(type.enumeration.variants[0].value) : zeroOf(type.name);
  if (type.kind === "enum") return blankVariant(type, 0);
  if (type.kind === "struct") return js.object(type.fields.map((field) => [field.name, blankValue(field.type)]));
  if (type.kind === "buffer") {
    const arrays = layoutOf(type.element).columns.map(({ scalar }) => js.construct(arrayClass(scalar), [0]));
    return bufferValue(type, arrays, Array<number>(type.rank).fill(0));
  }
  return type.kind === "array" ? blankArray(type) : js.literal(null);
}

export function blankVariant(type: EnumType, variant: number): js.Expression {
  return variantValue(type, variant, blankValue);
}

function blankArray(type: ArrayType): js.Expression {
  const flat = flatScalar(type);
  const [length, item] = flat ? [scalarCount(type), zeroOf(flat)] : [type.length, blankValue(type.element)];
  if (scalarCount(type) <= LISTED_SCALARS) return js.array(Array<js.Expression>(length).fill(item));
  if (flat) return js.callMethod(js.construct(js.global("Array"), [length], [scalarType(flat)]), "fill", [item]);
  return js.callMethod(js.global("Array"), "from", [js.object([["length", length]]), js.arrow([], item)]);
}
