/** Lists, and structs that hold memory, cost what the buffers and counters would that they stand for. */
import { expect, it } from "vitest";
import { build, structureOf } from "../support/harness.ts";

it("gives a struct of buffers the code of separate parameters", () => {
  const body = (prefix) => `for (const i of 0..${prefix}ys.length) ${prefix}ys[i] += ${prefix}xs[i][k];`;
  const source = `
    struct Job { ys: f64[], xs: vec3[] }
    export kernel together(mut job: Job, k: i32) { ${body("job.")} }
    export kernel apart(mut ys: f64[], xs: vec3[], k: i32) { ${body("")} }`;
  const [together, apart] = ["together", "apart"].map((name) => ({ ...structureOf(source, name), text: "" }));
  expect(together).toEqual(apart);
  expect(together).toMatchObject({ checksInLoops: 0, allocations: 0 });
});

it("makes a push one test and one store", () => {
  const source = "export kernel f(mut xs: list<f64>, x: f64) { xs.push(x); }";
  expect(structureOf(source, "f")).toMatchObject({ tests: 1, stores: 1, checks: 0, calls: 0 });
});

it.each([
  ["a loop through a list", "(mut xs: list<f64>) { xs.pop(); for (const i of 0..xs.length) xs[i] *= 2; }"],
  ["a list that keeps its length", "(mut xs: list<f64>) { xs = xs.map(x => x * x); }"],
  ["one of several channels", "(mut xs: f64[][2], k: i32) { xs[k] *= 2; }"],
  ["the length of a filter", "(xs: f64[]): i32 { return xs.filter(x => x > 0).length; }"],
  ["a filter that is used once", "(xs: f64[]): f64 { const kept = xs.filter(x => x > 0); return kept.sum(); }"],
  [
    "a variable's field that is only read",
    "(xs: f64[]): i32 { let s = S { xs, n: 0 }; s.n++; return s.n + i32(s.xs[0]); }",
  ],
])("needs no memory, and no check in a loop, for %s", (_, rest) => {
  const source = `struct S { xs: f64[], n: i32 }\nexport kernel f${rest}`;
  expect(structureOf(source, "f")).toMatchObject({ allocations: 0, checksInLoops: 0 });
});

it("makes no typed array in a steady frame", () => {
  const source = `
    kernel visit(mut found: list<i32>, depth: i32) {
      if (depth > 0) for (const child of 0..2) visit(found, depth - 1);
      found.push(depth);
    }
    export kernel frame(mut kept: list<i32>, depth: i32) {
      let found: list<i32> = [];
      visit(found, depth);
      kept = found.filter(d => d > 0);
    }`;
  let made = 0;
  const Counted = new Proxy(Int32Array, { construct: (Class, operands) => (made++, new Class(...operands)) });
  const script = build(source, { format: "js" }).code.replace(/^export /gm, "");
  const frame = new Function("Int32Array", `${script}; return frame;`)(Counted);
  const kept = { data: new Int32Array(0), length: 0 };
  frame(kept, 8);
  expect([kept.length, made > 0]).toEqual([255, true]);
  made = 0;
  frame(kept, 8);
  expect([kept.length, made]).toEqual([255, 0]);
});
