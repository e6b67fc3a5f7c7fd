import { describe, expect, it } from "vitest";
import { checked, errorsIn } from "./checking.ts";

/** Exactly the lines that end in `// error: pattern` have an error, one each, and it matches. */
function expectMarkedErrors(source) {
  const marked = source.split("\n").flatMap((line, i) => {
    const [, pattern] = /\/\/ error: (.*)$/.exec(line) ?? [];
    return pattern ? [expect.stringMatching(new RegExp(`^${i + 1}: .*(${pattern})`))] : [];
  });
  expect(errorsIn(source)).toEqual(marked);
}

const PROGRAMS = {
  "views need the right axes, and are places only of places": `
    kernel both(mut a: f64[], mut b: f64[]) {}
    fn near(v: vec2, n: i32): f64 = v.x;
    fn a(g: f64[,], p: vec2): f64 = g[p]; // error: vec2i\\(
    fn b(g: f64[,], p: vec3i): f64 = g[p]; // error: expected vec2i
    fn c(g: f64[,]): f64[] = g[1..]; // error: 2 indices
    fn d(xs: f64[]) { const t = transpose(xs); } // error: a grid with two axes
    fn e(g: f64[,]) { const r = reversed(g); } // error: flatten
    fn f(g: f64[,]) { const r = grid(g, 1, 2); } // error: flatten
    fn g(v: vec3) { const r = v[..4]; } // error: 0..4
    fn h(xs: f64[]) { reversed(xs)[0] = 1; } // error: cannot be written
    kernel i(mut g: f64[,]) { both(g[.., 1], g[2, ..]); } // error: overlap
    kernel j(mut g: f64[,]) { both(g[.., 1], g[.., 2]); both(g[..2, 1], g[2..4, 1]); }
    fn k(xs: f64[]): mat2 = xs; // error: mat2\\(
    fn l(xs: f64[]): vec4 = vec4(xs, 1); // error: only argument
    fn m(xs: f64[]): f64 = near(xs, 1.5); // error: 1.5
    fn n(xs: f64[]): vec2[2] { const at = near(xs, _); return [xs[..2], xs[i32(at(1))..]]; }`,

  "a `mut` name needs a place": `
    fn a(xs: f64[]) { mut x = xs[0]; } // error: make .xs. a .let. variable
    kernel b(mut xs: f64[]) { mut x = xs[0] + 1; } // error: write .let.
    kernel c(mut xs: f64[]) { for (mut x of clamped(xs)) x = 0; } // error: names a place
    kernel d(mut ps: vec2[]) { const p = ps[0]; mut x = p.x; } // error: declare .p. with .mut. too
    kernel e(mut xs: f64[]) { mut x: f32 = xs[0]; } // error: own type
    kernel f(mut v: vec2) { mut twice = v.xx; } // error: element twice
    kernel g(mut xs: f64[]) { mut x = xs[0]; xs = xs.map(y => { x = y; return y; }); } // error: assign
    kernel h(mut xs: f64[]): () => f64 { mut x = xs[0]; return () => x; } // error: captur`,

  "narrowing follows tests and early exits": `
    fn a(x: f64?): f64 { if (x == null) return 0; return x; }
    fn b(x: f64?, y: f64?): f64 = x != null && y != null ? x + y : 0;
    fn c(x: f64?, y: f64?): f64 = x == null || y == null ? 0 : x + y;
    fn d(x: f64?): f64 { assert(!(x == null)); return x; }
    fn e(x: f64?): f64 { let y = x; if (y == null) y = 1; return y; }
    fn f(x: f64?): f64 { let y = x; y ??= 2; return y; }
    fn g(x: f64?): f64 { let y = x; while (y == null) y = 1; return y; }
    fn h(x: f64?, xs: f64[]): f64 = x == null ? 0 : xs.map(e => e * x).sum();
    fn i(x: f64?): f64 { for (const k of 0..3) { if (x == null) continue; return x; } return 0; }
    const limit: f64? = 3;
    fn j(): f64 = limit != null ? limit : 0;
    fn k(x: f64?, y: f64?): f64 = x != null || y != null ? x : 0; // error: may be null
    fn l(x: f64?): f64 { if (x != null) {} return x; } // error: may be null
    fn m(x: f64?): f64 = x ? 1 : 0; // error: != null
    struct S { o: f64? }
    fn n(s: S[2]): f64 = s[0].o != null ? s[0].o : 0; // error: copy it to a .const.`,

  "narrowing ends where a variable may change": `
    kernel clear(mut x: f64?) { x = null; }
    fn a(): f64 { let x: f64? = 1; x = null; return x; } // error: may be null
    fn b(): f64 { let x: f64? = 1; clear(x); return x; } // error: may be null
    fn c(): f64 { let x: f64? = 1; let t = 0.0; for (const i of 0..2) { t += x; x = null; } return t; } // error: may be null
    fn d(): f64 { let x: f64? = 1; while (true) { if (x > 0) { x = null; continue; } return 1; } } // error: may be null
    fn e(): f64 { let x: f64? = 1; const f = () => x + 1; return f(); } // error: may be null
    fn f(): f64 { let x: f64? = 1; const g = () => { x = null; }; if (x == null) return 0; g(); return x; } // error: may be null
    fn g(): f64 { let x: f64? = 1; for (const i of 0..2) x = x + 1; return x; }
    fn h(): f64 { let x: f64? = 1; for (const i of 0..2) { x = null; break; } return x; } // error: may be null
    kernel reset(mut x: f64?, to: f64?) { x = to; }
    fn l(): f64 { let x: f64? = 1; const r = reset(x, _); x = 2; r(null); return x; } // error: may be null
    export kernel i(mut v: vec2?) { if (v != null) v = vec2(1); }
    export kernel j(mut v: vec2?) { v = vec2(1); } // error: known not to be null
    export kernel k(mut v: vec2?) { if (v != null) v = null; } // error: expected vec2`,

  "only a template rules a branch out": `
    fn last<const N>(v: f64[N]): f64 { if (N == 2) return v.y; return v.z; }
    fn third<const N>(v: f64[N]): bool = v.length > 2 && v[2] > 0;
    fn power(const n: i32, x: f64): f64 { const done = n == 0; return done ? 1 : x * power(n - 1, x); }
    fn isEven(n: i32): bool = n % 2 == 0;
    fn half(const n: i32) = isEven(n) ? generate(div(n, 2), i => i) : missing;
    fn a(v: vec2): f64 = third(v) ? last(v) : power(3, half(4).y);
    const DEBUG = false;
    fn b(): f64 { if (DEBUG) return missing; return 0; } // error: missing
    fn c(): f64 = DEBUG ? missing : 0; // error: missing`,

  "compile-time values": `
    fn take(const n: i32): i32 = n;
    fn twice(n: i32): i32 = 2 * n;
    fn a(v: vec3): i32 { const n = twice(v.length); const [p, q] = [n, twice(n)]; return take(p + q); }
    fn b(): i32 { let n = 1; return take(n); } // error: compile-time
    fn c() { for (const i of 0..3) take(i); } // error: compile-time
    fn d(n: i32): i32 = take(n * 0); // error: compile-time
    fn e(n: i32) { let v: f64[n] = [0]; } // error: compile-time
    fn mode(const name: string): i32 { assert(name == "a" || name == "b", "a or b"); return 0; }
    fn f(): i32 = mode("c"); // error: a or b
    fn g(c: bool): i32 = mode(c ? "a" : "b"); // error: compile-time
    const h = div(i32(1), 0); // error: zero
    fn loops(): i32 = size; // error: in terms of itself
    const size = loops();`,

  captures: `
    fn each(n: i32, f: (i32) => f64): f64[] = generate(n, i => f(i));
    kernel bump(mut x: f64) { x += 1; }
    fn a(): f64[] { let t = 0.0; return each(2, i => { t += 1; return t; }); } // error: may not assign to .t.
    fn b(xs: f64[]): f64[] { let t = 0.0; return xs.map(x => { bump(t); return x; }); } // error: may not assign
    fn c(xs: f64[]): f64 { let t = 0.0; const g = () => { t = 1; }; return xs.filter(x => { g(); return true; }).sum(); } // error: filter
    fn d(x: f64): f64 { let t = 0.0; return derivative((y: f64) => { t = y; return y; })(x); } // error: derivative
    fn e(xs: f64[]): f64[] = xs.map(x => { let t = 0.0; xs.forEach(y => { t += y; }); return t; });
    fn f(): () => f64 { let t = 0.0; const g = () => t; return () => g(); } // error: may not capture .t.
    fn g(): (f64) => f64 { let t = 2.0; return pow(_, t); }
    fn walk(f: (f64) => f64, n: i32): f64 = n == 0 ? f(0) : walk(f, n - 1);
    fn flip(f: (f64) => f64, g: (f64) => f64, n: i32): f64 = n == 0 ? f(0) : flip(g, g, n - 1); // error: unchanged
    fn ping(f: (f64) => f64, n: i32): f64 = pong(x => f(x), n); // error: unchanged
    fn pong(f: (f64) => f64, n: i32): f64 = n == 0 ? f(0) : ping(f, n - 1);`,

  "a returned function is not chosen at run time": `
    type Curve = (f64) => f64;
    fn isOdd(n: i32): bool = n % 2 == 1;
    fn a(const odd: bool): Curve { if (odd) return sin; return cos; }
    fn b(f: Curve?): Curve { if (f != null) return f; return a(true); }
    fn c(): Curve { const n = 3; if (isOdd(n)) return sin; return cos; }
    fn d(k: f64): Curve { if (k < 0) assert(false, "negative"); return x => k * x; }
    export fn e(odd: bool): Curve { if (odd) return sin; return cos; } // error: chosen at run time
    fn f(n: i32): Curve { for (const i of 0..n) return sin; return cos; } // error: chosen at run time`,

  "only a whole quotient or power of literals suits an integer's place": `
    const SIZE = 8;
    fn a(xs: f64[], i: i32): f64 = xs[i + SIZE / 3]; // error: expected i32
    fn b(i: i32): i32 = i * 2.0; // error: expected i32
    fn c(i: i32): i32 = (i + SIZE / 2) / 2; // error: expected i32
    fn d(i: i32): i32 { const j = i + SIZE / 2; return j; } // error: expected i32`,

  "mut arguments": `
    struct S { a: f64, b: f64 }
    kernel two(mut a: f64, mut b: f64) {}
    kernel lists(mut a: f64[], mut b: f64[]) {}
    kernel with(mut a: f64, f: () => f64) { a = f(); }
    kernel a(mut s: S, mut xs: f64[], i: i32, j: i32) { two(s.a, s.b); two(xs[i], xs[j]); lists(xs[0..2], xs[2..4]); }
    kernel b(mut s: S) { with(s.a, () => s.b); }
    kernel c(mut xs: f64[], i: i32) { two(xs[i], xs[i]); } // error: overlap
    kernel d(mut xs: f64[]) { lists(xs[0..3], xs[2..4]); } // error: overlap
    kernel e(mut s: S) { with(s.a, () => s.a); } // error: captures
    kernel j(mut xs: f64[], i: i32) { with(xs[i], () => xs[2]); } // error: captures
    kernel f(mut s: S) { two(s.a, 1); } // error: cannot be written
    kernel k(mut xs: f64[], at: i32[]) { two(xs[at[0] + 1], xs[at[0] + 1]); } // error: overlap
    kernel l(mut xs: f64[], at: i32[]) { two(xs[at[0] + 1], xs[at[1] + 1]); two(xs[at[0] + 1], xs[at[0] - 1]); }
    kernel g(mut v: vec2f) { two(v.x, v.y); } // error: exactly that type
    kernel h(mut v: vec3, mut xs: f64[]) { lists(v, xs); } // error: pass a slice
    kernel i(mut xs: f64[]) { clamped(xs)[0] = 1; } // error: read-only`,

  "one mistake gives one error": `
    struct Broken { a: nothing } // error: no type
    const bad = 1 + missing; // error: missing
    fn a(b: Broken): f64 = b.a + b.z * bad;
    fn b(): f64 { const x = nope(1); let y = x + 1; y = x.f[2]; return y; } // error: nope
    fn c(xs: f64[]): f64 = xz.map(x => x * 2).sum(); // error: xz
    fn d(): f64 { let v: vec2 = true; return v.x; } // error: expected vec2
    fn e(): f64 = (1 + ; // error: .
    fn f(): f64 = e() + a(Broken { a: 1 });
    fn g() = unknown; // error: unknown
    const h = g() + generate(g(), i => i)[0];
    fn i(p: f64[bad]): f64 = dot(p, p);
    fn j<T>(x: T, y: number): T = x;
    fn k(): f64 = j(1.0, 2); // error: number`,

  hints: `
    struct Body { position: vec3 }
    fn a(b: Body): vec3 = b.positon; // error: did you mean .position.
    fn b(x: float): f64 = 0; // error: f32
    fn c(a: quat): quat = slerp(a, a, 0); // error: std/quat
    fn d(xs: f64[]): f64 = xs.sum; // error: \\.sum\\(\\)
    fn e(): Body = Body(vec3(0)); // error: braces
    fn f(): f64 = Math.PI; // error: just .PI.
    fn g(x: f64): f64 { const step = 1.0; return step(0, x); } // error: hides
    fn h(): vec3 = 0; // error: vec3\\(…\\)
    fn sqrt(b: Body): f64 = 0;
    fn i(): f64 = sqrt(true); // error: expected Body`,

  "the boundary": `
    struct Mixed { a: f32, b: i32 }
    @soa struct Split { a: vec2f, b: i32 }
    export fn a(xs: Split[], m: Mixed): Split[] = xs;
    export fn b(n: i32): Mixed[] = generate(n, i => Mixed { a: 0, b: i }); // error: @soa
    fn c(xs: Mixed[]): i32 = xs.length;
    @simd export fn d<T>(x: T): T = x; // error: TypeScript can call
    @fast const e = 1; // error: belongs on`,
};

