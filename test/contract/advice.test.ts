/** Slips that come from other languages get one diagnostic, at the slip, whose hint leads to the right program. */
import { expect, it } from "vitest";
import { diagnosticsOf } from "../support/harness.ts";

/** A body, the text that is marked, and what the hint says. */
const SLIPS = [
  ["for (const p of ps) p.x = 1;", "p.x", /copy.*mut/],
  ["ps.forEach(p => { p.x = 1; });", "p.x", /copy.*mut/],
  ["x = 1;", "x", /let x = x/],
  ["let v = [ps.length, 0]; v[0] = x;", "x", /let v: vec2 = /],
  ["let n = ps.length; n /= 2;", "n /= 2", /div\(a, b\)/],
  ["ps[floor(x)] = ps[0];", "floor(x)", /^convert it with `i32/],
  ["const y: f64 = [s][0].o != null ? [s][0].o : 0;", "[s][0].o", /copy it to a `const`/],
  ["const even = ps.length & 1 == 0;", "ps.length & 1 == 0", /\(a & b\) == c/],
  ["const r = q / q;", "q / q", /inverse/],
  ["const r = ps[0] * q;", "ps[0] * q", /q \* v/],
  ["const r = mat4(1) * ps[0];", "mat4(1) * ps[0]", /vec4\(v, 1\)/],
  ["ps[0].normalize();", "ps[0].normalize()", /assign it/],
  ["ps.map(p => p * 2);", "ps.map(p => p * 2)", /assign it/],
  ["ps.fill(0);", "fill", /xs = 0/],
  ["const t = S { o: 1, ...s };", "...", /before the fields/],
  ["const t = 0 < x < 1;", "0 < x < 1", /a < b && b < c/],
  ["const t = ps.x;", "x", /each => each\.x/],
  ["const t = mat3(q);", "mat3(q)", /rotation\(q\)/],
  ["const t = ps.reduce(0, (a, p) => a + p);", "(a, p) => a + p", /initial\)/],
  ["let n = 0; const tick = () => { n++; return n; }; const t = ps.map(p => tick());", "p => tick()", /reduce/],
  ["const t = ps[9] ?? vec3(0);", "vec3(0)", /padded/],
  ["let l: list<u8> = []; const t = l.pop() ?? 0;", "0", /test the length/],
  ["for (mut p of ps.filter(p => p.x > 0)) p.y = 1;", "ps.filter(p => p.x > 0)", /pick some with `if`/],
  ["let t = Float32Array(9);", "Float32Array", /f32\(0\)/],
  ["const t = ps.length == '0';", "'0'", /"0"\[0\]/],
  ["match (ps.length) { 0..9 => {} _ => {} }", "0..9", /with an `if`/],
  ["const t: mut f64 = 1;", "mut", /before the parameter's name/],
];

const around = (body) => `struct S { o: f64? } export kernel f(mut ps: vec3[], x: f64, q: quat, s: S) {\n${body}\n}`;

it.each(SLIPS)("%s", (body, marked, hint) => {
  const found = diagnosticsOf(around(body)).map((each) => [
    each.line,
    body.slice(each.column - 1, each.endColumn - 1),
    each.hint,
  ]);
  expect(found).toEqual([[2, marked, expect.stringMatching(hint)]]);
});

it("says nothing of a dropped result where the call may change something", () => {
  const source = `
    kernel next(mut n: i32): i32 { n++; return n; }
    fn twice(f: () => void): i32 { f(); f(); return 2; }
    export fn f(): i32 { let n = 0; next(n); twice(() => { n++; }); return n; }`;
  expect(diagnosticsOf(source)).toEqual([]);
});
