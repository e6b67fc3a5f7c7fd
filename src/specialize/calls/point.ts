/**
 * The point at which a function is differentiated. Each of its floats and buffers gets an identity of its own, so that
 * it is told apart from the same one elsewhere in the point, or among the function's constants.
 */
import { literal, type IrBuffer, type Operand } from "../../ir/ir.ts";
import { contains, isFloat, type ScalarType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { isInMemory } from "../places/memory.ts";
import { frozenView, stored } from "../places/transfer.ts";
import { mapLeaves, mapScalars } from "../values/leaves.ts";
import { asView } from "../values/picking.ts";
import { asOperand, elementType, expectKind, type Region, type Staged, type View } from "../values/staged.ts";

export interface Point {
  /** What to pass to the function. */
  readonly value: Staged;
  /** Its floats that are not in memory. */
  readonly scalars: readonly Operand[];
  /** For each buffer in `value`: the one that it stands for, and the zeros that its slopes are to be added to. */
  readonly memory: ReadonlyMap<IrBuffer, { readonly buffer: IrBuffer; readonly slopes?: IrBuffer }>;
  /** A value like the point, with a slope in the place of each float. */
  gradient(slopeBy: (scalar: Operand) => Operand): Staged;
}

export function pointOf(builder: Builder, at: Staged, type: Type): Point {
  const scalars: Operand[] = [];
  const memory = new Map<IrBuffer, { buffer: IrBuffer; slopes?: IrBuffer }>();
  const gradients = new Map<Staged, View>();

  function inMemory(view: View): View {
    const whole = view.source?.kind === "region" && !view.source.isReshaped ? view : stored(builder, view, "point");
    const region = regionOf(whole);
    whole.touch?.();
    for (const buffer of region.storage) builder.timeline.read(buffer);
    const plain = frozenView(builder, region, view.element, region.extents);
    const zeros = mapScalars(builder, plain, { kind: "buffer", element: view.element, rank: 1 }, zeroLike);
    const gradient = stored(builder, expectKind(zeros, "view"), "slopes");
    const hasFloats = contains(view.element, (part) => part.kind === "scalar" && isFloat(part.name));
    const storage = region.storage.map((buffer, column) => {
      const standIn = { ...buffer };
      const hasSlopes = hasFloats && (isFloat(buffer.scalar) || buffer.hasViews);
      memory.set(standIn, { buffer, slopes: hasSlopes ? regionOf(gradient).storage[column] : undefined });
      return standIn;
    });
    const own = { ...frozenView(builder, { ...region, storage }, view.element, region.extents), border: view.border };
    gradients.set(own, gradient);
    return own;
  }

  const value = mapLeaves(builder, at, type, (leaf, part) => {
    if (isInMemory(part)) return inMemory(asView(builder, leaf, elementType(part)));
    if (part.kind !== "scalar" || !isFloat(part.name)) return leaf;
    const scalar = builder.get(builder.declare(asOperand(leaf)));
    scalar.name = leaf.kind === "value" ? leaf.name : undefined;
    scalars.push(scalar);
    return scalar;
  });

  const gradient: Point["gradient"] = (slopeBy) =>
    mapLeaves(builder, value, type, (leaf, part) => {
      if (part.kind !== "scalar") return gradients.get(leaf) ?? leaf;
      return isFloat(part.name) ? slopeBy(asOperand(leaf)) : zeroLike(asOperand(leaf), part);
    });
  return { value, scalars, memory, gradient };
}

function regionOf({ source }: View): Region {
  return expectKind(source!, "region");
}

/** An enum keeps its variant, since 0 may be none of them. */
function zeroLike(scalar: Operand, { enumeration }: ScalarType): Operand {
  return enumeration ? scalar : literal(scalar.type, 0);
}
