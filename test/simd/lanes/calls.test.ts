/** A call of a pure function runs in lanes through a copy that takes vectors, and exports share that copy. */
import { beforeAll, describe, expect, it } from "vitest";
import { expectAgreement, loadBoth } from "../support.ts";
import { filled } from "../../support/numbers.ts";

const HELPERS = `
@noinline fn shade(n: vec3f, gain: f32): vec2f = vec2f(length(n) * gain, n.x < 0 ? n.y / gain : sqrt(abs(n.z)));
@noinline fn steps(start: i32): i32 { let n = start, count = 0; while (n != 1) { n = n % 2 == 0 ? n >> 1 : 3 * n + 1; count++; } return count; }
@noinline fn fetch(table: f64[], k: i32): f64 = sqrt(sqrt(abs(table[k]))) / 3;
@noinline fn isNear(x: f64, flip: bool): bool { if (x < -3) return flip; return sqrt(sqrt(abs(x))) < 1 != flip; }
@noinline fn twice(table: f64[], k: i32): f64 = fetch(table, k) + fetch(table, k + 1);
`;
const f32 = (n) => filled(Float32Array, n, 1);
const f64 = (n) => filled(Float64Array, n, 2);
const i32 = (n, low, high) => filled(Int32Array, n, n, low, high);

const CASES = {
  vectors: [
    "(mut out: vec2f[], ns: vec3f[], k: f32) { out = ns.map(n => shade(n, k)); }",
    (n) => [f32(2 * n), f32(3 * n), 0.3],
  ],
  // A lane that is off would never leave the loop.
  masked: [
    "(mut out: i32[]) { for (const i of 0..out.length) if (out[i] > 0) out[i] = steps(out[i]); }",
    (n) => [i32(n, -20, 40)],
  ],
  checked: [
    "(mut out: f64[], ks: i32[], table: f64[]) { out = ks.map(k => twice(table, k)); }",
    (n) => [f64(n), i32(n, 0, 40), f64(n % 2 ? 37 : 50)],
  ],
  checkedLate: [
    "(mut out: f64[], ks: i32[], table: f64[]) { for (const i of 0..out.length) { out[i] = i; if (ks[i] < 30) out[i] += fetch(table, ks[i]); } }",
    (n) => [f64(n), i32(n, 0, 40), f64(n % 2 ? 27 : 30)],
  ],
  // The search ends before any index that is out of range.
  search: [
    "(table: f64[]): i32 { for (const i of 0..table.length + 8) if (fetch(table, i) > 0.9) return i; return -1; }",
    (n) => [Float64Array.of(...f64(n), 99)],
  ],
  masks: ["(mut out: f64[]) { out = out.map(x => isNear(x, x > 1) ? x : 0); }", (n) => [f64(n)]],
};

describe("calls in lanes", () => {
  let [modules, heap] = [];
  beforeAll(async () => {
    const exports = Object.entries(CASES).map(([name, [text]]) => `@simd export kernel ${name}${text}`);
    modules = await loadBoth(HELPERS + exports.join("\n"));
    heap = modules.simd.createHeap(1 << 16);
  }, 60_000);

  it.each(Object.keys(CASES))("%s", (name) => {
    const verdict = expect.objectContaining({
      function: name,
      message: expect.stringMatching(/take and give vectors/),
    });
    expect(modules.report).toContainEqual(verdict);
    for (const length of [0, 3, 4, 9, 16, 37]) expectAgreement(modules, heap, name, CASES[name][1](length));
  });
});

it("compiles a long helper once for many exports, in one binary and with lanes in each", async () => {
  const lines = Array.from({ length: 30 }, (_, k) => `a = a * 0.9${k} + cross(a, vec3f(${k}, k, 0.5)) * 0.01;`);
  const sourceFor = (count) =>
    `fn helper(p: vec3f, k: f32): f32 { let a = p; ${lines.join("\n")} return length(a); }\n` +
    Array.from(
      { length: count },
      (_, k) =>
        `@simd export kernel e${k}(mut out: f32[], ps: vec3f[]) { out = ps.map(p => helper(p, ${k}.5) + ${k}); }`,
    ).join("\n");
  const [few, many] = [await loadBoth(sourceFor(3)), await loadBoth(sourceFor(12))];
  expect(many.code.length).toBeLessThan(2 * few.code.length);
  expect(many.code.match(/"AGFzbQ/g)).toHaveLength(4);
  expect(many.report.filter(({ message }) => message.startsWith("runs in 4 lanes"))).toHaveLength(12);
  const heap = many.simd.createHeap(1 << 16);
  for (const name of ["e0", "e3", "e11"]) expectAgreement(many, heap, name, [f32(11), f32(33)]);
}, 60_000);
