/** Heaps, the choice between WebAssembly and TypeScript, and hosts that lack things. */
import vm from "node:vm";
import { beforeAll, describe, expect, it } from "vitest";
import { build, load } from "../../support/harness.ts";
import { filled } from "../../support/numbers.ts";
import { importCode } from "../../support/import-code.ts";

const SOURCE = `
@simd export kernel root(mut out: f32[], xs: f32[]) { out = sqrt(xs * xs + 1) / 3; }
@simd export kernel add(mut out: f64[], xs: f64[]) { out += xs; }
@simd export kernel smooth(mut xs: f32[]) {
  xs += 1;
  const around = clamped(xs);
  xs = generate(xs.length, i => around[i - 1] + around[i + 1]);
}`;
const rootOf = (x) => Math.fround(Math.sqrt(Math.fround(Math.fround(x * x) + 1))) / 3;

let code;
beforeAll(() => {
  ({ code } = build(SOURCE, { format: "js" }));
});

/** Loads the module where there is nothing but ECMAScript and `engine`. Its arrays are those of that realm. */
function inBareHost(engine) {
  const context = vm.createContext({ engine });
  const script = code.replace(/^export /gm, "");
  const exposed = "({ root, add, smooth, createHeap, Float32Array, Float64Array })";
  return vm.runInContext(`"use strict"; globalThis.WebAssembly = engine;\n${script}\n${exposed}`, context);
}

/** A `WebAssembly` that records each module that it compiles, and the address of the first array in each call. */
function watchedEngine() {
  const seen = { modules: 0, calls: [] };
  const engine = {
    Memory: WebAssembly.Memory,
    Module: function (bytes) {
      seen.modules++;
      return new WebAssembly.Module(bytes);
    },
    Instance: function (module, imports) {
      const { run } = new WebAssembly.Instance(module, imports).exports;
      return { exports: { run: () => (seen.calls.push(new Float64Array(imports.nk.memory.buffer)[3]), run()) } };
    },
  };
  return { seen, host: inBareHost(engine) };
}

describe("a heap", () => {
  it("gives zeroed, aligned arrays until it is full, and again after a reset", async () => {
    for (const { createHeap } of [await importCode(code), await load(SOURCE, { simd: "off" })]) {
      const heap = createHeap(1024);
      const [a, b] = [heap.alloc(Uint8Array, 3), heap.alloc(Float64Array, 126).fill(7)];
      expect([a.byteOffset % 16, b.byteOffset % 16, b.length]).toEqual([0, 0, 126]);
      expect(() => heap.alloc(Uint8Array, 1)).toThrow(RangeError);
      heap.reset();
      expect([...heap.alloc(Float32Array, 256)]).toEqual(Array(256).fill(0));
      expect(() => heap.alloc(Float32Array, -1)).toThrow(RangeError);
      expect(() => heap.alloc(Array, 1)).toThrow(TypeError);
      expect(() => createHeap(NaN)).toThrow(RangeError);
    }
  });

  it("is used in place by a module that was built apart", async () => {
    const heap = (await importCode(code)).createHeap(1 << 20);
    const other = await load("@simd export kernel twice(mut xs: f32[]) { xs = xs + xs; }");
    const xs = heap.alloc(Float32Array, 5000).fill(2);
    const { space } = globalThis[Symbol.for("nk.heaps.1")].get(xs.buffer);
    let instances = 0;
    const { set } = WeakMap.prototype;
    space.instances.set = (...entry) => (instances++, set.apply(space.instances, entry));
    other.twice(xs.subarray(1));
    other.twice(xs.subarray(3));
    expect([...xs.subarray(0, 5), instances]).toEqual([2, 4, 4, 8, 8, 1]);
  });

  it("lends its free space as scratch, and when it is full the call still runs once", async () => {
    const { createHeap, smooth } = await importCode(code);
    for (const bytes of [400_000, 4_000_000]) {
      const xs = createHeap(bytes).alloc(Float32Array, 100_000);
      smooth(xs);
      expect(xs.every((x) => x === 2)).toBe(true);
    }
  });
});

describe("dispatch", () => {
  it("compiles nothing on import, or for a small call", () => {
    const { seen, host } = watchedEngine();
    host.root(new host.Float32Array(8), new host.Float32Array(8));
    expect(seen).toEqual({ modules: 0, calls: [] });
  });

  it("uses heap arrays where they lie, and copies others only for work that pays", () => {
    const { seen, host } = watchedEngine();
    const heap = host.createHeap(1 << 20);
    const [out, doubles] = [heap.alloc(host.Float32Array, 9000).subarray(1), heap.alloc(host.Float64Array, 9000)];
    const xs = host.Float32Array.from(filled(Float32Array, 8999, 1));
    host.root(out, xs);
    expect(seen.calls).toEqual([out.byteOffset]);
    expect([...out]).toEqual([...xs.map(rootOf)]);
    host.root(xs, xs);
    expect([seen.calls.length, ...xs]).toEqual([2, ...out]);
    host.add(new host.Float64Array(9000), new host.Float64Array(9000));
    expect(seen.calls.length).toBe(2);
    host.add(doubles, heap.alloc(host.Float64Array, 9000));
    expect(seen.calls.length).toBe(3);
  });

  it("copies rightly when one call's arrays are not as long as the last one's", () => {
    const { seen, host } = watchedEngine();
    const lengths = [5000, 5000, 4001, 4002, 9000, 5000];
    for (const [seed, length] of lengths.entries()) {
      const [out, xs] = [new host.Float32Array(length), host.Float32Array.from(filled(Float32Array, length, seed + 1))];
      host.root(out, xs);
      expect([...out]).toEqual([...xs.map(rootOf)]);
    }
    expect(seen.calls.length).toBe(lengths.length);
  });

  const forbidden = function () {
    throw new Error("forbidden");
  };
  it.each([
    ["present", WebAssembly, true],
    ["missing", undefined, false],
    ["forbidden", { Memory: WebAssembly.Memory, Module: forbidden, Instance: forbidden }, false],
  ])("gives the same results with WebAssembly %s, and no atob, TextDecoder or Buffer", (_, engine, usesSimd) => {
    const host = inBareHost(engine);
    const heap = host.createHeap(1 << 20);
    expect(heap.simd).toBe(usesSimd);
    const inputs = filled(Float32Array, 5001, 1);
    for (const xs of [heap.alloc(host.Float32Array, 5001), new host.Float32Array(5001)]) {
      xs.set(inputs);
      host.root(xs, xs);
      expect([...xs]).toEqual([...inputs.map(rootOf)]);
    }
  });
});
