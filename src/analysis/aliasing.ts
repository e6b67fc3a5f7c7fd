/** Whether two accesses, with the values that their operands have at one moment, can touch the same scalar. */
import type { Definitions } from "../ir/definitions.ts";
import { sameOperand, type Access, type IrBuffer, type IrFunction, type Operand } from "../ir/ir.ts";
import { splitOffset } from "./index-form.ts";

/** The function that the accesses are in, and where its values come from. */
export interface Surroundings {
  readonly fn: IrFunction;
  readonly definitions: Definitions;
}

/** Whether the two may be one array. If so, they start at the same place. */
export function mayShare({ inPlace }: IrFunction, a: IrBuffer, b: IrBuffer): boolean {
  return a === b || (inPlace !== undefined && (partnersIn(inPlace).get(a)?.has(b) ?? false));
}

type Partners = Map<IrBuffer, Set<IrBuffer>>;
const knownPartners = new WeakMap<object, Partners>();

/** The pairs, indexed once: an `@soa` struct of n fields has up to n² of them. */
function partnersIn(pairs: NonNullable<IrFunction["inPlace"]>): Partners {
  let partners = knownPartners.get(pairs);
  if (partners) return partners;
  knownPartners.set(pairs, (partners = new Map()));
  for (const [a, b] of pairs.flatMap((pair) => [pair, pair.toReversed()])) {
    partners.set(a, (partners.get(a) ?? new Set<IrBuffer>()).add(b));
  }
  return partners;
}

/** `areUnequal` may know more about two integers than that they lie a constant apart. */
export function mayOverlap(
  { fn, definitions }: Surroundings,
  a: Access,
  b: Access,
  areUnequal?: (first: Operand, second: Operand) => boolean,
): boolean {
  if (!mayShare(fn, a.buffer, b.buffer) || a.view !== b.view) return false;
  if (a.run || b.run) return true;
  const differ = (first: Operand, second: Operand): boolean => {
    const gap = gapBetween(definitions, first, second);
    return gap === undefined ? (areUnequal?.(first, second) ?? false) : gap !== 0;
  };
  if (a.stride === b.stride && differ(a.field, b.field)) return false;
  return !sameLayout(a, b) || !a.indices.some((index, axis) => differ(index, b.indices[axis]));
}

export function sameLocation(a: Access, b: Access): boolean {
  return (
    a.buffer === b.buffer &&
    !a.run &&
    !b.run &&
    sameOperand(a.field, b.field) &&
    sameLayout(a, b) &&
    a.indices.every((index, axis) => sameOperand(index, b.indices[axis]))
  );
}

/** Whether equal indices mean equal positions, and no others do. The last extent plays no part in a position. */
export function sameLayout(a: Access, b: Access): boolean {
  const last = a.extents.length - 1;
  return (
    a.view === b.view &&
    a.stride === b.stride &&
    a.extents.length === b.extents.length &&
    a.extents.every((extent, axis) => axis === last || sameOperand(extent, b.extents[axis]))
  );
}

/** How many scalars `to` lies after `from`, if they are in one row and that is a compile-time number. */
export function distanceBetween({ definitions }: Surroundings, from: Access, to: Access): number | undefined {
  if (from.buffer !== to.buffer || !sameLayout(from, to)) return undefined;
  if (!from.indices.every((index, axis) => axis === 0 || sameOperand(index, to.indices[axis]))) return undefined;
  const elements = gapBetween(definitions, from.indices[0], to.indices[0]);
  const fields = gapBetween(definitions, from.field, to.field);
  return elements === undefined || fields === undefined ? undefined : elements * from.stride + fields;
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

/** `to - from`, if that is a constant. Two indices that are in range are too near for it to have wrapped. */
function gapBetween(definitions: Definitions, from: Operand, to: Operand): number | undefined {
  if (from === to) return 0;
  if (from.kind === "literal" && to.kind === "literal") return (to.value - from.value) | 0;
  const [first, second] = [splitOffset(definitions, from), splitOffset(definitions, to)];
  return first.base === second.base ? (second.offset - first.offset) | 0 : undefined;
}
