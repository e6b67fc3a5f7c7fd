/** `@parallel` on a shared heap gives the bits of one thread, fails as one thread does, and always ends. */
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { createSharedHeap } from "../../../src/threads/index.ts";
import { diagnosticsOf } from "../../support/harness.ts";
import { expectAgreement, loadBoth } from "../support.ts";
import { filled } from "../../support/numbers.ts";

const SOURCE = `
@parallel export kernel escapeTimes(mut counts: i32[,], step: f64) {
  counts = generate(counts.width, counts.height, (x, y) => {
    const c = vec2(-2, -1.25) + step * vec2(x, y);
    let z = vec2(0);
    let n = 0;
    while (n < 50 && dot(z, z) < 4) { z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c; n++; }
    return n;
  });
}
@parallel export kernel twoPasses(mut dst: f32[,], src: f32[,]) {
  const rows = clamped(sqrt(abs(src)) / 3);
  dst = generate(src.width, src.height, (x, y) => rows[x, y - 1] + rows[x + 1, y] + rows[x, y + 1]);
}
@parallel export kernel timeSteps(mut xs: f64[], mut next: f64[], count: i32) {
  let t = 0;
  while (t < count) {
    for (const i of 1..xs.length) next[i] = sqrt(abs(xs[i - 1])) + xs[i];
    xs = next / 2;
    t++;
  }
}
@parallel export kernel flatRows(mut out: f64[], width: i32, height: i32) {
  for (const y of 0..height) for (const x of 0..width) out[y * width + x] = sin(x * 0.1) + y;
}
@parallel export kernel flatBorders(mut out: f64[], xs: f64[], width: i32, height: i32) {
  for (const y of 0..height) for (const x of 0..width) out[y * width + x] = x > 0 ? xs[y * width + x - 1] : y;
}
@parallel export kernel slices(mut out: f64[], xs: f64[], width: i32, height: i32) {
  for (const y of 0..height) out[y * width..(y + 1) * width] = xs * y;
}
@parallel export kernel neighbours(mut out: f64[], xs: f64[]) {
  out = generate(xs.length, i => clamped(xs)[i - 1] + clamped(xs)[i + 1]);
}
@parallel export kernel stepped(mut xs: f64[]) {
  for (let i = xs.length - 1; i >= 2; i -= 3) xs[i] = sqrt(i) + xs[i - 1];
}
@parallel export kernel ownScratch(mut out: f64[], xs: f64[]) {
  for (const i of 0..out.length) {
    let row = xs * i;
    row[i % xs.length] = 0.5;
    out[i] = row.sum();
  }
}
@parallel export fn census(xs: f64[]): vec2 {
  let above = 0;
  let top = -Infinity;
  for (const x of xs) { if (x > 1) above++; top = max(top, x / 3); }
  return vec2(above, top);
}
@parallel @fast export fn total(xs: f64[]): f64 = xs.sum();
@parallel export kernel lookUp(mut out: f64[], picks: i32[], a: f64[], b: f64[]) {
  out = picks.map(k => sin(a[k]) +
    b[k - 1]);
}`;

const f64 = (n, seed = 1) => filled(Float64Array, n, seed);
const grid = (Class, width, height) => ({ data: filled(Class, width * height, 1), width, height });

let [modules, heap] = [];
beforeAll(async () => {
  [modules, heap] = [await loadBoth(SOURCE), await createSharedHeap(1 << 21, { threads: 3 })];
}, 60_000);
afterAll(() => heap.close());

