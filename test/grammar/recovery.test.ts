import { describe, expect, test } from "vitest";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { problemFromSyntax } from "../../src/diagnostics/syntax.ts";
import { bodyOf, outline, parseText } from "./outline.ts";

function messages(source: string): string[] {
  return toDiagnostics(parseText(source).problems.map(problemFromSyntax)).map(
    ({ line, message, hint }) => `${line}: ${message}; ${hint}`,
  );
}

describe("a slip with one meaning is reported, and read as what was meant", () => {
  test.each([
    ["fn f() { return a === b; }", "fn f() { return a == b; }"],
    ["fn f() { return a !== b; }", "fn f() { return a != b; }"],
    ["fn f() { return a − b; }", "fn f() { return a - b; }"],
    ["fn f() { return a ≤ b; }", "fn f() { return a <= b; }"],
    ["fn f() { return a and b; }", "fn f() { return a && b; }"],
    ["fn f() { return 1.0f; }", "fn f() { return 1.0; }"],
    ["fn f() { return 1.f; }", "fn f() { return 1.0; }"],
    ["fn f() { return 2. * x; }", "fn f() { return 2.0 * x; }"],
    ["fn f() { return 0xffu; }", "fn f() { return 255; }"],
    ["fn f() { return “XYZ”; }", "fn f() { return 'XYZ'; }"],
    ["fn f() { return p->x; }", "fn f() { return p.x; }"],
    ["fn f() { return g(x -> x); }", "fn f() { return g(x => x); }"],
    ["fn f() { return (x: f64): f64 => x; }", "fn f() { return (x: f64) => x; }"],
    ["fn f() { return new vec3(0); }", "fn f() { return vec3(0); }"],
    ["fn f() { return \u200Ba; }", "fn f() { return a; }"],
    ["fn f() { var x = 1; }", "fn f() { let x = 1; }"],
    ["fn f() { let mut x = 1; }", "fn f() { let x = 1; }"],
    ["fn f() { x = 1\n return x; }", "fn f() { x = 1; return x; }"],
    ["function f() { return 1; }", "fn f() { return 1; }"],
    ["fn f(x: f64) -> f64 { return 1; }", "fn f(x: f64): f64 { return 1; }"],
    ["#include <cmath>\nfn f() { return 1; }", "fn f() { return 1; }"],
  ])("%s", (wrong, right) => {
    const parsed = parseText(wrong);
    expect(parsed.problems).toHaveLength(1);
    expect(parsed.module.declarations[0].damaged).toBe(false);
    expect(bodyOf(parsed).map(outline)).toEqual(bodyOf(parseText(right)).map(outline));
  });
});

