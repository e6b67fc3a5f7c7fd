/** Lists in WebAssembly: loops over them keep their lanes and threads, and growing one is seen exactly once. */
import { beforeAll, describe, expect, it } from "vitest";
import { createSharedHeap } from "../../../src/threads/index.ts";
import { loadBoth } from "../support.ts";

const SOURCE = `
export struct Scene { roots: list<f32>, marks: list<i32>, calls: i32[] }

@noinline kernel mark(mut marks: list<i32>, i: i32) {
  let digits: list<i32> = [];
  for (const k of 0..i % 40) digits.push(k);
  marks.push(digits.length);
}

@simd export kernel frame(mut scene: Scene, n: i32) {
  scene.calls[0]++;
  for (const i of 0..n) {
    scene.roots.push(f32(i * i));
    if (i % 3 == 0) mark(scene.marks, i);
  }
  scene.roots = sqrt(scene.roots);
}

@parallel export kernel halve(mut xs: list<f64>) {
  xs = xs / 2;
}

@simd export fn split(xs: f32[]): Scene = Scene { roots: sqrt(xs), marks: 0..xs.length, calls: [1] };
`;

const used = ({ data, length }) => Array.from(data.subarray(0, length));
const upTo = (n, each = (i) => i) => Array.from({ length: n }, (_, i) => each(i));
const sceneIn = (make, room = 0) => ({
  roots: { data: make(Float32Array, room), length: 0 },
  marks: { data: make(Int32Array, room), length: 0 },
  calls: make(Int32Array, 1),
});
const ordinary = (Class, length) => new Class(length);

let simd, report;
beforeAll(async () => {
  ({ simd, report } = await loadBoth(SOURCE));
});

it("runs loops over lists in lanes and on threads", async () => {
  const kindsIn = (name) => report.filter((entry) => entry.function === name).map(({ kind }) => kind);
  expect(kindsIn("frame")).toContain("vectorized");
  expect(kindsIn("halve")).toEqual(expect.arrayContaining(["vectorized", "parallel"]));
  const heap = await createSharedHeap(1 << 20, { threads: 2 });
  try {
    const xs = { data: heap.alloc(Float64Array, 5000).fill(6), length: 4001 };
    simd.halve(xs);
    expect(Array.from(xs.data)).toEqual(upTo(5000, (i) => (i < 4001 ? 3 : 6)));
  } finally {
    await heap.close();
  }
});

describe.each([
  ["ordinary arrays", undefined, false],
  ["a heap with room", 1 << 22, true],
  ["a heap that is full", 64, false],
])("a list that grows from %s", (_, bytes, stays) => {
  it("loses and repeats nothing, however often the call must start again", () => {
    const heap = bytes && simd.createHeap(bytes);
    const scene = sceneIn(heap ? heap.alloc : ordinary, 2);
    const { buffer } = scene.calls;
    simd.frame(scene, 40_000);
    expect(scene.calls[0]).toBe(1);
    expect(used(scene.roots)).toEqual(upTo(40_000));
    expect(used(scene.marks)).toEqual(upTo(13_334, (i) => (3 * i) % 40));
    expect(scene.roots.data.buffer === buffer).toBe(stays);

    const { data } = scene.roots;
    scene.roots.length = scene.marks.length = 0;
    simd.frame(scene, 40_000);
    expect(scene.roots.data).toBe(data);
  });
});

it("grows the lists of `out` in their heap, without disturbing the result", () => {
  const heap = simd.createHeap(1 << 20);
  const xs = heap.alloc(Float32Array, 3000);
  xs.set(upTo(3000, (i) => i * i));
  const out = simd.split(xs, sceneIn(heap.alloc));
  expect([used(out.roots), used(out.marks), [...out.calls]]).toEqual([upTo(3000), upTo(3000), [1]]);
  expect(out.marks.data.buffer).toBe(xs.buffer);
});
