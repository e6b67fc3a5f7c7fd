/**
 * The order of a long sum where `f32` is rounded at each step. A total that has grown large rounds away most of each
 * new term, so the terms are added in runs, the runs are added in doubles, and that total is rounded once.
 */
import type { ExpressionOf } from "./tree.ts";
import { contains, type StructType, type Type } from "./types.ts";

export const RUN_LENGTH = 1024;

/** Whether a reduction is a sum of `f32`s that may have more terms than one run holds. */
export function addsInRuns({ operation, source, type }: ExpressionOf<"reduction">): boolean {
  if (operation !== "sum" || contains(type, (part) => part.kind === "scalar" && part.name !== "f32")) return false;
  return source.type.kind !== "array" || source.type.length > RUN_LENGTH;
}

/** Structs compare by identity, so each has one counterpart. */
const counterparts = new WeakMap<StructType, StructType>();

/** The type that the runs are added in: the same shape, made of `f64`s. */
export function inDoubles(type: Type): Type {
  if (type.kind === "array") return { ...type, element: inDoubles(type.element) };
  if (type.kind !== "struct") return { kind: "scalar", name: "f64" };
  const counterpart = counterparts.get(type) ?? {
    ...type,
    name: `${type.name}Total`,
    fields: type.fields.map((field) => ({ ...field, type: inDoubles(field.type) })),
  };
  counterparts.set(type, counterpart);
  return counterpart;
}
