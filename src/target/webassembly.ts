/** What the passes for `@simd` functions assume of a WebAssembly engine. */

export interface WebAssemblyTarget {
  /** Engines refuse a function with more than 1,000 parameters or results. */
  readonly longestSignature: number;
  /** Engines refuse a function with more than 50,000 locals. */
  readonly mostStatements: number;
}

export const webassembly: WebAssemblyTarget = {
  longestSignature: 900,
  mostStatements: 12_000,
};