describe("a shared heap", () => {
  it("gives the results of one thread", () => {
    expect(heap.threads).toBe(3);
    expect(modules.diagnostics).toEqual([]);
    for (const n of [0, 1, 5, 97, 301]) {
      expectAgreement(modules, heap, "escapeTimes", [grid(Int32Array, 37, n), 0.02]);
      expectAgreement(modules, heap, "twoPasses", [grid(Float32Array, 21, n), grid(Float32Array, 21, n)]);
      expectAgreement(modules, heap, "flatRows", [f64(13 * n), 13, n]);
      expectAgreement(modules, heap, "flatBorders", [f64(13 * n), f64(13 * n, 2), 13, n]);
      expectAgreement(modules, heap, "slices", [f64(13 * n), f64(13), 13, n]);
      expectAgreement(modules, heap, "neighbours", [f64(9 * n), f64(9 * n, 2)]);
      expectAgreement(modules, heap, "timeSteps", [f64(9 * n), f64(9 * n, 2), 3]);
      expectAgreement(modules, heap, "stepped", [f64(10 * n + 1)]);
      expectAgreement(modules, heap, "ownScratch", [f64(n), f64(200)]);
      expectAgreement(modules, heap, "census", [f64(50 * n)]);
      expectAgreement(modules, heap, "total", [f64(50 * n).map(Math.round)]);
    }
  });

  it("shares the loops inside a `while` of time steps", () => {
    const shared = modules.report.filter((entry) => entry.function === "timeSteps" && entry.kind === "parallel");
    expect(shared).toHaveLength(2);
  });

  it("throws the first failure, whichever thread meets it, and stays usable", () => {
    for (const [early, late] of [
      [0, 9],
      [9, 0],
      [1, 0],
      [1, 1],
    ]) {
      const picks = new Int32Array(20_000).fill(1);
      [picks[12_000], picks[13_000]] = [early, late];
      for (let round = 0; round < 3; round++)
        expectAgreement(modules, heap, "lookUp", [f64(20_000), picks, f64(9), f64(9)]);
    }
  });

  it("gives the index and the length, whichever thread fails", () => {
    heap.reset();
    const [out, first, second] = [20_000, 9, 9].map((length) => heap.alloc(Float64Array, length));
    const picks = heap.alloc(Int32Array, 20_000);
    for (let at = 500; at < 20_000; at += 1000) {
      picks.fill(1)[at] = at;
      expect(() => modules.simd.lookUp(out, picks, first, second)).toThrow(`the index is ${at}, and the length 9`);
    }
  });

  it("neither hangs nor uses up its memory in 10,000 calls", () => {
    heap.reset();
    const xs = heap.alloc(Float64Array, 2000).fill(1);
    let sum = 0;
    for (let call = 0; call < 10_000; call++) sum += modules.simd.total(xs);
    expect(sum).toBe(2e7);
    expect(heap.alloc(Uint8Array, (1 << 21) - 16_000).length).toBe((1 << 21) - 16_000);
  });

  it("works on after it is closed", async () => {
    const closed = await createSharedHeap(1 << 16, { threads: 2 });
    await closed.close();
    expect(closed.threads).toBe(1);
    expectAgreement(modules, closed, "census", [f64(1000)]);
  });

  it("uses one thread where there is no SharedArrayBuffer", async () => {
    vi.stubGlobal("SharedArrayBuffer", undefined);
    const alone = await createSharedHeap(1 << 16, { threads: 2 }).finally(() => vi.unstubAllGlobals());
    expect([alone.threads, alone.simd]).toEqual([1, true]);
    expectAgreement(modules, alone, "census", [f64(1000)]);
  });

  it("refuses options that make no sense", async () => {
    await expect(createSharedHeap(16, { threads: 0 })).rejects.toThrow(/threads/);
    await expect(createSharedHeap(16, { timeout: NaN })).rejects.toThrow(/timeout/);
    await expect(createSharedHeap(-1)).rejects.toThrow(RangeError);
  });
});

describe("iterations that depend on each other", () => {
  const refusal = (body) =>
    diagnosticsOf(`@parallel export kernel f(mut xs: f64[], ks: i32[], n: i32): f64 {\n${body}\nreturn 0; }`).find(
      ({ code }) => code === "NK0702",
    );

  it("name the two accesses that collide", () => {
    const { message, related } = refusal("for (const i of 1..xs.length)\n xs[i] =\n xs[i - 1] + 1;");
    expect(message).toMatch(/writes `xs\[i\]` \(test.nk:3\).* `xs\[i - 1\]` \(test.nk:4\)/);
    expect(related.map(({ line }) => line)).toEqual([3, 4]);
  });

  it.each([
    ["reading ahead", "for (const i of 0..xs.length - 1) xs[i] = xs[i + 1];", /same place/],
    ["indices from data", "for (const k of ks) xs[k] += 1;", /same place/],
    ["rows that overlap", "for (const y of 0..n) for (const x of 0..n + 1) xs[y * n + x] = y;", /same place/],
    ["an ordered sum", "xs[0] = ks.map(k => sqrt(k)).sum();", /in order/],
    ["a running value", "let s = 0.0; for (const i of 0..xs.length) { s = s / 2 + i; xs[i] = s; }", /`s`/],
    ["time steps in a `for`", "for (const t of 0..n) xs = xs * 2;", /same place/],
    [
      "a dependent loop in a `while`",
      "let t = 0; while (t < n) { for (const k of ks) xs[k] += 1; t++; }",
      /same place/,
    ],
    ["an early exit", "for (const i of 0..xs.length) { if (xs[i] < 0) break; xs[i] = 1; }", /end the loop/],
  ])("are refused: %s", (_, body, reason) => {
    expect(refusal(body)?.message).toMatch(reason);
  });
});
