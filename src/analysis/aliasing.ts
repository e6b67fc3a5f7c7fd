/** Whether two accesses can touch the same scalar. */
import { sameOperand, type Access, type Operand } from "../ir/ir.ts";
import { splitOffset, type Definitions } from "../ir/definitions.ts";

/** Says that two integers are certainly not equal. */
export type Differ = (a: Operand, b: Operand) => boolean;

export function sameLocation(a: Access, b: Access): boolean {
  return (
    a.buffer === b.buffer &&
    !a.run &&
    !b.run &&
    sameOperand(a.field, b.field) &&
    a.indices.every((index, axis) => axis < b.indices.length && sameOperand(index, b.indices[axis])) &&
    sameLayout(a, b)
  );
}

export function mayOverlap(a: Access, b: Access, differ: Differ): boolean {
  if (a.buffer !== b.buffer) return false;
  if (a.run || b.run) return true;
  if (a.stride === b.stride && differ(a.field, b.field)) return false;
  return !sameLayout(a, b) || !a.indices.some((index, axis) => differ(index, b.indices[axis]));
}

/** Whether equal indices mean equal positions, and no others do. The last extent plays no part in a position. */
export function sameLayout(a: Access, b: Access): boolean {
  const last = a.extents.length - 1;
  return (
    a.stride === b.stride &&
    a.extents.length === b.extents.length &&
    a.extents.every((extent, axis) => axis === last || sameOperand(extent, b.extents[axis]))
  );
}

/** Tells `i + 1` from `i + 2`, and one literal from another. */
export function differByOffset(definitions: Definitions): Differ {
  return (a, b) => {
    const [first, second] = [splitOffset(definitions, a), splitOffset(definitions, b)];
    return first.base === second.base && first.offset !== second.offset;
  };
}

/** Where the scalar lies in its buffer, if that is known now. */
export function constantPosition({ indices, extents, stride, field, run }: Access): number | undefined {
  if (run) return undefined;
  const valueOf = (operand: Operand): number => (operand.kind === "literal" ? operand.value : NaN);
  const element = indices.reduceRight(
    (outer, index, axis) => (outer === 0 ? 0 : outer * valueOf(extents[axis])) + valueOf(index),
    0,
  );
  const position = element * stride + valueOf(field);
  return Number.isNaN(position) ? undefined : position;
}

/** Whether all go by `index` along one axis, so that no two values of it lead to the same scalar. */
export function allGoBy(index: Operand, accesses: readonly Access[]): boolean {
  return (
    accesses.length > 0 &&
    accesses.every((access) => sameLayout(access, accesses[0])) &&
    accesses[0].indices.some((_, axis) => accesses.every(({ indices }) => indices[axis] === index))
  );
}
