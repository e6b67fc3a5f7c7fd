/** Rebuilds a value with the same structure and other contents. */
import type { Operand } from "../../ir/ir.ts";
import { partsOf, payloadsOf, type ScalarType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { isInMemory } from "../places/memory.ts";
import { asView } from "./picking.ts";
import { asOperand, elementType, tuple, type Staged } from "./staged.ts";
import { partsOfValue } from "./values.ts";

/** Replaces all that is not made of parts: each scalar but a tag, each function, and each sequence in memory. */
export function mapLeaves(
  builder: Builder,
  value: Staged,
  type: Type,
  change: (leaf: Staged, type: Type) => Staged,
): Staged {
  if (value.kind === "tagged") {
    const types = payloadsOf(type);
    return { ...value, payloads: value.payloads.map((held, k) => held && mapLeaves(builder, held, types[k], change)) };
  }
  if (isInMemory(type) || (type.kind !== "array" && type.kind !== "struct")) return change(value, type);
  const types = partsOf(type);
  return tuple(partsOfValue(value, type).map((part, i) => mapLeaves(builder, part, types[i], change)));
}

/** Replaces each scalar but a tag. Those of a sequence in memory are replaced as they are read. */
export function mapScalars(
  builder: Builder,
  value: Staged,
  type: Type,
  change: (scalar: Operand, type: ScalarType) => Operand,
): Staged {
  return mapLeaves(builder, value, type, (leaf, part) => {
    if (part.kind === "scalar") return change(asOperand(leaf), part);
    if (!isInMemory(part)) return leaf;
    const { element, extents, at, depth, border } = asView(builder, leaf, elementType(part));
    const inside = (item: Staged): Staged => mapScalars(builder, item, element, change);
    const fill = border?.fill && inside(border.fill);
    return {
      kind: "view",
      element,
      extents,
      at: (indices) => inside(at(indices)),
      depth,
      border: border && { ...border, fill },
    };
  });
}
