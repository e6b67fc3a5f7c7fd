/** A call never waits for a worker that has not begun, nor for ever for one that has. */
import { expect, it, vi } from "vitest";
import { startTeam } from "../../src/threads/team.ts";

const worker = vi.hoisted(() => ({ setup: undefined, terminate: vi.fn() }));
vi.mock("../../src/threads/spawn.ts", () => ({ spawn: async (_, setup) => Object.assign(worker, { setup }) }));

const jobOf = (task0) => ({ binary: new Uint8Array(8), exports: { task0 }, task: 0, count: 1000, granule: 4 });

it("does all the work itself when the worker is gone", async () => {
  const team = await startTeam({}, 2, 50);
  const runs = new Uint8Array(1000);
  team.share(
    jobOf((_scratch, _frame, _thread, from, to) => runs.subarray(from, to).forEach((_, i) => runs[from + i]++)),
  );
  expect(runs.every((count) => count === 1)).toBe(true);
});

it("throws after the timeout when the worker dies in a chunk, and goes on with one thread", async () => {
  const team = await startTeam({}, 2, 50);
  const { words, places } = worker.setup;
  const claimAndDie = (_scratch, _frame, _thread, from) => from === 0 && Atomics.sub(words, places.unclaimed, 1);
  expect(() => team.share(jobOf(claimAndDie))).toThrow(/did not finish .* within 50 ms/);
  expect([team.threads, worker.terminate.mock.calls.length]).toEqual([1, 1]);
});
