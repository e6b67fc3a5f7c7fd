/** Which lines of the source each line of an output is tied to, in `nkc inspect --html` and the playground. */
import { describe, expect, it } from "vitest";
import { inspect } from "../../src/tools/inspect/inspect.ts";

/** For a stage, a function that gives the source lines behind the output lines that hold a text. */
function originsIn(source, stage, options = {}) {
  const { lines } = inspect(source, options).stages.get(stage)();
  return (part) => {
    const numbers = lines.filter(({ text }) => text.includes(part)).flatMap(({ origins }) => origins);
    return [...new Set(numbers.map(({ line }) => line))].sort((a, b) => a - b);
  };
}

describe("in TypeScript", () => {
  it("ties a statement to each helper that was folded into it, and to the calls that led there", () => {
    const of = originsIn(
      `fn inner(x: f64): f64 = x * 11;
      fn outer(x: f64): f64 {
        return inner(x) + 22;
      }
      fn unused(x: f64): f64 = x * 44;
      export kernel f(mut xs: f64[], a: f64, b: f64) {
        xs[0] = outer(a) / 33;
        xs[1] = inner(b) - 55;
      }`,
      "optimized",
    );
    expect([of("33"), of("55")]).toEqual([
      [1, 2, 3, 7],
      [1, 8],
    ]);
  });

  it("ties a helper's own statements to the call that each copy is for", () => {
    const of = originsIn(
      `kernel put(mut xs: f64[], x: f64) {
        xs[0] += x;
      }
      export kernel f(mut left: f64[], mut right: f64[]) {
        put(left, 11);
        put(right, 22);
      }`,
      "optimized",
    );
    expect([of("+= 11"), of("+= 22")]).toEqual([
      [1, 2, 5],
      [1, 2, 6],
    ]);
  });

  it.each([
    ["the test of a loop", "while (test(x)) x = x / 3;", "while ("],
    ["a test that was joined to another", "if (x != 9) { if (test(x)) print(x); }", "&&"],
    ["an `else if`", "if (x == 9) print(1); else if (test(x)) print(2);", "else if"],
    ["a conditional expression", "const y = x != 9 ? (test(x) ? 1.5 : x) : x; x = y;", "1.5"],
  ])("finds a helper in %s", (_, body, part) => {
    const source = `fn test(x: f64): bool = x > 77;\nexport kernel f(start: f64) { let x = start; ${body} print(x); }`;
    expect(originsIn(source, "optimized")(part)).toEqual([1, 2]);
  });

  it("ties a `return` of a variable to its line", () => {
    const source = "export fn f(xs: f64[]): f64 {\nlet t = 0.0;\nfor (const x of xs) t += x;\nreturn t;\n}";
    expect(originsIn(source, "optimized")("return t")).toEqual([4]);
  });

  it("offers the file of a helper that was only ever folded in", () => {
    const source = 'import { scaled } from "./b.nk";\nexport kernel f(mut x: f64[1]) { x[0] = scaled(x[0]) + 1; }';
    const readFile = (path) => (path.endsWith("b.nk") ? "export fn scaled(x: f64): f64 = x * 11;" : undefined);
    const { sources, stages } = inspect(source, { filename: "a.nk", readFile });
    const { origins } = stages
      .get("optimized")()
      .lines.find(({ text }) => text.includes("* 11"));
    expect(origins).toContainEqual({ file: "b.nk", line: 1 });
    expect([...sources.keys()]).toEqual(["a.nk", "b.nk"]);
  });
});

describe("in WebAssembly", () => {
  it("ties an instruction to its line in a helper or a lambda, and to the line of the body that calls that", () => {
    const of = originsIn(
      `fn twice(f: (f32) => f32, x: f32): f32 {
        return f(x) * 2.5;
      }
      @simd export kernel f(mut xs: f32[], k: f32) {
        const lowered = (x: f32) => x - k;
        for (const i of 0..xs.length) {
          const y = twice(lowered, xs[i]);
          xs[i] = sqrt(y);
        }
      }`,
      "wasm",
    );
    expect(["v128.load", "f32x4.sub", "f32x4.mul", "f32x4.sqrt"].map(of)).toEqual([[7], [1, 2, 5, 7], [1, 2, 7], [8]]);
  });

  it("ties a line to each instruction that is nested in it", () => {
    const source = "@simd export kernel f(mut xs: f32[], k: f32) {\nxs = xs.map(x => k +\nx * x);\n}";
    expect(originsIn(source, "wasm")("f32x4.mul")).toContain(3);
  });
});
