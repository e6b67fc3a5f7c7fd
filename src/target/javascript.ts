/** What the passes for TypeScript output assume of a JavaScript engine. */

export interface JavaScriptTarget {
  /**
   * V8 never optimizes a function of more than about 60 KB of bytecode. This leaves room for errors in the estimate,
   * and for an export's checks of its arguments.
   */
  readonly functionBytes: number;
  /** The most that is moved into one function of its own. */
  readonly partBytes: number;
  /** How much the passes for JavaScript may add to one function. */
  readonly growthBytes: number;
  /** A loop moves fewer scalars than this sooner than a typed array's `set` or `fill` does. */
  readonly fewestBulkScalars: number;
}

export const javascript: JavaScriptTarget = {
  functionBytes: 46_000,
  partBytes: 38_000,
  growthBytes: 16_000,
  fewestBulkScalars: 64,
};
