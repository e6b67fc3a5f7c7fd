import { expect, it } from "vitest";
import { diagnosticsOf } from "../support/harness.ts";

const linesAndCodes = (source) => diagnosticsOf(source).map(({ line, code }) => `${line} ${code}`);

it("reports the errors of every stage in one run", () => {
  const source = `export fn syntax(x: f64): f64 = x +;
    export fn types(x: f64): i32 = x;
    export fn border(c: bool, xs: f64[]): f64 = (c ? clamped(xs) : wrapped(xs))[-1];
    @unroll export fn long(x: f64): f64 = (0..1000000).reduce((t, i) => sin(t), x);
    @parallel export kernel scan(mut xs: f64[]) { for (const i of 1..xs.length) xs[i] += xs[i - 1]; }`;
  expect(linesAndCodes(source)).toEqual(["1 NK0100", "2 NK0251", "3 NK0502", "4 NK0550", "5 NK0702"]);
});

it("says nothing more about an export that reaches an error", () => {
  const source = `fn broken(x: f64): f64 = x.y;
    fn endless(f: (f64) => f64, n: i32): f64 = n == 0 ? f(0) : endless(x => f(x) + 1, n - 1);
    const counting = (xs: f64[]) => { let n = 0; return xs.map(x => { n++; return n; }); };
    @parallel export fn a(x: f64): f64 = broken(x);
    @parallel export fn b(n: i32): f64 = endless(sin, n);
    @parallel export fn c(xs: f64[]): i32 = counting(xs)[0];`;
  expect(linesAndCodes(source)).toEqual(["1 NK0203", "2 NK0316", "3 NK0317"]);
});
