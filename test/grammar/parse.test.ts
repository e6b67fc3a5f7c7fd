import { describe, expect, test } from "vitest";
import { positionAt, textOf } from "../../grammar/source.ts";
import { bodyOf, outline, parseText } from "./outline.ts";

function statements(source: string): string {
  const parsed = parseText(`fn f() { ${source} }`);
  expect(parsed.problems.map(({ kind }) => kind)).toEqual([]);
  return bodyOf(parsed).map(outline).join("; ");
}

describe("expressions", () => {
  test.each([
    ["a - b - c * d % e", "((a - b) - ((c * d) % e))"],
    ["a ?? b || c && d | e ^ f & g == h", "(a ?? (b || (c && (d | (e ^ (f & (g == h)))))))"],
    ["a < 1..n + 1 << 2", "(a < (1 .. ((n + 1) << 2)))"],
    ["-x ** 2", "(-(x ** 2))"],
    ["a ** -b ** c * d", "((a ** (-(b ** c))) * d)"],
    ["a ? b : c ? d ? 1 : 2 : e + 1", "(a ? b : (c ? (d ? 1 : 2) : (e + 1)))"],
    ["c?.5:.25", "(c ? 0.5d : 0.25d)"],
    ["[0xff, 0b11, 1_000, 1e3, 1e-8, 0xe, 2.0,]", "[255, 3, 1000, 1000d, 1e-8d, 14, 2d]"],
    ["2.sqrt() + 1.5.abs()", "(2.sqrt() + 1.5d.abs())"],
    ["(0..n).map((x: f64, i) => x * i).sum()", "(0 .. n).map((|x: f64, i| (x * i))).sum()"],
    ["c ? (a) : b => b", "(c ? a : (|b| b))"],
    ["x => y => { return x; }", "(|x| (|y| {return x}))"],
    ["map(xs, (_, i) => g[i, 0])", "map(xs, (|skip, i| g[i, 0]))"],
    ["quad(1, _, _a,)", "quad(1, placeholder, _a)"],
    ["f(a < b, c > (d))", "f((a < b), (c > d))"],
    ["Body { pos, mass: 1, }.pos", "Body{pos: pos, mass: 1}.pos"],
    ["point { x: 1 }", "point{x: 1}"],
    ["θ * Δt + 变量 + 𝑥 + $", "((((θ * Δt) + 变量) + 𝑥) + $)"],
    ["of + from + as + type + operator + assert", "(((((of + from) + as) + type) + operator) + assert)"],
    ["function + var + new + and + format + letter", "(((((function + var) + new) + and) + format) + letter)"],
    [String.raw`['a"\'', "\u{1F600}\x41\n\\"]`, String.raw`["a\"'", "😀A\n\\"]`],
  ])("%s", (source, expected) => expect(statements(`return ${source};`)).toBe(`return ${expected}`));
});

describe("types", () => {
  test.each([
    ["f64[3][N + 1][]", "buffer1(fixed(fixed(f64, 3), (N + 1)))"],
    ["rgba8[,]?", "optional(buffer2(rgba8))"],
    ["f32[,,]", "buffer3(f32)"],
    ["(f64, v: vec3) => f64[2]?", "function(f64, vec3; optional(fixed(f64, 2)))"],
    ["((f64) => f64)[3]", "fixed(function(f64; f64), 3)"],
    ["() => (i32) => void", "function(; function(i32; void))"],
    ["A<B<C<f32>>>", "A<B<C<f32>>>"],
    ["mat<N * 2, (N + 1), T>", "mat<(N * 2), (N + 1), T>"],
  ])("%s", (source, expected) => expect(statements(`let x: ${source}= 0;`)).toBe(`let x: ${expected} = 0`));
});

describe("statements", () => {
  test.each([
    ["const { pos, vel: [x, _, , z] } = b;", "const {pos: pos, vel: [x, skip, skip, z]} = b"],
    ["i++; --v.x; a >>>= 1; b ??= 2; c **= 2;", "(i++); (--v.x); a >>>= 1; b ??= 2; c **= 2"],
    ["if (a) if (b) f(); else g();", "if(a: if(b: f() | g()))"],
    ["if (a) {} else if (b) break; else continue;", "if(a: {} | b: break | continue)"],
    ["for (const of of of) while (of) return;", "for(of of of: while(of: return))"],
    ["for (let i = 0, j = n; i < j; i++, j--) {}", "for(let i = 0, j = n; (i < j); (i++), (j--): {})"],
    ["for (;;) {};", "for(;; : {})"],
    ['assert(a, "why",); assert = 1;', 'assert(a; "why"); assert = 1'],
  ])("%s", (source, expected) => expect(statements(source)).toBe(expected));
});

