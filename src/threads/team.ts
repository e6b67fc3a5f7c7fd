/**
 * Shares a loop among workers without leaving the call. The loop is cut into chunks, and every thread, the calling one
 * too, claims the next by counting a shared word down. So the caller only ever waits for chunks that have begun.
 */
import { MOST_THREADS, type SharedJob } from "../../templates/runtime/heap.ts";
import { spawn } from "./spawn.ts";
import workerSource from "./worker.js?raw";
import { MOST_SHOWN_BY_CHECK } from "../typed/shown.ts";

export interface Team {
  readonly threads: number;
  share(job: SharedJob): void;
  close(): Promise<void>;
}

/** The shared words. Those that change during a job each have a cache line. */
const WORDS = {
  /** The chunks that no thread has claimed; negative once the team is closed. */
  unclaimed: 0,
  unfinished: 16,
  chunks: 32,
  size: 33,
  count: 34,
  task: 35,
  scratch: 36,
  frame: 37,
  binaryId: 38,
  binaryLength: 39,
  /** For each worker, one more than the chunk in which it failed, and the number of the message. */
  failures: 48,
};

/** Enough that uneven work balances, and few enough that claiming one costs nothing beside it. */
const CHUNKS_FOR_EACH_THREAD = 16;
/** Workers compile a kernel for themselves from shared bytes, since a waiting thread can receive no message. */
const LARGEST_BINARY = 4 << 20;
/** How often a thread looks at a word before it goes to sleep on it. */
const SPINS = 20_000;

interface Failure {
  readonly chunk: number;
  raise(): never;
}

/** Undefined if no worker starts. */
export async function startTeam(memory: object, threads: number, timeout: number): Promise<Team | undefined> {
  const words = new Int32Array(new SharedArrayBuffer(4 * (WORDS.failures + 2 * MOST_THREADS)));
  const binary = new Uint8Array(new SharedArrayBuffer(LARGEST_BINARY));
  const evidence = Array.from(
    { length: threads },
    () => new Float64Array(new SharedArrayBuffer(8 * MOST_SHOWN_BY_CHECK)),
  );
  const setup = { memory, words, evidence, binary, places: WORDS, spins: SPINS };
  const spawned = await Promise.all(
    Array.from({ length: threads - 1 }, (_, i) => spawn(workerSource, { ...setup, thread: i + 1 })),
  );
  let workers = spawned.filter((worker) => worker !== undefined);
  const binaryIds = new WeakMap<Uint8Array, number>();
  let binaries = 0;

  async function close(): Promise<void> {
    Atomics.store(words, WORDS.unclaimed, -1);
    Atomics.notify(words, WORDS.unclaimed);
    const ending = workers.map((worker) => worker.terminate());
    workers = [];
    await Promise.all(ending);
  }

  function share(job: SharedJob): void {
    const run = job.exports[`task${job.task}`];
    if (job.count <= job.granule || job.binary.length > LARGEST_BINARY)
      return run(job.scratch, job.frame, 0, 0, job.count);
    if (!binaryIds.has(job.binary)) binaryIds.set(job.binary, ++binaries);
    if (words[WORDS.binaryId] !== binaryIds.get(job.binary)) binary.set(job.binary);
    const size = Math.ceil(job.count / (job.granule * threads * CHUNKS_FOR_EACH_THREAD)) * job.granule;
    const chunks = Math.ceil(job.count / size);
    words.set(
      [chunks, size, job.count, job.task, job.scratch, job.frame, binaryIds.get(job.binary)!, job.binary.length],
      WORDS.chunks,
    );
    Atomics.store(words, WORDS.unfinished, chunks);
    Atomics.store(words, WORDS.unclaimed, chunks);
    Atomics.notify(words, WORDS.unclaimed);

    const own = takeChunks(words, chunks, (chunk) =>
      run(job.scratch, job.frame, 0, chunk * size, Math.min(job.count, (chunk + 1) * size)),
    );
    if (!awaitChunks(words, timeout)) {
      void close();
      throw new Error(
        `a worker did not finish its part of a @parallel call within ${timeout} ms; the heap now uses one thread`,
      );
    }
    // Chunks are claimed in order, so the first to fail holds the failure that one thread would have met.
    const [first] = [...own, ...takeFailures(words, evidence, job)].sort((a, b) => a.chunk - b.chunk);
    first?.raise();
  }

  // Threads are numbered from 0 with no gap, so a team with a worker missing is no team.
  if (workers.length < threads - 1) await close();
  if (workers.length === 0) return undefined;
  return {
    get threads() {
      return workers.length + 1;
    },
    share,
    close,
  };
}

function takeChunks(words: Int32Array, chunks: number, run: (chunk: number) => void): Failure[] {
  for (let left = chunks; left > 0; left = Atomics.load(words, WORDS.unclaimed)) {
    if (Atomics.compareExchange(words, WORDS.unclaimed, left, left - 1) !== left) continue;
    try {
      run(chunks - left);
    } catch (error) {
      Atomics.sub(words, WORDS.unfinished, Atomics.exchange(words, WORDS.unclaimed, 0));
      const raise = (): never => {
        throw error;
      };
      return [{ chunk: chunks - left, raise }];
    } finally {
      Atomics.sub(words, WORDS.unfinished, 1);
    }
  }
  return [];
}

/** False if no chunk ends for `timeout` milliseconds. A page's main thread may not sleep, and so spins. */
function awaitChunks(words: Int32Array, timeout: number): boolean {
  let [seen, deadline, maySleep] = [-1, 0, true];
  for (let looks = 1, left; (left = Atomics.load(words, WORDS.unfinished)) > 0; looks++) {
    if (looks % SPINS > 0) continue;
    const now = performance.now();
    if (left !== seen) [seen, deadline] = [left, now + timeout];
    if (now > deadline) return false;
    try {
      if (maySleep) Atomics.wait(words, WORDS.unfinished, left, deadline - now);
    } catch {
      maySleep = false;
    }
  }
  return true;
}

/** `evidence` has, for each thread, the values of its failed check. */
function takeFailures(words: Int32Array, evidence: readonly Float64Array[], job: SharedJob): Failure[] {
  const failures: Failure[] = [];
  for (let thread = 0; thread < evidence.length; thread++) {
    const place = WORDS.failures + 2 * thread;
    const [chunk, message] = [Atomics.exchange(words, place, 0) - 1, words[place + 1]];
    const raise = (): never => {
      if (message >= 0) job.fail(message, ...evidence[thread]);
      throw new RangeError("a worker ran out of stack or memory in a @parallel call");
    };
    if (chunk >= 0) failures.push({ chunk, raise });
  }
  return failures;
}
