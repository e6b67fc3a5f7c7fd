/** A `@simd` export as the WebAssembly back end takes it. */
import type { Estimate } from "./estimate.ts";
import type { IrFunction } from "./ir.ts";

/** By export name. An export that is missing runs its TypeScript body alone. */
export type SimdProgram = ReadonlyMap<string, SimdKernel>;

export interface SimdKernel {
  /** The export's function, then all that it calls. Each vector fills a register, and each access has its address. */
  readonly functions: readonly IrFunction[];
  /** It may run out of scratch space after it has written a `mut` parameter. */
  readonly needsCopies: boolean;
  /** What a call saves over the TypeScript body, and what it still costs. */
  readonly gain: Estimate;
  readonly work: Estimate;
}
