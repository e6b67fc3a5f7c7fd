/** Recognizes the loops that a typed array's own `set` and `fill` do faster. */
import { literal, sameOperand, ZERO, type Access, type IrBuffer, type Operand } from "../ir/ir.ts";
import type { For } from "./loops.ts";

/** Each covers all `stride` scalars of the elements from the loop's start to its end. */
export type BulkMove = { readonly target: IrBuffer; readonly stride: number } & (
  | { readonly kind: "fill"; readonly value: Operand }
  /** From the start of `source` to its extent. */
  | { readonly kind: "copy"; readonly source: IrBuffer }
);

export function bulkMoveOf({ body, index, start, end, step }: For): BulkMove | undefined {
  const stores = body.filter((statement) => statement.kind === "store");
  const loads = body.filter((statement) => statement.kind === "load");
  if (stores.some(({ clamps }) => clamps)) return undefined;
  if (step !== 1 || stores.length === 0 || stores.length + loads.length < body.length) return undefined;
  const { buffer: target, stride } = stores[0].access;
  const isField = (access: Access, buffer: IrBuffer, field: number): boolean =>
    access.buffer === buffer &&
    access.stride === stride &&
    !access.view &&
    access.indices.length === 1 &&
    access.indices[0] === index &&
    sameOperand(access.field, literal("i32", field));
  if (stores.length !== stride || !stores.every(({ access }, field) => isField(access, target, field)))
    return undefined;

  if (loads.length === 0) {
    const { value } = stores[0];
    const isUniform = value !== index && stores.every((store) => sameOperand(store.value, value));
    return isUniform ? { kind: "fill", target, stride, value } : undefined;
  }
  const { buffer: source, extents } = loads[0].access;
  const isWhole = sameOperand(start, ZERO) && sameOperand(end, extents[0]) && loads.length === stride;
  const copies = loads.every(
    ({ access, result }, field) => isField(access, source, field) && stores[field]?.value === result,
  );
  return isWhole && copies && source.scalar === target.scalar ? { kind: "copy", target, stride, source } : undefined;
}
