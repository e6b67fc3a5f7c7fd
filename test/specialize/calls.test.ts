/** Calls that are not simply inlined: recursion, `@noinline`, function tables and the budget. */
import { expect, it } from "vitest";
import { build, inEveryStyle, load, structureOf } from "../support/harness.ts";
import { same } from "../support/numbers.ts";

const source = `
struct Span { low: f64, high: f64 }

fn gcd(a: i32, b: i32): i32 = b == 0 ? a : gcd(b, a % b);
export fn lowestTerms(a: i32, b: i32): vec2i = div(vec2i(a, b), gcd(a, b));

fn total(xs: f64[], sofar: f64): f64 {
  if (xs.length == 0) return sofar;
  return total(xs[1..xs.length], sofar + xs[0]);
}
export const sumOf = total(_, 0);

kernel countDown(mut steps: i32, n: i32) {
  if (n <= 0) return;
  steps++;
  countDown(steps, n - 1);
}
export fn stepsFrom(n: i32): i32 { let steps = 0; countDown(steps, n); return steps; }

fn isEven(n: i32): bool = n == 0 || isOdd(n - 1);
fn isOdd(n: i32): bool = n != 0 && isEven(n - 1);
export const even = isEven(_);

kernel sort(mut xs: f64[]) {
  if (xs.length < 2) return;
  let split = 0;
  for (const i of 0..xs.length) {
    if (xs[i] <= xs[xs.length - 1]) { const x = xs[i]; xs[i] = xs[split]; xs[split] = x; split++; }
  }
  sort(xs[0..split - 1]);
  sort(xs[split..xs.length]);
}
export kernel quicksort(mut xs: f64[]) { sort(xs); }

fn pascal(n: i32): f64[] {
  if (n == 0) return [1.0];
  const above = padded(pascal(n - 1), 0);
  return generate(n + 1, i => above[i - 1] + above[i]);
}
export const row = pascal(_);

fn visitLeaves(depth: i32, at: f64, visit: (f64) => void) {
  if (depth == 0) { visit(at); return; }
  visitLeaves(depth - 1, at * 2, visit);
  visitLeaves(depth - 1, at * 2 + 1, visit);
}
export fn leafSum(depth: i32, scale: f64): f64 {
  let sum = 0.0;
  visitLeaves(depth, 0, x => { sum += x * scale; });
  return sum;
}

@noinline fn spanOf(xs: f64[], f: (f64) => f64): Span? {
  if (xs.length == 0) return null;
  return Span { low: xs.map(f).min(), high: xs.map(f).max() };
}
export fn spread(xs: f64[], k: f64): f64 {
  const span = spanOf(xs + 1, x => x * k);
  return span == null ? -1 : span.high - span.low;
}
@noinline kernel grow(mut span: Span) { span.low -= 1; span.high += 1; }
export kernel growAt(mut spans: Span[], i: i32) { grow(spans[i]); }

const shapes = [(x: f64) => x + 1, (x: f64) => x * x, sqrt];
export fn shape(k: i32, x: f64): f64 = shapes[k](x);

fn firstOver(xs: f64[], limit: f64): f64 {
  for (const x of xs) { if (x < 0) continue; if (x > 99) break; if (x > limit) return x; }
  return -1;
}
export fn overEach(xs: f64[], limits: vec2): vec2 = limits.map(limit => firstOver(xs, limit));

const squares = generate(300, i => i * i);
export fn square(i: i32): i32 = squares[i] + squares[299 - i] - squares[299 - i];`;

inEveryStyle(source, {
  "tail calls"(m, style) {
    same(m.lowestTerms(12, 18), [2, 3]);
    const count = style === "naive" ? 100 : 500_000;
    same([m.sumOf(new Float64Array(count).fill(2)), m.stepsFrom(count)], [2 * count, count]);
  },
  "real recursion"(m) {
    expect([m.even(10), m.even(7)]).toEqual([true, false]);
    const xs = Float64Array.of(5, 3, 9, 1, 3, 7);
    m.quicksort(xs);
    same(xs, [1, 3, 3, 5, 7, 9]);
    same(m.row(4), [1, 4, 6, 4, 1]);
    same(m.leafSum(3, 2), 56);
  },
  "@noinline"(m) {
    same([m.spread(Float64Array.of(1, 4, 2), 2), m.spread(new Float64Array(0), 2)], [6, -1]);
    const spans = Float64Array.of(0, 1, 5, 6);
    m.growAt(spans, 1);
    same(spans, [0, 1, 4, 7]);
  },
  "tables and early exits"(m) {
    same(
      [0, 1, 2].map((k) => m.shape(k, 9)),
      [10, 81, 3],
    );
    same(m.overEach(Float64Array.of(-5, 2, 8, 100, 50), [3, 10]), [8, -1]);
    same(m.square(17), 289);
  },
});

it("a tail call is a loop, other recursion a call, and a function table a switch", () => {
  expect(structureOf(source, "lowestTerms")).toMatchObject({ loops: 1, calls: 0 });
  expect(structureOf(source, "leafSum").calls).toBe(1);
  expect(structureOf(source, "spread").calls).toBe(1);
  expect(structureOf(source, "shape")).toMatchObject({ switches: 1, calls: 0 });
  expect(structureOf(source, "overEach").calls).toBe(0);
});

it("a large table is emitted once, as a typed array", () => {
  expect(build(source).code.match(/\b89401\b/g)).toHaveLength(1);
});

it("recursion through a function table stays a call", () => {
  const text = `fn down(n: i32): i32 = n == 0 ? 0 : 1 + steps[n % 2](n - 1);
    const steps = [down, (n: i32) => down(n)];
    export fn depth(n: i32): i32 = steps[0](n);`;
  expect(structureOf(text, "depth")).toMatchObject({ calls: 1, switches: 0 });
});

const levels = (count, body) =>
  [
    "fn f0(x: f64): f64 = x + 1;",
    ...Array.from({ length: count }, (_, i) => `fn f${i + 1}(x: f64): f64 = ${body(`f${i}`)};`),
  ].join("\n");

it("thirty levels that each call the one below twice stay small", async () => {
  const text = `${levels(30, (below) => `${below}(${below}(x))`)}\nexport const top = f30(_);\nexport const middle = f16(_);`;
  expect(build(text).code.length).toBeLessThan(60_000);
  same((await load(text)).middle(0), 2 ** 16);
});

it("thirty levels of a doubled lambda stay small", () => {
  const text = `fn twice(f: (f64) => f64): (f64) => f64 = x => f(f(x));
    export const top = ${"twice(".repeat(30)}x => x + 1${")".repeat(30)};`;
  expect(build(text).code.length).toBeLessThan(60_000);
});

it("a chain of 2,000 calls compiles and runs", async () => {
  const { top } = await load(`${levels(2000, (below) => `${below}(x) + 1`)}\nexport const top = f2000(_);`);
  same(top(0), 2001);
});
