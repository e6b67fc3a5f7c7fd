/** Makes the scalars and buffers for what arrives, as a parameter or a call's result, and puts them together as a value. */
import { int, newValue, type IrBuffer, type Shape, type Value, type Variable } from "../../ir/ir.ts";
import { isListType, isTagged, partsOf, payloadsOf, type Type } from "../../typed/types.ts";
import { changesInside, mayResize, mayWrite, NO_CHANGES } from "../../typed/changes.ts";
import type { Builder } from "../builder.ts";
import { isInMemory, storageFor } from "../places/memory.ts";
import { partName } from "../values/names.ts";
import { extentNames } from "../places/places.ts";
import { elementType, nothing, tuple, type Place, type Region, type Staged } from "../values/staged.ts";
import { frozenView } from "../places/transfer.ts";
import { tagName } from "../values/tagged.ts";

/** New values and buffers for something of this type that arrives. Of a `mut` parameter, `changes` says what is written. */
export function shapeFor(
  builder: Builder,
  type: Type,
  name: string,
  role: IrBuffer["role"],
  changes = NO_CHANGES,
): Shape<Value> {
  if (type.kind === "scalar") return { kind: "scalar", leaf: newValue(builder.typeOf(type.name), name) };
  if (isTagged(type)) {
    return {
      kind: "tagged",
      tag: newValue(type.kind === "optional" ? "bool" : "i32", tagName(name, type)),
      payloads: payloadsOf(type).map((payload) =>
        shapeFor(builder, payload, name, role, changesInside(changes, "held")),
      ),
    };
  }
  if (isInMemory(type)) {
    const extents = type.kind === "buffer" ? extentNames(name, type.rank).map((axis) => newValue("i32", axis)) : [];
    const grows = mayResize(changes, type);
    const storage = storageFor(builder, elementType(type), name, mayWrite(changes) ? "mutable" : role, grows);
    const capacity = grows && isListType(type) ? newValue("i32", `${name}.capacity`) : undefined;
    return { kind: "memory", storage, extents, capacity };
  }
  if (type.kind !== "array" && type.kind !== "struct") return { kind: "tuple", parts: [] };
  return {
    kind: "tuple",
    parts: partsOf(type).map((part, i) =>
      shapeFor(builder, part, partName(name, type, i), role, changesInside(changes, i)),
    ),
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
      const sizes = shape.capacity ? [...shape.extents, shape.capacity] : shape.extents;
      leaves.values.push(...sizes);
      leaves.extents.push(...sizes);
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
    case "memory": {
      const region = regionOf(shape, type);
      if (!shape.storage[0].grows) return region;
      const variableFor = (size: Value): Variable => builder.declare(size, size.name);
      const capacity = shape.capacity && variableFor(shape.capacity);
      return { ...region, kind: "resizable", extents: shape.extents.map(variableFor), capacity };
    }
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
