/** Flattens values to the scalars and buffers that cross a function's boundary, and puts them together again. */
import { buffersIn, newValue, type IrBuffer, type Operand, type Shape, type Value } from "../ir/ir.ts";
import { partsOf, type Type } from "../typed/types.ts";
import { int, TRUE, ZERO, type Builder } from "./builder.ts";
import { allocate, livesInMemory, storageFor } from "./memory.ts";
import { partName } from "./names.ts";
import { extentNames } from "./places.ts";
import {
  asOperand,
  elementType,
  expectKind,
  nothing,
  tuple,
  type Place,
  type Region,
  type Staged,
  type View,
} from "./staged.ts";
import { fill, frozenView } from "./transfer.ts";
import { asView, partsOfValue, unwrap } from "./values.ts";

/** New values and buffers for something of this type that arrives. */
export function shapeFor(builder: Builder, type: Type, name: string, role: IrBuffer["role"]): Shape<Value> {
  if (type.kind === "scalar") return { kind: "scalar", leaf: newValue(builder.typeOf(type.name), name) };
  if (type.kind === "optional") {
    return {
      kind: "optional",
      present: newValue("bool", `${name}.present`),
      value: shapeFor(builder, type.value, name, role),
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

function isInMemory(builder: Builder, type: Type): boolean {
  return type.kind === "buffer" || (type.kind === "array" && livesInMemory(builder, type));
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
    else if (shape.kind === "optional") {
      leaves.values.push(shape.present);
      gather(shape.value);
    } else {
      leaves.values.push(...shape.extents);
      leaves.extents.push(...shape.extents);
      leaves.buffers.push(...buffersIn(shape.storage));
    }
  };
  shapes.forEach(gather);
  return leaves;
}

export function valueOfShape(builder: Builder, shape: Shape<Value>, type: Type): Staged {
  switch (shape.kind) {
    case "scalar":
      return shape.leaf;
    case "optional":
      return { kind: "optional", present: shape.present, value: valueOfShape(builder, shape.value, heldBy(type)) };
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
    case "optional": {
      const present = builder.declare(shape.present, shape.present.name);
      return { kind: "maybe", present, value: placeOfShape(builder, shape.value, heldBy(type)) };
    }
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

export function heldBy(type: Type): Type {
  return type.kind === "optional" ? type.value : type;
}

/** What a function gives back. */
export interface Outputs {
  readonly results: Operand[];
  readonly bufferResults: IrBuffer[];
}

/** Adds a value to the outputs. Its memory is written only `when` that holds. */
export function publish(
  builder: Builder,
  outputs: Outputs,
  value: Staged,
  type: Type,
  when: Operand = TRUE,
): Shape<number> {
  const add = (operand: Operand): number => outputs.results.push(operand) - 1;
  if (type.kind === "scalar") return { kind: "scalar", leaf: add(asOperand(value)) };
  if (type.kind === "optional") {
    const { present } = expectKind(value, "optional");
    const leaf = add(present);
    const held = publish(
      builder,
      outputs,
      unwrap(builder, value, type.value),
      type.value,
      builder.all([when, present]),
    );
    return { kind: "optional", present: leaf, value: held };
  }
  if (isInMemory(builder, type)) {
    const view = asView(builder, value, elementType(type));
    const region = (when === TRUE && handOver(builder, view)) || copyOut(builder, view, when);
    outputs.bufferResults.push(...buffersIn(region.storage));
    const extents =
      type.kind === "buffer" ? view.extents.map((extent) => add(builder.compute("select", [when, extent, ZERO]))) : [];
    return { kind: "memory", storage: region.storage, extents };
  }
  if (type.kind !== "array" && type.kind !== "struct") return { kind: "tuple", parts: [] };
  const types = partsOf(type);
  return {
    kind: "tuple",
    parts: partsOfValue(value, type).map((part, i) => publish(builder, outputs, part, types[i], when)),
  };
}

/** A local buffer that is returned whole is built in the result from the start, if it is made just once. */
function handOver(builder: Builder, { source, touch }: View): Region | undefined {
  if (source?.kind !== "region") return undefined;
  const buffers = buffersIn(source.storage);
  const isAllocated = (buffer: IrBuffer): boolean =>
    builder.scope.statements.some((statement) => statement.kind === "allocate" && statement.buffer === buffer);
  if (
    !buffers.every(
      (buffer) => buffer.role === "scratch" && builder.allocations.get(buffer) === 1 && isAllocated(buffer),
    )
  ) {
    return undefined;
  }
  // The caller reads all of it, so a write since this view was taken is a hazard.
  touch?.();
  for (const buffer of buffers) Object.assign(buffer, { role: "result" });
  return source;
}

function copyOut(builder: Builder, view: View, when: Operand): Region {
  const { element, extents } = view;
  const region: Region = { kind: "region", element, storage: storageFor(builder, element, "out", "result"), extents };
  builder.branch(when, () => {
    allocate(builder, region);
    fill(builder, region, view);
  });
  return region;
}

/** Adds the final scalars of a `mut` parameter to the outputs. */
export function publishPlace(builder: Builder, outputs: Outputs, place: Place): Shape<number> {
  switch (place.kind) {
    case "variable":
      return { kind: "scalar", leaf: outputs.results.push(builder.get(place.variable)) - 1 };
    case "maybe": {
      const present = outputs.results.push(builder.get(place.present)) - 1;
      return { kind: "optional", present, value: publishPlace(builder, outputs, place.value) };
    }
    case "region":
      return { kind: "memory", storage: place.storage, extents: [] };
    default:
      return {
        kind: "tuple",
        parts: expectKind(place, "parts").parts.map((part) => publishPlace(builder, outputs, part)),
      };
  }
}
