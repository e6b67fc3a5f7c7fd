/** Makes the scalars and buffers for what arrives, as a parameter or a call's result, and puts them together as a value. */
import { int, newValue, type IrBuffer, type Shape, type Value } from "../../ir/ir.ts";
import { isTagged, partsOf, payloadsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { isInMemory, storageFor } from "../places/memory.ts";
import { partName } from "../values/names.ts";
import { extentNames } from "../places/places.ts";
import { elementType, nothing, tuple, type Place, type Region, type Staged } from "../values/staged.ts";
import { frozenView } from "../places/transfer.ts";
import { tagName } from "../values/tagged.ts";

/** New values and buffers for something of this type that arrives. */
export function shapeFor(builder: Builder, type: Type, name: string, role: IrBuffer["role"]): Shape<Value> {
  if (type.kind === "scalar") return { kind: "scalar", leaf: newValue(builder.typeOf(type.name), name) };
  if (isTagged(type)) {
    return {
      kind: "tagged",
      tag: newValue(type.kind === "optional" ? "bool" : "i32", tagName(name, type)),
      payloads: payloadsOf(type).map((payload) => shapeFor(builder, payload, name, role)),
    };
  }
  if (isInMemory(builder, type)) {
    const extents = type.kind === "buffer" ? extentNames(name, type.rank).map((axis) => newValue("i32", axis)) : [];
    return { kind: "memory", storage: storageFor(builder, elementType(type), name, role), extents };
  }
  if (type.kind !== "array" && type.kind !== "struct") return { kind: "tuple", parts: [] };
  return {
    kind: "tuple",
    parts: partsOf(type).map((part, i) => shapeFor(builder, part, partName(name, type, i), role)),
  };
}

export interface Leaves {
  readonly values: Value[];
  readonly extents: Value[];
  readonly buffers: IrBuffer[];
}

/** In the order that `publish` gives them. */
export function leavesOf(shapes: readonly Shape<Value>[]): Leaves {
  const leaves: Leaves = { values: [], extents: [], buffers: [] };
  const gather = (shape: Shape<Value>): void => {
    if (shape.kind === "scalar") leaves.values.push(shape.leaf);
    else if (shape.kind === "tuple") shape.parts.forEach(gather);
    else if (shape.kind === "tagged") {
      leaves.values.push(shape.tag);
      shape.payloads.forEach(gather);
    } else {
      leaves.values.push(...shape.extents);
      leaves.extents.push(...shape.extents);
      leaves.buffers.push(...shape.storage);
    }
  };
  shapes.forEach(gather);
  return leaves;
}

export function valueOfShape(builder: Builder, shape: Shape<Value>, type: Type): Staged {
  switch (shape.kind) {
    case "scalar":
      return shape.leaf;
    case "tagged":
      return { ...shape, payloads: payloadsOf(type).map((held, k) => valueOfShape(builder, shape.payloads[k], held)) };
    case "memory": {
      const region = regionOf(shape, type);
      return frozenView(builder, region, region.element, region.extents);
    }
    case "tuple":
      if (type.kind !== "array" && type.kind !== "struct") return nothing;
      return tuple(partsOf(type).map((part, i) => valueOfShape(builder, shape.parts[i], part)));
  }
}

/** The place of a `mut` parameter: its scalars in variables, and its memory as it is. */
export function placeOfShape(builder: Builder, shape: Shape<Value>, type: Type): Place {
  switch (shape.kind) {
    case "scalar":
      return { kind: "variable", variable: builder.declare(shape.leaf, shape.leaf.name) };
    case "tagged":
      return {
        kind: "tagged",
        tag: builder.declare(shape.tag, shape.tag.name),
        payloads: payloadsOf(type).map((held, k) => placeOfShape(builder, shape.payloads[k], held)),
      };
    case "memory":
      return regionOf(shape, type);
    case "tuple": {
      const types = type.kind === "array" || type.kind === "struct" ? partsOf(type) : [];
      return { kind: "parts", parts: types.map((part, i) => placeOfShape(builder, shape.parts[i], part)) };
    }
  }
}

function regionOf({ storage, extents }: Extract<Shape<Value>, { kind: "memory" }>, type: Type): Region {
  return {
    kind: "region",
    element: elementType(type),
    storage,
    extents: type.kind === "array" ? [int(type.length)] : extents,
  };
}
