/** What the passes for TypeScript output assume of a JavaScript engine. */
import { javascriptNests, type NestTarget } from "./nests.ts";
import { each, times, type Prices } from "./prices.ts";

export interface JavaScriptTarget {
  /** V8's bytecode, in a function large enough to need wide operands. There, an operator takes about 11 bytes. */
  readonly sizes: Prices;
  readonly times: Prices;
  /**
   * By `sizes`. V8 never optimizes a function of more than about 60 KB of bytecode. This leaves room for errors in
   * the estimate, and for an export's checks of its arguments.
   */
  readonly functionSize: number;
  /** V8 inlines no function with more bytes of bytecode than this. */
  readonly inlinedBytes: number;
  /** The most that is moved into one function of its own. */
  readonly partSize: number;
  /** Smaller than this, a part saves too little to be worth its call. */
  readonly leastPartSize: number;
  /** How much the passes for JavaScript may add to one function. */
  readonly growth: number;
  /** A loop with a statement that takes longer than this takes as long however it is arranged. */
  readonly slowStatement: number;
  readonly nests: NestTarget;
  /** Loops that run several iterations at a time. A larger body would gain too little for its size. */
  readonly unrolling: {
    readonly together: number;
    readonly size: number;
    readonly sizeWithOneStore: number;
    /** With fewer iterations than this, too many would be left over. */
    readonly leastTrips: number;
    /** By the latencies of `nests`. An iteration that waits longer than this for the one before gains nothing. */
    readonly longestWait: number;
  };
  /** How many scalars of a sliding window are kept in variables. */
  readonly carriedScalars: number;
  /** With more arrays, Bun spills the indices that grouped loads keep alive, and the loop takes four times as long. */
  readonly groupedArrays: number;
  /** By `times`. Comparisons that take at most this together are all made, in place of a branch after each. */
  readonly eagerTests: number;
  /** The most rows in a table that stands for a choice among constants. */
  readonly longestTable: number;
  /** A loop that multiplies by float literals this many times holds them in variables. */
  readonly heldCoefficients: number;
  /** A loop moves fewer scalars than this sooner than a typed array's `set` or `fill` does. */
  readonly fewestBulkScalars: number;
}

/** The size of a call, such as that of `Math.fround`. */
const CALL = 3.45;

const sizes: Prices = {
  statements: { declare: 1 / 3, get: 1 / 3, set: 1 / 3, call: CALL, allocate: CALL, for: CALL },
  otherStatement: 2,
  axis: CALL,
  argument: 1.5,
  option: 2,
  operations: {
    multiply: { types: { i32: CALL + 0.5, u32: CALL + 0.5 } },
    convert: { types: { f64: 0 } },
    clampIndex: { usual: 2 * CALL + 1 },
    pick: { usual: 0 },
    ...each(["select", "inRange"], { usual: 2 }),
  },
  builtIn: CALL,
  inexact: CALL,
  fitting: { f32: CALL, i32: 0.5, u32: 0.5 },
};

export const javascript: JavaScriptTarget = {
  sizes,
  times,
  functionSize: 4200,
  inlinedBytes: 460,
  partSize: 3450,
  leastPartSize: 9,
  growth: 1450,
  slowStatement: 16,
  nests: { ...javascriptNests, sizes },
  unrolling: { together: 4, size: 16, sizeWithOneStore: 32, leastTrips: 16, longestWait: 20 },
  carriedScalars: 24,
  groupedArrays: 4,
  eagerTests: 64,
  longestTable: 64,
  heldCoefficients: 96,
  fewestBulkScalars: 64,
};
