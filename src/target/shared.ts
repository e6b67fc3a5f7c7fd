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
  /** The passes that duplicate code may grow a function to this weight, which engines still optimize well. */
  readonly functionWeight: number;
  /** Even a larger function may grow by this much. */
  readonly leastGrowth: number;
}

export const shared: SharedLimits = {
  inlining: { large: 1200, crowded: 8000, small: 40, depth: 60 },
  sharing: { copies: 3, leastSize: 200, sizePerScalar: 60 },
  longestChain: 100,
  functionWeight: 2200,
  leastGrowth: 400,
};
