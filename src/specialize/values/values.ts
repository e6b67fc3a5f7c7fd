/** Makes values of a type, and takes them apart. */
import { int, literal, ZERO, type Operand } from "../../ir/ir.ts";
import { partsOf, type ArrayType, type StructType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { livesInMemory } from "../places/memory.ts";
import { asOperand, expectKind, nothing, tuple, type Staged, type View } from "./staged.ts";
import { ABSENT, holding } from "./tagged.ts";

export function zeroOf(builder: Builder, type: Type): Staged {
  if (type.kind === "scalar") return literal(builder.typeOf(type.name), 0);
  if (type.kind === "optional") return ABSENT;
  if (type.kind === "enum") return holding(type, zeroOf(builder, type.variants[0]));
  if (type.kind === "buffer") return repeated(zeroOf(builder, type.element), type.element, Array(type.rank).fill(ZERO));
  if (type.kind === "array" && livesInMemory(type)) {
    return repeated(zeroOf(builder, type.element), type.element, [int(type.length)]);
  }
  if (type.kind === "array" || type.kind === "struct") return tuple(partsOf(type).map((part) => zeroOf(builder, part)));
  return nothing;
}

/** One element at every index. */
export function repeated(value: Staged, element: Type, extents: readonly Operand[]): View {
  return { kind: "view", element, extents, at: () => value };
}

/** The fields of a struct, or the elements of a fixed array, however it is held. */
export function partsOfValue(value: Staged, type: ArrayType | StructType): readonly Staged[] {
  if (value.kind === "view") return partsOf(type).map((_, i) => value.at([int(i)]));
  return expectKind(value, "tuple").parts;
}

/** Every scalar of a struct or fixed array, in order. */
export function scalarsOf(value: Staged, type: Type): Operand[] {
  if (type.kind !== "array" && type.kind !== "struct") return [asOperand(value)];
  const types = partsOf(type);
  return partsOfValue(value, type).flatMap((part, i) => scalarsOf(part, types[i]));
}

/** A payload of an optional or an enum. Where that is not there, the code that uses this is never reached. */
export function unwrap(builder: Builder, tagged: Staged, type: Type, variant = 0): Staged {
  return expectKind(tagged, "tagged").payloads[variant] ?? zeroOf(builder, type);
}

/** A value of a type, from the front of a list of scalars. */
export function assemble(scalars: Staged[], type: Type): Staged {
  if (type.kind !== "array" && type.kind !== "struct") return scalars.shift()!;
  return tuple(partsOf(type).map((part) => assemble(scalars, part)));
}
