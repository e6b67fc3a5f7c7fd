/** A call never waits for a worker that has not begun, nor for ever for one that has. */
import { expect, it, vi } from "vitest";

// Test files share their modules, so the mock must neither meet a loaded one nor outlast this import.
const worker = { setup: undefined, terminate: vi.fn() };
vi.resetModules();
vi.doMock("../../../src/threads/spawn.ts", () => ({ spawn: async (_, setup) => Object.assign(worker, { setup }) }));
const { startTeam } = await import("../../../src/threads/team.ts");
vi.doUnmock("../../../src/threads/spawn.ts");
vi.resetModules();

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
