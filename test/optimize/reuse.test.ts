/** A build that reuses the last one's work gives exactly what a fresh one does. */
import fs from "node:fs";
import { expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { compile, finish } from "../../src/compile.ts";
import { batchOf } from "../fuzz/campaign.ts";
import { moduleOf } from "../fuzz/generate/module.ts";

/** Builds each text in turn, and gives for each the functions that were optimized. */
function optimizedIn(texts: readonly string[], options = {}): string[][] {
  const memory = new Map();
  return texts.map((text) => {
    const optimized = new Set<string>();
    const observe = (stage, { functions }) =>
      stage.startsWith("simplify") && functions.forEach(({ name }) => optimized.add(name));
    const result = finish(analyze(text, options, observe, undefined, memory));
    expect(result.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    expect({ ...result, report: [] }).toEqual({ ...compile(text, options), report: [] });
    return [...optimized].sort();
  });
}

const module = ({ gap = "", k = "2", helper = "x + 1", mark = "@simd" }) => `
  fn inlined(x: f64): f64 = ${helper};
  @noinline fn shared(xs: f64[]): f64 = xs[3] * ${k};${gap}
  export fn a(xs: f64[]): f64 = shared(xs);
  export fn b(xs: f64[]): f64 = shared(xs) + 1;
  export fn c(xs: f64[], i: i32): f64 = inlined(xs[i]);
  ${mark} export kernel d(mut xs: f32[], picks: i32[]) { xs = picks.map(i => f32(i) * 2); }`;

it("optimizes only what an edit touches, and moves the lines of the rest", () => {
  const edits = [{}, { gap: "\n\n" }, { k: "0" }, { k: "-0.0" }, { k: "-0.0", helper: "x - 1" }, { mark: "@parallel" }];
  const all = ["a", "b", "c", "d", "shared"];
  expect(optimizedIn(edits.map(module))).toEqual([all, [], ["a", "b", "shared"], ["a", "b", "shared"], ["c"], all]);
});

it("gives a warning again, at its new place", () => {
  const warned = "@simd export fn same(x: f64): f64 = x;";
  expect(optimizedIn([warned, `\n${warned}`])).toEqual([["same"], ["same"]]);
});

it("keeps apart two functions that passes would give one name", () => {
  const source = `@parallel export kernel f(mut xs: f32[]) { xs = xs * 2; }
    export fn fTask1(x: f64): f64 = x;`;
  expect(optimizedIn([source, source])[1]).toEqual(["f", "fTask1"]);
});

it.each(["blur", "curve-fit"])("reuses the example %s", (name) => {
  const text = fs.readFileSync(new URL(`../../examples/${name}.nk`, import.meta.url), "utf8");
  expect(optimizedIn([text, `\n${text}`, `\n\n${text}`]).slice(1)).toEqual([[], []]);
});

it("agrees on random programs", () => {
  const { source, library } = moduleOf(batchOf(22, 0).slice(0, 15));
  // Some of their loops may not be shared among threads, which is an error.
  const text = source.replaceAll("@parallel", "@simd");
  const [first, second] = optimizedIn([text, `\n${text}`], { readFile: () => library, format: "js" });
  expect(second.length).toBeLessThan(first.length);
});
