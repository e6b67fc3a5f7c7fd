/** Compares the addresses of two accesses in one iteration. */
import { sameOperand, type Access, type IrBuffer } from "../../ir/ir.ts";
import { BYTES } from "../../typed/types.ts";
import { splitConstant, type Facts } from "./facts.ts";

export function bytesOf(buffer: IrBuffer): number {
  return BYTES[buffer.scalar];
}

/** How many scalars `to` lies after `from`, if that is a compile-time number. */
export function distanceBetween(facts: Facts, from: Access, to: Access): number | undefined {
  if (from.buffer !== to.buffer || from.stride !== to.stride || from.indices.length !== to.indices.length) {
    return undefined;
  }
  const sameRow = from.indices.every(
    (index, axis) =>
      axis === 0 || (sameOperand(index, to.indices[axis]) && sameOperand(from.extents[axis - 1], to.extents[axis - 1])),
  );
  const [x, otherX, field, otherField] = [from.indices[0], to.indices[0], from.field, to.field].map((operand) =>
    splitConstant(facts, operand),
  );
  if (!sameRow || x.rest !== otherX.rest || field.rest !== otherField.rest) return undefined;
  return (otherX.constant - x.constant) * from.stride + otherField.constant - field.constant;
}

export function mayAlias(facts: Facts, a: Access, b: Access): boolean {
  if (a.buffer !== b.buffer || areDifferentFields(a, b)) return false;
  return (distanceBetween(facts, a, b) ?? 0) === 0;
}

export function areDifferentFields(a: Access, b: Access): boolean {
  if (a.stride !== b.stride) return false;
  return a.field.kind === "literal" && b.field.kind === "literal" && a.field.value !== b.field.value;
}
