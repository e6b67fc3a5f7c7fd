/** How large code may grow before it is tuned for one target or the other. */

export interface SharedLimits {
  /** In statements before optimization, but for `depth`. */
  readonly inlining: {
    /** A function larger than this is inlined only once. */
    readonly large: number;
    /** A caller larger than this inlines again only what is at most `small`. */
    readonly crowded: number;
    readonly small: number;
    /** How many calls may be inlined, one inside another. */
    readonly depth: number;
  };
  /** When a helper of several exports is compiled once, and called. Sizes are in statements before optimization. */
  readonly sharing: {
    /** How many functions inline it first. */
    readonly copies: number;
    /** The size from which a call costs next to nothing, and what each scalar that is passed or returned adds to that. */
    readonly leastSize: number;
    readonly sizePerScalar: number;
  };
  /** How many operations on buffers are fused into one loop. */
  readonly longestChain: number;
  /** The passes that duplicate code may grow a function to this size, which engines still optimize well. */
  readonly functionSize: number;
  /** Even a larger function may grow by this much. */
  readonly leastGrowth: number;
  /** How many floats, or vectors, x64 holds in registers. ARM holds more. */
  readonly registers: number;
  /** How far loops with a constant count are written out: most of them, and those that are rarely run. */
  readonly unrolling: { readonly usual: UnrollLimits; readonly cold: UnrollLimits };
  /** All that `@unroll` may add to one function. */
  readonly forcedGrowth: number;
  /** Moving tests out of a loop makes at most this many of it, whatever the budget. */
  readonly copiesOfALoop: number;
  /** How much code may be added to move a test out of a loop: some for any test, and more for each percent of the time that it takes. */
  readonly unswitchedSize: { readonly free: number; readonly forEachPercent: number };
  /** The largest loop that reductions are joined into. A larger one would run out of registers. */
  readonly joinedLoopSize: number;
  /** An operation that takes no longer than this is done whether or not its branch is taken. */
  readonly quickOperation: number;
}

/** The most iterations, and the largest size, that a loop is unrolled to. */
export interface UnrollLimits {
  /** For a loop whose index picks from arrays, so that there is much to fold. */
  readonly folding: { readonly trips: number; readonly size: number };
  readonly other: { readonly trips: number; readonly size: number };
}

export const shared: SharedLimits = {
  inlining: { large: 1200, crowded: 8000, small: 40, depth: 60 },
  sharing: { copies: 3, leastSize: 200, sizePerScalar: 60 },
  longestChain: 100,
  functionSize: 2200,
  leastGrowth: 400,
  registers: 16,
  unrolling: {
    usual: { folding: { trips: 32, size: 1200 }, other: { trips: 9, size: 250 } },
    cold: { folding: { trips: 4, size: 64 }, other: { trips: 4, size: 32 } },
  },
  forcedGrowth: 50_000,
  copiesOfALoop: 16,
  unswitchedSize: { free: 16, forEachPercent: 12 },
  joinedLoopSize: 48,
  quickOperation: 4,
};
