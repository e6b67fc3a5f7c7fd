/** The naive style on its own. It is the fuzzer's reference, so its expected values here are worked out by hand. */
import { beforeAll, expect, it } from "vitest";
import { strictErrors } from "../support/strict.ts";
import { build, inEveryStyle, load } from "../support/harness.ts";

const source = `import { bilinear } from "std/image";
struct Body { pos: vec3, mass: f64 }
struct Odd { constructor: f64, __proto__: f64, clone: f64, class: f64 }
@soa struct Dot { at: vec2f, age: i32 }

kernel bump(mut x: f64): f64 { x += 1; return x; }
kernel shove(mut b: Body, by: vec3) { b.pos += by; b.pos += by; }
kernel both(mut a: f64, mut b: f64) { a = 1; b = 2; }
kernel halves(mut a: f64[], mut b: f64[]) { a = 1; b = 2; }
fn adder(v: vec2): (f64) => f64 = x => x + v.x;

export fn chain(a: vec3, b: vec3): vec3 = (a + b) * a;
export fn copies(): vec4 {
  let a = vec2(1, 2);
  const kept = a;
  let other = a;
  const add = adder(a);
  a.x = 10;
  other.y = 20;
  return [kept.x, a.y, other.x, add(0)];
}
export fn rows(): vec2 {
  const row = vec2(0);
  let m = [row, row];
  m[0][0] = 5;
  return [m[1][0], row.x];
}
export kernel inOrder(): vec3 {
  let v = vec2(1, 2);
  const sum = v + bump(v.x);
  v.y += bump(v.y);
  return [sum.x, sum.y, v.y];
}
export kernel ownPosition(mut bodies: Body[]) { shove(bodies[0], bodies[0].pos); }
export kernel asOnEntry(mut xs: f64[]): f64 {
  let total = 0.0;
  for (const x of xs) { xs[xs.length - 1] = 100; total += x; }
  return total;
}
export kernel elements(mut xs: f64[], i: i32, j: i32) { both(xs[i], xs[1..3][j]); }
export kernel slices(mut xs: f64[], at: i32) { halves(xs[0..2], xs[at..4]); }
export kernel window(mut v: vec4, i: i32) { v[i..i + 2] = 7; v.xw = v.wx; }
export kernel age(mut dots: Dot[]) { for (const i of 0..dots.length) dots[i].age += i32(dots[i].at.y); }
export fn sample(image: f64[,]): f64 = bilinear(image, 5.0, 5.0);
export fn odd(x: f64): f64 {
  let o = Odd { constructor: x, __proto__: 2, clone: 3, class: 4 };
  const kept = o;
  o.__proto__ = 0;
  return kept.constructor + kept.__proto__ + kept.clone + o.class;
}
fn corner(xs: f64[]): vec2 { let own = xs[0..2]; own[0] += 0.5; return [own[0], xs[-1]]; }
export fn converted(bytes: u8[]): vec2 = corner(padded(bytes, 9));
export fn tenth(x: f32): f32 = x * 0.1;
export fn narrowed(k: i32): i32 {
  let held: vec2i? = null;
  const unused = k;
  const hold = () => { held = vec2i(k); };
  hold();
  if (k == 1) { if (k == 2) return 0; }
  return (held ?? vec2i(0)).x;
}
const RAMP = generate(1000, i => f32(i));
fn at(xs: f64[]?, i: i32): f64 = xs != null ? xs[i] : 0;
kernel put(mut xs: f64[], i: i32, x: f64) { xs[i] = x; }
export kernel lookUp(mut out: f64[], ones: f32[]) {
  const first = (xs: f64[]) => xs[0];
  for (const i of 0..out.length) {
    put(out, i, at(out, i) + wrapped(RAMP)[i - 1] + at(RAMP, 7) + RAMP[2..4].sum() + at(ones, i) + first(ones));
  }
}
fn edged(points: vec2[]): vec2[] = clamped(points);
export fn viewed(): vec3 {
  let points = generate(300, i => vec2(i));
  const [point, all, part] = [wrapped(points)[-1].x, edged(points)[999].x, points[3..5].sum().x];
  const kept = edged(points);
  let own = wrapped(points)[-1];
  own.x = 50;
  points[299].y = 100;
  return [point + all + part, kept[999].y, points[299].x];
}
export fn product(xs: f64[], vs: vec2f[]): vec2 {
  let o: f64? = null;
  let p: vec2f? = null;
  for (const v of xs) o = (o ?? 1) * v;
  for (const v of vs) {
    const wide: vec2? = p;
    p = (wide ?? vec2(1)) * v;
  }
  return [o ?? 0, (p ?? vec2f(0)).y];
}
export kernel skipped(k: i32): vec3 {
  let x = 0.0;
  const first = x + (k > 0 ? bump(x) : 10) + x;
  const holds = k > 1 && bump(x) > 0;
  return [first, f64(holds), x];
}
export kernel stepped(): vec2 {
  let tests = 0.0;
  let total = 0.0;
  for (let x = 0.0; bump(tests) < 5; x += bump(x)) {
    if (x == 1) continue;
    total += x;
  }
  return [tests, total];
}
struct Point { x: f64 }
fn operator+(a: Point, b: Point): Point = a;
export fn held(): vec4 {
  let points = [vec2(1), vec2(2)];
  let last = vec2(0);
  let seen = vec2(0);
  for (const point of points) last = point;
  forEach(points, point => { seen = point; });
  points[1].x = 9;
  const row = [Point { x: 3 }, Point { x: 4 }];
  let sum = row + row;
  sum[0].x = 9;
  let fill = vec2(5);
  const edge = padded(generate(i32(last.x), i => vec2(i)), fill);
  fill.x = 9;
  return [last.x, seen.x, row[0].x, edge[-1].x];
}
`;

