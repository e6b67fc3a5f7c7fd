/** Decides, for each `@simd` export, which loops run in lanes and which are shared among threads. */
import type { IrProgram } from "../ir/ir.ts";
import type { StageContext } from "../stage.ts";

/** By export name. An export that is missing runs its TypeScript body alone. */
export type SimdProgram = ReadonlyMap<string, never>;

export function vectorize(_program: IrProgram, _context: StageContext): SimdProgram {
  return new Map<string, never>();
}