describe("one mistake gets one message that teaches", () => {
  test.each([
    ["float x = 1.0;", "let x: f32 = …"],
    ["const double x = 1.0;", "const x: f64 = …"],
    ["for (int i = 0; i < n; i++) { a += i; }", "let i: i32 = …"],
    ["for (const k in xs) { a += k; }", "no `in`"],
    ["for (x of xs) a += x;", "`const` or `let`"],
    ["for i in 0..n { a += i; }", "`for` needs parentheses"],
    ["if a > b { return a; } else { return b; }", "`if` needs parentheses"],
    ["if (a > g(b) { return a; }", "`(` is never closed"],
    ["if (a = b) { return a; }", "`==`"],
    ["a = xs[i += 1];", "`+=` makes a statement"],
    ["return typeof x;", "no `typeof`"],
    ["return x as f64;", "`f64(n)`"],
    ["return (float)n;", "C-style cast"],
    ["return x! + 1;", "x ?? y"],
    ["return std::sqrt(x);", "no `::`"],
    ["return { 1, 2 };", "[1, 2, 3]"],
    ["return [...v, 1];", "vec4(v, 1)"],
    ["return x²;", "x ** 2"],
    ["return 010;", "leading zero"],
    ["return Ring<f64, 4> { items };", "inferred"],
    ["return map(xs, function (x) { return x; });", "lambda"],
    ["switch (k) { case 1: return 2; default: return 3; }", "`match (n)"],
    ['throw Error("no");', "assert("],
    ["a = b = 2;", "a statement of its own"],
    ["xs.forEach(x => total += x);", "needs `{ … }`"],
    ["do { i++; } until (i > 3);", "expected `while`"],
    ['throw new Error("no");', "assert("],
    ["clear(mut xs);", "`mut` on an argument"],
    ["return mean<f64, 3>(v);", "inferred"],
    ["return (f(a), b);", "no tuples"],
    ["const pair: [f64, f64] = [1, 2];", "no tuples"],
    ["outer: for (const i of 0..3) { break outer; }", "no labels"],
    ["while (true) { continue outer; }", "no labels"],
    ["let x: f64 | null = null;", "`T?`"],
    ["const kernel = [1, 2, 1];", "reserved"],
    ["fn inner(x: f64): f64 { return x; }", "lambda"],
    ["return g(a b);", "expected `,` or `)`, but found `b`"],
    ["else { return 1; }", "found `else`"],
  ])("%s", (statement, words) => {
    const found = messages(`fn f() {\n  ${statement}\n  return 0;\n}\nfn g() = 1;`);
    expect(found).toEqual([expect.stringContaining(words)]);
    expect(found[0]).toMatch(/^2:/);
  });

  test.each([
    ["float half(float x) {\n  const y = x / 2;\n  return y;\n}", "fn half(…): f32"],
    ["export area(r: f64): f64 = r * r;", "expected `fn` or `kernel`"],
    ["void main() { }", "kernel main"],
    ["fn f(vec3 v): f64 = 1;", "v: vec3"],
    ["fn f(xs f64[]): f64 = 1;", "expected `:`"],
    ["fn f(v?: vec3): f64 = 1;", "vec3?"],
    ["fn f(x: f64): f64 => x;", "writes `=`"],
    ["fn f<T extends float>(x: T) = x;", "writes `:`"],
    ["kernel blur(kernel: f64[]) {\n  const a = 1;\n}", "reserved"],
    ["struct P { x: f64; y: f64; };", "writes `,`"],
    ["struct P {\n  x: f64\n  y: f64\n}", "expected `,` or `}`"],
    ["let count = 0;", "variables outside functions"],
    ["const A = 1, B = 2;", "its own `const`"],
    ["fn f(): (f64, f64) = [1, 2];", "no tuples"],
    ["type P = { x: f64 };", "no object types"],
    ["const enum Mode { A, B }", "no `const enum`"],
    ["enum Shape { Ball(f64) }", "unnamed fields"],
    ["export { a };", "list of its own names"],
    ['import * as m from "./m.nk";', "list the names"],
    ["fn f() {\n  if (a) {\n    return 1;\n}", "`{` is never closed"],
    ["fn f() {\n  if (a) return 1; }\n  const b = 2;\n  return b;\n}", "`}` too many"],
    ["fn f(x: f64 {\n  return x;\n}", "`(` is never closed"],
  ])("%s", (declaration, words) => {
    const source = `${declaration}\nfn last() = 1;`;
    expect(messages(source)).toEqual([expect.stringContaining(words)]);
    expect(parseText(source).module.declarations.at(-1)).toMatchObject({ name: { text: "last" }, damaged: false });
  });
});

test("the names after an error in an import are kept", () => {
  const { module, problems } = parseText('import { a b; c as d } from "./e.nk";');
  expect([problems.length, module.imports[0].names.map(({ local }) => local.text)]).toEqual([1, ["a", "b", "d"]]);
});

test("indentation tells which brace was left open", () => {
  const source = "fn f() {\n  while (a) {\n    if (b) {\n      c = 1;\n  }\n}\nfn g() = 1;";
  expect(messages(source)).toEqual([expect.stringMatching(/^3: this `{` is never closed/)]);
});

test("independent errors are all reported, each on its own line", () => {
  const source = `fn f(x: ): f64 {
    const a = 1 +;
    if (a > ) {
      a = * 2;
    }
    return g(a,
      b c);
  }
  const k = [1, 2
  struct S { x: }`;
  expect(messages(source).map((message) => parseInt(message))).toEqual([1, 2, 3, 4, 7, 9, 10]);
});

test.each([
  ["const a = v.\n  return a;\n}", "const a = v.; return a"],
  ["out[i] = g(1, v.\n}", "out[i] = g(1, v.)"],
  ["if (v.) { a = 1; }\n}", "if(v.: {a = 1})"],
  ["for (const x of xs) { a += xs.map(p => p.", "for(x of xs: {a += xs.map((|p| p.))})"],
])("unfinished code keeps its tree: %j", (rest, expected) => {
  const parsed = parseText(`fn f() {\n  ${rest}`);
  expect(bodyOf(parsed).map(outline).join("; ")).toBe(expected);
  expect([parsed.problems.length, parsed.module.declarations[0].damaged]).toEqual([1, true]);
});