let nk;
beforeAll(async () => {
  nk = await load(source, { style: "naive" });
});

it("writes an operator as a method call", () => {
  expect(build(source, { style: "naive" }).code).toContain("aValue.add(bValue).mul(aValue)");
  expect(nk.chain([1, 2, 3], [1, 1, 1])).toEqual([2, 6, 12]);
});

it("has no second function for an export, and calls no lambda where it is written", () => {
  const { code } = build(source, { style: "naive" });
  expect(code).not.toMatch(/function chain2|\}\)\(|\(\(\) =>/);
});

it("passes strict type checking", () => {
  expect(strictErrors([build(source, { style: "naive" }).code])).toEqual([]);
});

it("keeps values apart from the variables that they came from", () => {
  expect([nk.copies(), nk.rows(), nk.odd(1), nk.narrowed(4)]).toEqual([[1, 2, 1, 1], [0, 0], 10, 4]);
});

it("reads an operand before a later one writes to it", () => {
  expect(nk.inOrder()).toEqual([3, 4, 5]);
  const bodies = Float64Array.of(1, 2, 3, 9);
  nk.ownPosition(bodies);
  expect([...bodies]).toEqual([3, 6, 9, 9]);
});

it("runs a call that writes only if its branch is taken", () => {
  expect([0, 1, 2].map((k) => nk.skipped(k))).toEqual([
    [10, 0, 0],
    [2, 0, 1],
    [2, 1, 2],
  ]);
});

it("runs a loop's test and step each time round, also after a continue", () => {
  expect(nk.stepped()).toEqual([5, 0 + 3 + 7]);
});

it("feeds an optional back into itself in a loop", () => {
  expect(nk.product(Float64Array.of(2, 3), Float32Array.of(1, 4, 1, 5))).toEqual([6, 20]);
});

it("copies what a loop, a lambda, an operator or a border has kept from a variable", () => {
  expect(nk.held()).toEqual([2, 2, 3, 5]);
});

it("reads and writes a part of an element without making the whole", async () => {
  const text = `struct Histogram { total: i32, bins: i32[100] }
export kernel tally(mut all: Histogram[], i: i32, bin: i32) { all[i].bins[bin] += all[i].total; }
`;
  const { tally } = await load(text, { style: "naive" });
  const all = new Int32Array(202).fill(1);
  tally(all, 1, 99);
  expect([all[200], all[201]]).toEqual([1, 2]);
  expect(() => tally(all, 0, 100)).toThrow(/index 100 is out of range for a length of 100/);
  expect(build(text, { style: "naive" }).code).not.toContain("new HistogramValue");
});

