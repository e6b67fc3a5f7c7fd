/** Iterations that reach one element through an index that wraps run in order, and all others keep their lanes. */
import { afterAll, beforeAll, expect, it } from "vitest";
import { createSharedHeap } from "../../../src/threads/index.ts";
import { expectAgreement, loadBoth } from "../support.ts";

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
}
@simd export kernel unsigned(mut a: f32[], n: i32, by: u32) {
  for (const i of 1..n) a[i] = sqrt(a[i + i32(by)]) + 1;
}
@simd export kernel apart(mut a: f32[], from: i32, p: i32, q: i32) {
  for (const i of from..from + 30) a[i + p] = sqrt(a[i + q]) + 1;
}
@simd export kernel stepped(mut a: f32[], n: i32, stride: i32) {
  for (let i = 0; i < 4 * (n & 63); i += 4) a[i * stride] = sqrt(sqrt(a[i * stride] + i)) + 1;
}
@simd export kernel late(mut a: f32[], n: i32, from: i32) {
  if (n < 0 || n > 1000 || from < n || from > 2000000000) return;
  for (const i of from..from + n) a[i * 4] = sqrt(sqrt(a[i - from] + 3)) + 1;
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

it.each([
  ["two large offsets add up to a small one", "summed", [40, 2 ** 31 - 1, 2 ** 31 - 1]],
  ["an unsigned offset stands for -1", "unsigned", [40, 2 ** 32 - 1]],
  ["two offsets at the ends of the range are neighbours", "apart", [1 - 2 ** 31, -(2 ** 31), 2 ** 31 - 1]],
  ["the loop's step times the stride is no step at all", "stepped", [40, 2 ** 30]],
  ["an index has wrapped before the first iteration", "late", [40, 2 ** 30]],
])("keeps the order where %s", (_, name, numbers) => {
  expectAgreement(modules, heap, name, [ones(200), ...numbers]);
});