test("declarations keep their names, attributes, generics and docs", () => {
  const { module, problems } = parseText(`
    import { a, as as from, } from './other.nk';
    /// Two lines,
    ///   one indented.
    @simd @fast
    export kernel k<T: float, const N>(mut out: T[N], const fine: bool, h: T = 1e-8,): T { return h; }
    //// A rule, not a doc.
    fn operator-<T>(a: Ring<T>) = a;
    fn operator(type: f64) = type;
    export type Pair<T>= T[2];
    struct Body {
      /// In metres.
      pos: vec3,
    }`);
  expect(problems).toEqual([]);
  expect(module.imports).toMatchObject([
    { from: "./other.nk", names: [{ local: { text: "a" } }, { imported: { text: "as" }, local: { text: "from" } }] },
  ]);
  expect(module.declarations).toMatchObject([
    {
      keyword: "kernel",
      exported: true,
      doc: "Two lines,\n  one indented.",
      attributes: [{ text: "simd" }, { text: "fast" }],
      generics: [{ bound: { text: "float" }, constant: false }, { constant: true }],
      parameters: [{ mode: "mut" }, { mode: "const" }, { mode: "value", default: { value: 1e-8 } }],
    },
    { name: { text: "operator-" }, doc: undefined, exported: false },
    { name: { text: "operator" } },
    { kind: "alias", name: { text: "Pair" } },
    { kind: "struct", fields: [{ doc: "In metres." }] },
  ]);
});

test("an operand's span takes in its parentheses", () => {
  const [statement] = bodyOf(parseText("fn f() { return (a + b) * (c); }"));
  expect(statement.kind === "return" && statement.value && textOf(statement.value.span)).toBe("(a + b) * (c)");
});

test.each(["\n", "\r\n", "\r"])("%j ends lines and comments, and any space separates tokens", (newline) => {
  const { module, problems } = parseText(["// one", "/// two", "\tconst\u00A0x\u2009= 1;"].join(newline));
  const [{ name, doc }] = module.declarations;
  expect([problems, doc, positionAt(module.file, name.span.start)]).toEqual([[], "two", { line: 3, column: 8 }]);
});

describe("limits", () => {
  const kindsIn = (source: string): string[] => parseText(source).problems.map(({ kind }) => kind);
  const wrap = (before: string, inner: string, behind: string) => (depth: number) =>
    before.repeat(depth) + inner + behind.repeat(depth);

  test.each([
    ["parentheses", "return ", wrap("1 + (", "1", ")"), ";"],
    ["calls", "return ", wrap("1 + g(0, ", "1", ")"), ";"],
    ["arrays", "return ", wrap("[", "1", "]"), ";"],
    ["struct literals", "return ", wrap("S { a: ", "1", "}"), ";"],
    ["prefixes", "return ", wrap("!", "a", ""), ";"],
    ["powers", "return ", wrap("a ** ", "a", ""), ";"],
    ["members", "return ", wrap("", "a", ".b"), ";"],
    ["choices", "return ", wrap("a ? ", "1", " : 2"), ";"],
    ["lambdas", "", wrap("const g = (x) => { ", "", "};"), ""],
    ["blocks", "", wrap("{", "", "}"), ""],
    ["ifs", "", wrap("if (a) { ", "a = 1;", "}"), ""],
    ["loops", "", wrap("for (const i of r) ", "a = 1;", ""), ""],
    ["patterns", "const ", wrap("[", "a", "]"), " = 1;"],
    ["type arguments", "const a: ", wrap("A<", "B", ">"), " = 1;"],
    ["type suffixes", "const a: ", wrap("", "B", "[]"), " = 1;"],
    ["function types", "const a: ", wrap("() => ", "B", ""), " = 1;"],
  ])("%s nest 256 deep, and no deeper", (_, before, nest, behind) => {
    const source = (depth: number): string => `fn f() { ${before}${nest(depth)}${behind} }`;
    expect(kindsIn(source(256))).toEqual([]);
    expect(kindsIn(source(257))).toEqual(["nestedTooDeeply"]);
    expect(kindsIn(source(5_000))).toEqual(["nestedTooDeeply"]);
  });

  test("chains are not nesting", () => {
    expect(kindsIn(`const a = ${"x + ".repeat(10_000)}1;`)).toEqual([]);
    expect(kindsIn(`const a = ${"x ? 1 : ".repeat(10_000)}1;`)).toEqual([]);
    expect(kindsIn(`fn f() { ${"if (x) return 1; else ".repeat(10_000)}return 0; }`)).toEqual([]);
    expect(kindsIn(`const a = [${"-1.5, ".repeat(65_536)}];`)).toEqual([]);
  });

  test("a source may be 4 MB, and no more", () => {
    expect(kindsIn(" ".repeat(4 * 1024 * 1024))).toEqual([]);
    expect(kindsIn(" ".repeat(4 * 1024 * 1024 + 1))).toEqual(["sourceTooLarge"]);
  });

  test("only the first 100 errors are shown", () => {
    const kinds = kindsIn("const a = ;\nconst b = 1 − 1;\n".repeat(1000));
    expect([kinds.length, kinds.at(-1)]).toEqual([101, "tooManyProblems"]);
  });
});
