/** What the passes for `@simd` functions assume of a WebAssembly engine. */
import { each, times, type Prices } from "./prices.ts";

export interface WebAssemblyTarget {
  /** For a scalar, and for each register of a vector. */
  readonly times: Prices;
  /** Engines refuse a function with more than 1,000 parameters or results. */
  readonly longestSignature: number;
  /** Engines refuse a function with more than 50,000 locals. */
  readonly mostStatements: number;

  /** The size of a vector register. */
  readonly vectorBytes: number;
  /** The registers that the values carried round a loop may take, of the 16 that x64 has. */
  readonly carriedRegisters: number;
  /** The most iterations that are ever in flight. */
  readonly mostLanes: number;

  /** Lanes must promise to cost less than this share of the scalar loop. */
  readonly worthwhile: number;
  /** A loop with none inside it is widened, to save on its own overhead, for as long as it costs no more than this. */
  readonly lightBody: number;
  /** The size to which widening may grow a loop with others inside it. */
  readonly widenedSize: number;
  /** A masked branch that costs more than this is skipped when no lane takes it. */
  readonly worthSkipping: number;
}

export const webassembly: WebAssemblyTarget = {
  times: {
    ...times,
    operations: {
      ...times.operations,
      divide: { types: { f32: 8, f64: 12 } },
      sqrt: { types: { f32: 12, f64: 20 } },
      remainder: { byConstant: 5, types: { f32: 36, f64: 36 }, usual: 16 },
      ...each(["sin", "cos", "exp", "log"], { fast: 36 }),
    },
  },
  longestSignature: 900,
  mostStatements: 12_000,

  vectorBytes: 16,
  carriedRegisters: 12,
  mostLanes: 16,

  worthwhile: 0.9,
  lightBody: 100,
  widenedSize: 800,
  worthSkipping: 24,
};