it("loops over a sequence as it was on entry", () => {
  expect(nk.asOnEntry(Float64Array.of(1, 2, 3))).toBe(6);
});

it("throws only when mut arguments really overlap", () => {
  const xs = new Float64Array(4);
  nk.elements(xs, 1, 1);
  expect([...xs]).toEqual([0, 1, 2, 0]);
  expect(() => nk.elements(xs, 2, 1)).toThrow(/test\.nk:40: .*overlap/);
  nk.slices(xs, 2);
  expect([...xs]).toEqual([1, 1, 2, 2]);
  expect(() => nk.slices(xs, 1)).toThrow(RangeError);
});

it("writes through slices, swizzles and columns", () => {
  const v = [1, 2, 3, 4];
  nk.window(v, 0);
  expect(v).toEqual([4, 7, 3, 7]);
  const dots = { at: Float32Array.of(0, 2, 0, 5), age: Int32Array.of(10, 20) };
  nk.age(dots);
  expect([...dots.age]).toEqual([12, 25]);
});

it("names the user's call for an error in the library", () => {
  expect(() => nk.sample({ data: new Float64Array(0), width: 0, height: 0 })).toThrow(/^test\.nk:44: /);
});

it("converts a buffer that it passes, with its border", () => {
  expect(nk.converted(Uint8Array.of(3, 4))).toEqual([3.5, 9]);
});

it("reads a table as a buffer without copying it each time", () => {
  const out = new Float64Array(100).fill(100);
  nk.lookUp(out, new Float32Array(100).fill(1));
  expect(build(source, { style: "naive" }).code).toContain("class F32x1000AsF64Buffer extends F64Buffer");
  expect([out[0], out[10]]).toEqual([100 + 999 + 7 + 5 + 2, 100 + 9 + 7 + 5 + 2]);
  expect(nk.viewed()).toEqual([299 + 299 + 7, 299, 299]);
});

it("rounds f32 only when asked to", async () => {
  const exact = await load(source, { style: "naive", exactF32: true });
  expect([nk.tenth(3), exact.tenth(3)]).toEqual([3 * 0.1, Math.fround(3 * Math.fround(0.1))]);
});

it("writes no test, block or temporary that a person would leave out", async () => {
  const plain = `struct Hit { t: f64, id: i32 }
@soa struct Knob { a: f64, b: f64, c: f64, d: i32 }
fn probe(x: f64): Hit? = x > 0 ? Hit { t: x, id: 7 } : null;
fn pick(const first: bool, a: f64, b: f64): f64 { if (first) { return a; } else { return b; } }
export fn hit(x: f64): Hit? = probe(pick(true, x, 0));
export fn loudest(knobs: Knob[], others: Knob[]): f64 = knobs[0].a + others[0].b;
export kernel mark(mut grid: i32[,], at: vec2i): i32 { let count = 0; grid[at] = 5; count++; return count; }`;
  const { code } = build(plain, { style: "naive" });
  expect(code).toContain("if (result === null) return null;\n  out.t = result.t;");
  expect(code).toContain("knobs: KnobColumns, others: KnobColumns");
  expect(code).not.toMatch(/^ *\{$|const index|const result: number/m);
  expect(strictErrors([code])).toEqual([]);

  const { hit, mark } = await load(plain, { style: "naive" });
  const grid = { data: new Int32Array(4), width: 2, height: 2 };
  expect([hit(2), hit(-2), mark(grid, [0, 1]), [...grid.data]]).toEqual([{ t: 2, id: 7 }, null, 1, [0, 0, 5, 0]]);
});

inEveryStyle("export fn f(a: i32, b: i32): f64 = a + (a..b).map(i => i * 0.5 + (0..i).map(j => 1.0).sum()).sum();", {
  "a series is one loop over its terms"({ f }) {
    expect([f(2, 5), f(5, 2)]).toEqual([2 + 4.5 + 9, 5]);
    expect(() => f(-(2 ** 31), 2 ** 31 - 1)).toThrow(RangeError);
  },
});