it.each(Object.entries(PROGRAMS))("%s", (_, source) => expectMarkedErrors(source));

describe("an error inside a template", () => {
  const source = `fn inner<T>(v: T): f64 = v.z;
fn outer<T>(v: T): f64 = inner(v);
export fn good(v: vec3): f64 = outer(v);
export fn bad(v: vec2): f64 = outer(v);`;

  it("points at the user's call, and lists the way in", () => {
    const [diagnostic, ...others] = checked(source).diagnostics;
    expect(others).toEqual([]);
    expect(diagnostic).toMatchObject({ line: 4, message: "vec2 has no `z`" });
    expect(diagnostic.related).toMatchObject([
      { line: 2, message: "in `outer<T = vec2>`" },
      { line: 1, message: "in `inner<T = vec2>`" },
    ]);
  });

  it("is reported at each faulty call", () => {
    const lines = checked(`${source}\nexport fn worse(v: vec2): f64 = outer(v);`).diagnostics.map(({ line }) => line);
    expect(lines).toEqual([4, 5]);
  });
});

it("leaves templates out of what TypeScript sees", () => {
  const { program, diagnostics } = checked(`
    export fn generic<T>(x: T): T = x;
    export fn higher(f: (f64) => f64): f64 = f(0);
    export fn fixed(const n: i32): i32 = n;
    export fn over(x: f64): f64 = x;
    export fn over(x: vec2): f64 = x.x;
    export struct Box<T> { item: T }
    export type Row = f64[8];
    export const name = "text";
    export const bound = fixed(2);
    export const scale = pow(2, _);
    export struct Point { x: f64 }
    export fn plain(x: f64, h: f64 = 1 / 4, k: f64 = x): f64 = x;`);
  expect(diagnostics).toEqual([]);
  expect(program.exports.map(({ name }) => name)).toEqual(["bound", "scale", "Point", "plain"]);
  expect(program.exports[3].defaults).toEqual([undefined, 0.25, null]);
});
