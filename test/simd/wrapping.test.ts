/** Iterations that reach one element through an index that wraps run in order, and all others keep their lanes. */
import { afterAll, beforeAll, expect, it } from "vitest";
import { createSharedHeap } from "../../src/threads/index.ts";
import { expectAgreement, loadBoth } from "./support.ts";

const STRIDED =
  "const at = i * stride + 150; if (stride < 0) if (at >= 0 && at < a.length) a[at] = sqrt(sqrt(a[at] + i)) + 1;";
const SOURCE = `
@simd export kernel strided(mut a: f32[], n: i32, stride: i32) { for (const i of 0..n) { ${STRIDED} } }
@parallel export kernel shared(mut a: f32[], n: i32, stride: i32) { for (const i of 0..n) { ${STRIDED} } }
@parallel export kernel constant(mut a: f32[], n: i32) {
  for (const i of 0..n) { const at = i * 65536; if (at >= 0 && at < a.length) a[at] = a[at] / 2 + i; }
}
@simd export kernel rows(mut a: f32[], n: i32, stride: i32) {
  if (stride < 3) return;
  for (const i of 0..n) for (let j = 0; j < n % 3 + 1; j++) {
    const at = i * stride + j;
    if (at >= 0 && at < a.length) a[at] = sqrt(sqrt(a[at] + i)) + 1;
  }
}
@simd export kernel summed(mut a: f32[], n: i32, p: i32, q: i32) {
  if (p < n || q < n) return;
  for (const i of 2..n) a[i] = sqrt(a[i + p + q]) + 1;
}`;

let [modules, heap] = [];
beforeAll(async () => {
  modules = await loadBoth(SOURCE);
  heap = await createSharedHeap(1 << 22, { threads: 3 });
});
afterAll(() => heap.close());

const ones = (length) => new Float32Array(length).fill(1);

it.each(["strided", "shared", "rows"])("%s gives the scalar result whether or not its index wraps", (name) => {
  const lanes = modules.report.filter((entry) => entry.function === name && /^runs in 4 lanes/.test(entry.message));
  expect(lanes).toHaveLength(1);
  for (const stride of [3, -3, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)])
    expectAgreement(modules, heap, name, [ones(200), 50, stride]);
});

it("runs on one thread where an index comes round again", () => {
  expect(modules.report).toContainEqual(expect.objectContaining({ function: "constant", kind: "parallel" }));
  expectAgreement(modules, heap, "constant", [ones(9), 2 ** 22]);
});

it("does not take two large offsets for a larger one", () => {
  expectAgreement(modules, heap, "summed", [ones(40), 40, 2 ** 31 - 1, 2 ** 31 - 1]);
});
