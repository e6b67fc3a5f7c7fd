/** Flattens what a function gives back, its result and its `mut` parameters, to scalars and buffers. */
import { TRUE, ZERO, type IrBuffer, type Operand, type Shape } from "../../ir/ir.ts";
import { isTagged, partsOf, payloadsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { allocate, isInMemory, storageFor } from "../places/memory.ts";
import { fill } from "../places/transfer.ts";
import { asView } from "../values/picking.ts";
import { asOperand, elementType, expectKind } from "../values/staged.ts";
import type { Place, Region, Staged, View } from "../values/staged.ts";
import { holds } from "../values/tagged.ts";
import { partsOfValue, unwrap } from "../values/values.ts";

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
  if (isTagged(type)) {
    const { tag } = expectKind(value, "tagged");
    const leaf = add(tag);
    const payloads = payloadsOf(type).map((held, k) =>
      publish(builder, outputs, unwrap(builder, value, held, k), held, builder.all([when, holds(builder, tag, k)])),
    );
    return { kind: "tagged", tag: leaf, payloads };
  }
  if (isInMemory(type)) {
    const view = asView(builder, value, elementType(type));
    const region = (when === TRUE && handOver(builder, view)) || copyOut(builder, view, when);
    outputs.bufferResults.push(...region.storage);
    const extents =
      type.kind === "buffer" ? view.extents.map((extent) => add(builder.compute("select", when, extent, ZERO))) : [];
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
  const buffers = source.storage;
  // The caller's `out` is compared with the extents that were allocated, so these must be the very same.
  const isAllocated = (buffer: IrBuffer): boolean =>
    builder.scope.statements.some(
      (statement) =>
        statement.kind === "allocate" && statement.buffer === buffer && statement.extents === source.extents,
    );
  if (
    !buffers.every(
      (buffer) =>
        buffer.role === "scratch" && !buffer.grows && builder.allocations.get(buffer) === 1 && isAllocated(buffer),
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
    case "tagged": {
      const tag = outputs.results.push(builder.get(place.tag)) - 1;
      return {
        kind: "tagged",
        tag,
        payloads: place.payloads.map((payload) => publishPlace(builder, outputs, payload)),
      };
    }
    case "resizable":
      outputs.bufferResults.push(...place.storage);
      return {
        kind: "memory",
        storage: place.storage,
        extents: place.extents.map((extent) => outputs.results.push(builder.get(extent)) - 1),
      };
    case "region":
      return { kind: "memory", storage: place.storage, extents: [] };
    default:
      return {
        kind: "tuple",
        parts: expectKind(place, "parts").parts.map((part) => publishPlace(builder, outputs, part)),
      };
  }
}
