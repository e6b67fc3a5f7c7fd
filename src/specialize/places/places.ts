/** Makes places, and finds the places inside them. */
import { FALSE, int, ZERO, type IrBuffer, type Operand } from "../../ir/ir.ts";
import { EXTENT_NAMES, partsOf, payloadsOf, type BufferType, type Type } from "../../typed/types.ts";
import { extentsOfWindow, indicesThrough } from "../../typed/views/windows.ts";
import type { Builder } from "../builder.ts";
import { partName } from "../values/names.ts";
import { pickExtents } from "../values/picking.ts";
import { asOperand, expectKind, type Place, type Region } from "../values/staged.ts";
import { tagName } from "../values/tagged.ts";
import { zeroOf } from "../values/values.ts";
import { allocate, cellAt, elementCell, fieldCell, livesInMemory, storageFor } from "./memory.ts";

/** A place for a value that is yet to be written. */
export function emptyPlace(builder: Builder, type: Type, name: string): Place {
  switch (type.kind) {
    case "scalar":
      return { kind: "variable", variable: builder.declare(asOperand(zeroOf(builder, type)), name) };
    case "optional":
    case "enum":
      return {
        kind: "tagged",
        tag: builder.declare(type.kind === "optional" ? FALSE : ZERO, tagName(name, type)),
        payloads: payloadsOf(type).map((payload) => emptyPlace(builder, payload, name)),
      };
    case "buffer": {
      const extents = extentNames(name, type.rank).map((extent) => builder.declare(ZERO, extent));
      return {
        kind: "resizable",
        element: type.element,
        storage: storageFor(builder, type.element, name, "scratch"),
        extents,
      };
    }
    case "array":
    case "struct":
      if (type.kind === "array" && livesInMemory(type)) {
        return newRegion(builder, type.element, [int(type.length)], name);
      }
      return {
        kind: "parts",
        parts: partsOf(type).map((part, i) => emptyPlace(builder, part, partName(name, type, i))),
      };
    default:
      return { kind: "parts", parts: [] };
  }
}

export function newRegion(builder: Builder, element: Type, extents: readonly Operand[], name: string): Region {
  const region: Region = { kind: "region", element, storage: storageFor(builder, element, name, "scratch"), extents };
  allocate(builder, region);
  return region;
}

export function extentNames(name: string, rank: BufferType["rank"]): string[] {
  return EXTENT_NAMES[rank].map((axis) => `${name}.${axis}`);
}

/** A resizable buffer at the size that it has now; any other place as it is. */
export function settled(builder: Builder, place: Place): Place {
  if (place.kind === "chosen" && !place.extents && isWholeMemory(place)) {
    const options = place.options.map((option) => settled(builder, option));
    const sizes = options.map((option) => (option.kind === "chosen" ? option : expectKind(option, "region")).extents!);
    return { ...place, options, extents: pickExtents(builder, place.index, sizes) };
  }
  if (place.kind !== "resizable") return place;
  return { ...place, kind: "region", extents: place.extents.map((extent) => builder.get(extent)) };
}

function isWholeMemory(place: Place): boolean {
  return place.kind === "chosen"
    ? place.options.every(isWholeMemory)
    : place.kind === "region" || place.kind === "resizable";
}

/** The extents of a place that holds a fixed array, a buffer or a grid. */
export function extentsOf(place: Place, type: Type): readonly Operand[] {
  if (type.kind === "array") return [int(type.length)];
  if (place.kind === "chosen") return place.extents!;
  return place.kind === "window" ? extentsOfWindow(place.window) : expectKind(place, "region").extents;
}

/** An element, at indices that are in range. */
export function elementPlace(builder: Builder, place: Place, indices: readonly Operand[]): Place {
  const [index] = indices;
  switch (place.kind) {
    case "region":
      return cellAt(place, indices);
    case "cell":
      return elementCell(place, index);
    case "window":
      return elementPlace(builder, place.base, indicesThrough(builder, place.window, indices));
    case "chosen":
      return inEachOption(place, (option) => elementPlace(builder, option, indices));
    default: {
      const { parts } = expectKind(place, "parts");
      return index.kind === "literal" ? (parts[index.value] ?? parts[0]) : { kind: "chosen", index, options: parts };
    }
  }
}

export function fieldPlace(place: Place, field: number): Place {
  if (place.kind === "cell") return fieldCell(place, field);
  if (place.kind !== "chosen") return expectKind(place, "parts").parts[field];
  return inEachOption(place, (option) => fieldPlace(option, field));
}

/** Part `part` of a place that holds a struct or a fixed array. */
export function partPlace(builder: Builder, place: Place, type: Type, part: number): Place {
  return type.kind === "struct" ? fieldPlace(place, part) : elementPlace(builder, place, [int(part)]);
}

export function unwrapPlace(place: Place): Place {
  return place.kind === "chosen" ? inEachOption(place, unwrapPlace) : expectKind(place, "tagged").payloads[0];
}

function inEachOption({ index, options }: Place & { kind: "chosen" }, part: (option: Place) => Place): Place {
  return { kind: "chosen", index, options: options.map(part) };
}

/** The buffers that a place in memory may lie in. */
export function buffersUnder(place: Place): readonly IrBuffer[] {
  if (place.kind === "chosen") return place.options.flatMap(buffersUnder);
  if (place.kind === "cell") return place.slot.positions.map(({ column }) => place.storage[column]);
  return "base" in place ? buffersUnder(place.base) : "storage" in place ? place.storage : [];
}
