/** What the passes for `@simd` functions assume of a WebAssembly engine. */
import { blocking, webassemblyNests, type Blocking, type NestTarget } from "./nests.ts";
import { each, times, type Prices } from "./prices.ts";

export interface WebAssemblyTarget {
  /** A kernel that gains this much time for each byte of its arrays is worth copying them for, at any large size. */
  readonly gainOverCopying: number;
  /** For a scalar, and for each register of a vector. */
  readonly times: Prices;
  /** Engines refuse a function with more than 1,000 parameters or results. */
  readonly longestSignature: number;
  /** Engines refuse a function with more than 50,000 locals. */
  readonly mostStatements: number;

  /** The size of a vector register. */
  readonly vectorBytes: number;
  /** No two threads are given memory in the same line of the cache. */
  readonly cacheLineBytes: number;
  /** How many x64 has, and how many of them the values carried round a loop may take. */
  readonly registers: number;
  readonly carriedRegisters: number;
  /** Those that an engine does not keep for itself. */
  readonly usableRegisters: number;
  /** The most iterations that are ever in flight: in lanes of 32 bits or more, and in narrower ones. */
  readonly mostLanes: number;
  readonly mostNarrowLanes: number;
  /** A compaction that stores whole vectors waits once a group for those stores to finish, which takes many lanes to pay. */
  readonly fewestToSwizzle: number;
  /** In a shorter loop than this, too many groups of lanes hold a new extreme. */
  readonly fewestForRecords: number;
  /** The most iterations that the scalar loop runs before lanes look for the next extreme again. */
  readonly longestScalarTurn: number;

  /** Lanes must promise to cost less than this share of the scalar loop. */
  readonly worthwhile: number;
  /** The same where they gather. Those loads wait for each other, while scalar code runs ahead past its branches. */
  readonly worthGathering: number;
  /** Another copy of a loop, for when some numbers are small, must promise to cost less than this share of it. */
  readonly worthATest: number;
  /** A loop with none inside it is widened, to save on its own overhead, for as long as it costs no more than this. */
  readonly lightBody: number;
  /** The size to which widening may grow a loop with others inside it. */
  readonly widenedSize: number;
  /** A masked branch that costs more than this is skipped when no lane takes it. */
  readonly worthSkipping: number;
  /** A loop with a compile-time count that costs less than this is set-up, which no thread could help with. */
  readonly worthSharing: number;
  /** A choice among more constants than this is a load from a table. */
  readonly longestChoice: number;
  /** How far apart, in scalars, accesses to different elements may be and still share their loads. */
  readonly groupReach: number;

  readonly nests: NestTarget;
  readonly blocking: Blocking;
  /** How much the passes over loop nests may add to one function. */
  readonly nestGrowth: number;

  readonly vectorTimes: VectorTimes;
  readonly savings: Savings;
}

/** What only vector code has to pay for. Each is for one register, unless it is for one lane. */
export interface VectorTimes {
  /** A load or a store of a whole vector; of one that is widened or narrowed too; and of one in two pieces. */
  readonly access: number;
  readonly narrowAccess: number;
  readonly splitAccess: number;
  /** Sorting one field out of interleaved 32-bit numbers, and out of any others. */
  readonly wordShuffle: number;
  readonly shuffle: number;
  /** For one narrow number: taking it out of its pixel, and putting it back. */
  readonly channelSorting: number;
  readonly splat: number;
  readonly blend: number;
  readonly check: number;
  /** Integers are divided as doubles. */
  readonly integerDivision: number;
  /** For one lane: moving a scalar in or out, computing its address, and passing it to `Math` and back. */
  readonly laneMove: number;
  readonly laneAddress: number;
  readonly laneCall: number;
  /** For one lane: a float addition that waits for the one before. */
  readonly orderedAddition: number;
  /** Adding to each lane those before it. */
  readonly scan: number;
  /** The share of the iterations that are run again, one by one, because their group held a new extreme. */
  readonly rerunShare: number;
  /** Merging the partial results of a reduction, after its loop. */
  readonly merge: number;
  /** The share by which code slows down if next to none of its values stay in registers. */
  readonly spill: number;
  /** Lanes that leave a loop early wait for the last, which makes it longer by this factor. */
  readonly waiting: number;
}

/** How WebAssembly compares with the TypeScript body of the same function. */
export interface Savings {
  /** A function that cannot save more than this does not make up for entering WebAssembly. */
  readonly least: number;
  /** TypeScript tests every index, so even scalar WebAssembly saves this share of its work. */
  readonly scalarShare: number;
  /** What scalar WebAssembly loses on an index that was loaded, since it waits for the address to be computed. */
  readonly indirection: number;
  /** A search may end at once, and must not be paid for with a copy of all that it might have read. */
  readonly earlyExitShare: number;
  /** What TypeScript spends to round an `f32`. */
  readonly rounding: number;
  /** A call of `Math` is no faster from WebAssembly, and hides the arithmetic around it on both sides. */
  readonly mathCallLoss: number;
  /** What it costs to copy one byte of a new buffer out to the caller. */
  readonly resultByte: number;
}

export const webassembly: WebAssemblyTarget = {
  gainOverCopying: 1,
  times: {
    ...times,
    operations: {
      ...times.operations,
      divide: { types: { f32: 8, f64: 12 } },
      sqrt: { types: { f32: 12, f64: 20 } },
      remainder: { byConstant: 5, types: { f32: 36, f64: 36 }, usual: 16 },
      ...each(["sin", "cos", "exp", "expm1", "log", "log2", "log10", "tanh"], { fast: 36 }),
      ...each(["tan", "atan", "atan2", "sinh", "cosh", "log1p"], { fast: 48 }),
      ...each(["asin", "acos", "asinh", "acosh", "atanh"], { fast: 64 }),
      ...each(["pow", "cbrt"], { fast: 90 }),
    },
  },
  longestSignature: 900,
  mostStatements: 12_000,

  vectorBytes: 16,
  cacheLineBytes: 64,
  registers: 16,
  carriedRegisters: 12,
  usableRegisters: 15,
  mostLanes: 16,
  mostNarrowLanes: 64,
  fewestToSwizzle: 16,
  fewestForRecords: 64,
  longestScalarTurn: 512,

  worthwhile: 0.9,
  worthGathering: 0.65,
  worthATest: 0.8,
  lightBody: 100,
  widenedSize: 800,
  worthSkipping: 24,
  worthSharing: 20_000,
  longestChoice: 6,
  groupReach: 16,

  nests: webassemblyNests,
  blocking,
  nestGrowth: 1600,

  vectorTimes: {
    access: 1.5,
    narrowAccess: 2.5,
    splitAccess: 3,
    wordShuffle: 2.5,
    shuffle: 1.5,
    channelSorting: 5,
    splat: 0.25,
    blend: 2,
    check: 2,
    integerDivision: 16,
    laneMove: 1.5,
    laneAddress: 2,
    laneCall: 4,
    orderedAddition: 8,
    scan: 9,
    rerunShare: 0.25,
    merge: 16,
    spill: 1,
    waiting: 1.25,
  },
  savings: {
    least: 1000,
    scalarShare: 0.1,
    indirection: 1,
    earlyExitShare: 0.02,
    rounding: 1.5,
    mathCallLoss: 25,
    resultByte: 0.3,
  },
};
