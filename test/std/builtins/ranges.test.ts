/** The table of ranges in the language guide is true: each function holds inside its range, and fails just outside. */
import fs from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { load } from "../../support/harness.ts";

const guide = fs.readFileSync(new URL("../../../docs/language/expressions.md", import.meta.url), "utf8");
const rows = guide
  .split("### Very large and very small values")[1]
  .split("\n###")[0]
  .match(/^\| `.* to .*$/gm);

it("has a row for each function", () => expect(rows).toHaveLength(6));

const source = `
  import { tryInverse } from "std/transform";
  export fn size(v: F[3]): F = length(v);
  export fn apart(v: F[3]): F = distance(v, [0, 0, 0]);
  export fn unit(v: F[3]): F[3] = normalize(v);
  ${[2, 3, 4, 5].map((n) => `export fn inverse${n}(m: mat<${n}, ${n}, F>) = tryInverse(m);`).join("\n")}`;

/** Each gives what should be 1 at a scale. (2, 3, 6) has length 7, and a shear's inverse shears the other way. */
function ratiosFor(row, nk, scale) {
  const vector = [2, 3, 6].map((part) => (part / 7) * scale);
  if (row.includes("length")) return [nk.size(vector) / scale, nk.apart(vector) / scale];
  if (row.includes("normalize")) return [nk.unit(vector)[2] / (6 / 7)];
  const n = Number(/of (\d)/.exec(row)[1]);
  const inverse = nk[`inverse${n}`](
    Array.from({ length: n * n }, (_, i) => scale * (i === n ? 0.5 : +(i % (n + 1) === 0))),
  );
  return inverse ? [inverse[0] * scale, inverse[n] * scale * -2] : [null];
}

describe.each([
  ["f64", false, 0, 1e-14],
  ["f32", true, 1, 1e-6],
  ["f32", false, undefined, 1e-6],
])("%s, rounded at each step: %s", (float, exactF32, column, tolerance) => {
  let nk;
  beforeAll(async () => {
    nk = await load(`${source}\ntype F = ${float};`, { exactF32 });
  });

  it.each(rows)("%s", (row) => {
    const stated = [...row.matchAll(/1e(-\d+) to 1e(\d+)/g)][column];
    const [lowest, highest] = stated ? [Number(stated[1]), Number(stated[2])] : [-37, 38];
    for (let power = lowest; power <= highest; power++) {
      for (const ratio of ratiosFor(row, nk, 10 ** power)) expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
    }
    if (!stated) return;
    const [below, above] = [lowest - 9, highest + 2].map((power) => ratiosFor(row, nk, 10 ** power)[0]);
    if (row.includes("tryInverse")) expect([below, above]).toEqual([null, null]);
    else expect([below, above]).toEqual([0, row.includes("length") ? Infinity : 0]);
  });
});

it("`--simd off` also turns off the rounding of `@simd`", async () => {
  const third = "@simd export fn third(x: f32): f32 = x / 3;";
  expect((await load(third)).third(1)).toBe(Math.fround(1 / 3));
  expect((await load(third, { simd: "off" })).third(1)).toBe(1 / 3);
});
