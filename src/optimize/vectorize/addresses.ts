/** Compares the addresses of two accesses in one iteration. */
import type { IrBuffer } from "../../ir/ir.ts";
import { BYTES } from "../../typed/types.ts";

export function bytesOf(buffer: IrBuffer): number {
  return BYTES[buffer.scalar];
}

export { distanceBetween, mayOverlap as mayAlias } from "../../analysis/aliasing.ts";
