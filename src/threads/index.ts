/** `nkc/threads`: heaps whose `@parallel` calls are shared among workers. */
import { MOST_THREADS, openHeap, openHeapSpace, type HeapSpace, type SimdHeap } from "../../templates/runtime/heap.ts";
import { availableThreads } from "./spawn.ts";
import { startTeam } from "./team.ts";

export interface SharedHeapOptions {
  /** How many threads share a call, the calling one included. Default: one for each core, up to 64. */
  readonly threads?: number;
  /** How many milliseconds a call waits for workers that make no progress, before it throws. Default 60,000. */
  readonly timeout?: number;
}

export interface SharedHeap extends SimdHeap {
  /** Ends the workers. The heap and its arrays go on working, on one thread. */
  close(): Promise<void>;
}

/**
 * Like `createHeap`, with workers that start once. Where there is no `SharedArrayBuffer`, or no worker can start, all
 * runs on the calling thread and `heap.threads` is 1.
 */
export async function createSharedHeap(bytes: number, options: SharedHeapOptions = {}): Promise<SharedHeap> {
  const { threads = await availableThreads(), timeout = 60_000 } = options;
  if (!Number.isInteger(threads) || threads < 1) {
    throw new RangeError(`createSharedHeap: threads must be a whole number from 1, but is ${String(threads)}`);
  }
  if (typeof timeout !== "number" || !(timeout > 0)) {
    throw new RangeError(`createSharedHeap: timeout must be a positive number, but is ${String(timeout)}`);
  }
  const shares = threads > 1 && typeof SharedArrayBuffer === "function";
  const opened: { space?: HeapSpace } = {};
  const heap = openHeap(bytes, (size) => (opened.space = (shares && openHeapSpace(size, true)) || openHeapSpace(size)));
  const { space } = opened;
  const team = space?.shared ? await startTeam(space.memory, Math.min(threads, MOST_THREADS), timeout) : undefined;
  if (space) space.team = team;
  return {
    ...heap,
    get available() {
      return heap.available;
    },
    get threads() {
      return team?.threads ?? 1;
    },
    close: async () => team?.close(),
  };
}
