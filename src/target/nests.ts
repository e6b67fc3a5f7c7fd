/** What the passes over loop nests assume of the processor, and of each kind of engine on it. */
import { sizes, times, type Prices } from "./prices.ts";

export interface NestTarget {
  /** Starts each remark about this target's code. */
  readonly remark: string;
  readonly sizes: Prices;
  readonly times: Prices;
  /** A result is ready after `factor` times its price. A float takes longer still. */
  readonly latency: { readonly factor: number; readonly float: number };
  /** A change must promise to leave less than this share of a nest's time. */
  readonly worthwhile: number;
  /** A nest with more loads and stores is left alone, since each pair of them would have to be tested. */
  readonly mostAccesses: number;
  /** A loop with a compile-time count below this is too short to be rearranged. */
  readonly leastTrips: number;
  /** A constant stride of this many elements is as bad for the cache as a step to another row. */
  readonly leap: number;
  /** The largest inner loop that is run for four iterations of its outer loop at a time, and for two. */
  readonly jamming: { readonly byFour: number; readonly byTwo: number };
  /** How many floats the iterations that run together may keep in registers. */
  readonly registers: number;
}

/** When a matrix is copied a panel at a time. Panels are one cache line wide. */
export interface Blocking {
  /** The copy pays only if it is read this often, and is this long. */
  readonly leastRows: number;
  readonly leastDepth: number;
  /** A longer panel would not stay in the second-level cache. */
  readonly mostDepth: number;
  /** Rows that take fewer bytes than this together are read as quickly where they are. */
  readonly cachedBytes: number;
  /** Threads share the panels, and need this many. */
  readonly leastSharedPanels: number;
  /** How many reads of one nest get a panel. */
  readonly mostPanels: number;
}

const processor = {
  latency: { factor: 4, float: 8 },
  mostAccesses: 48,
  leastTrips: 8,
  leap: 16,
  registers: 12,
};

export const javascriptNests: Omit<NestTarget, "sizes"> = {
  ...processor,
  remark: "in TypeScript, ",
  // The engine tests each index.
  times: { ...times, statements: { ...times.statements, load: 2.5, store: 2.5 } },
  worthwhile: 0.85,
  jamming: { byFour: 10, byTwo: 40 },
  // A coefficient that spills costs one load, which is less than waiting for a lone recurrence.
  registers: 14,
};

export const webassemblyNests: NestTarget = {
  ...processor,
  remark: "in WebAssembly, ",
  sizes,
  times,
  worthwhile: 0.9,
  jamming: { byFour: 28, byTwo: 56 },
};

export const blocking: Blocking = {
  leastRows: 16,
  leastDepth: 16,
  mostDepth: 8192,
  cachedBytes: 131_072,
  leastSharedPanels: 16,
  mostPanels: 4,
};
