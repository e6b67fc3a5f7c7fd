/** Memory that is given back: a heap's arrays, and what large calls needed. */
import { execFileSync } from "node:child_process";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { createSharedHeap } from "../../../src/threads/index.ts";
import { build, load } from "../../support/harness.ts";
import { randomNumbers } from "../../support/numbers.ts";

const SOURCE = `
@simd export kernel root(mut out: f32[], xs: f32[]) { out = sqrt(sqrt(xs * xs + 1) + 2) / 3; }
@simd export kernel smooth(mut xs: f32[]) {
  const around = clamped(xs);
  xs = generate(xs.length, i => sqrt(around[i - 1] + around[i + 1]));
}
export kernel reverse(mut xs: f32[]) { xs = generate(xs.length, i => xs[xs.length - 1 - i]); }`;

describe("heap.free", () => {
  let createHeap;
  beforeAll(async () => ({ createHeap } = await load(SOURCE)));

  it("never gives the same room twice, and recovers all of it", () => {
    const [heap, next, live] = [createHeap(1 << 16), randomNumbers(1), []];
    for (let step = 1; step <= 3000; step++) {
      if (live.length < 40 && next() < 0.55) {
        const array = heap.alloc(Int32Array, Math.floor(next() * 60));
        expect(array.some(Boolean)).toBe(false);
        live.push([array.fill(step), step]);
      } else if (live.length > 0) {
        const [[array, mark]] = live.splice(Math.floor(next() * live.length), 1);
        expect(array.every((x) => x === mark)).toBe(true);
        heap.free(array);
      }
      expect(heap.available).toBe(live.reduce((left, [array]) => left - 16 * Math.ceil(array.length / 4), 1 << 16));
    }
    for (const [array] of live) heap.free(array);
    expect(heap.alloc(Uint8Array, 1 << 16)).toHaveLength(1 << 16);
  });

  it("merges neighbours, and says when the room is in pieces", () => {
    const heap = createHeap(64);
    const [a, b, c] = [0, 1, 2, 3].map(() => heap.alloc(Uint8Array, 16));
    heap.free(a);
    heap.free(c);
    expect(() => heap.alloc(Uint8Array, 32)).toThrow("32 left, but not in one piece");
    heap.free(b);
    expect(heap.alloc(Uint8Array, 48).byteOffset).toBe(a.byteOffset);
  });

  it("refuses all but a live array, even where another has its room", () => {
    const heap = createHeap(1024);
    const freed = heap.alloc(Float32Array, 8);
    heap.free(freed);
    const live = heap.alloc(Float32Array, 8);
    for (const wrong of [freed, live.subarray(0, 4), createHeap(64).alloc(Float32Array, 8), undefined])
      expect(() => heap.free(wrong)).toThrow(RangeError);
    heap.reset();
    expect(() => heap.free(live)).toThrow(RangeError);
  });

  it("works on a shared heap", async () => {
    const heap = await createSharedHeap(1024, { threads: 1 });
    const array = heap.alloc(Float64Array, 8);
    expect(heap.available).toBe(960);
    heap.free(array);
    expect(heap.available).toBe(1024);
  });
});

describe("under --checks all, a call that cannot run in place", () => {
  afterEach(() => vi.restoreAllMocks());
  const LENGTH = 100_000;

  it.each([
    ["more than one heap", (nk, on) => nk.root(on(1 << 21), on(1 << 21))],
    ["ordinary ones", (nk, on) => nk.root(on(1 << 21), new Float32Array(LENGTH))],
    ["too little room", (nk, on) => nk.smooth(on(4 * LENGTH))],
  ])("says once: %s", async (reason, call) => {
    const nk = await load(`${SOURCE}\n/// ${reason}\nexport const unique = 0;`, { checks: "all" });
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const on = (bytes) => nk.createHeap(bytes).alloc(Float32Array, LENGTH);
    nk.smooth(on(1 << 21));
    nk.smooth(new Float32Array(LENGTH));
    expect(warn).not.toHaveBeenCalled();
    for (let i = 0; i < 3; i++) call(nk, on);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(reason)]]);
  });
});

it("what large calls needed serves a steady caller, and then goes back", () => {
  const script = `${build(SOURCE, { format: "js" }).code}
    const { Memory } = WebAssembly;
    let memories = 0;
    WebAssembly.Memory = function (limits) { return memories++, new Memory(limits); };
    const megabytes = () => (gc(), gc(), process.memoryUsage().external >> 20);
    const [out, xs, few] = [9e6, 18e6, 16].map((length) => new Float32Array(length));
    const [half, before, held] = [xs.subarray(0, 9e6), megabytes(), {}];
    const note = (name) => (held[name] = megabytes() - before > 60);
    root(out, half); note("after one");
    for (let i = 0; i < 4; i++) root(out, half);
    note("while needed");
    for (let i = 0; i < 8; i++) root(few, few);
    note("after small calls");
    reverse(xs); reverse(xs); note("scratch while needed");
    await new Promise((resolve) => setTimeout(resolve));
    note("scratch after yielding");
    console.log(JSON.stringify({ ...held, memories }));`;
  const output = execFileSync(process.execPath, ["--expose-gc", "--input-type=module"], {
    input: script,
    encoding: "utf8",
  });
  expect(JSON.parse(output)).toEqual({
    "after one": false,
    "while needed": true,
    "after small calls": false,
    "scratch while needed": true,
    "scratch after yielding": false,
    memories: 2,
  });
}, 60_000);
