/** `mut` names for places. */
import { describe, expect, it } from "vitest";
import { checked } from "../check/checking.ts";
import { strictErrors } from "../support/strict.ts";
import { build, inEveryStyle, structureOf } from "../support/harness.ts";
import { same } from "../support/numbers.ts";

const source = `
  export struct Body { pos: vec2, vel: vec2 }
  struct Search { best: Body?, tries: i32 }
  struct World { bodies: Body[], found: list<i32> }

  @simd export kernel drift(mut bodies: Body[], dt: f64) { for (mut { pos, vel } of bodies) pos += vel * dt; }
  export kernel twice(mut xs: i32[], i: i32, j: i32) { mut a = xs[i], b = xs[j]; a += 1; b *= a; }
  export kernel once(mut xs: i32[]) {
    let at = 0;
    const next = () => { at++; return at; };
    mut x = xs[next()];
    mut tail = xs[at..];
    at = 0;
    x += 10;
    tail[1] = x;
  }
  export kernel unused(mut g: f64[,], p: vec2i, n: i32) { mut cell = g[p]; mut row = g[..n, 0]; }
  kernel exchange(mut a: i32, mut b: i32) { [a, b] = [b, a]; }
  export kernel swap(mut xs: i32[], i: i32, j: i32) { mut a = xs[i]; mut b = xs[j]; exchange(a, b); }
  export kernel brighten(mut pixels: rgba8[]) { for (mut pixel of pixels) for (mut lane of pixel.rgb) lane += 200; }
  export kernel untilNegative(mut g: i32[,]) {
    for (mut cell of g) {
      if (cell < 0) break;
      if (cell == 0) continue;
      cell = -cell;
    }
  }
  export fn replaced(i: i32): vec2 {
    let points = [vec2(1, 2), vec2(3, 4)];
    mut point = points[i];
    const before = point;
    points = [vec2(5, 6), vec2(7, 8)];
    point.x += before.x;
    return points[i];
  }
  export fn improved(body: Body?): f64 {
    let search = Search { best: body, tries: 0 };
    mut best = search.best;
    if (best == null) best = Body { pos: vec2(-1), vel: vec2(0) };
    search.tries++;
    best.pos.x += 10;
    const { best: result } = search;
    return result != null ? result.pos.x : 0;
  }
  @noinline fn repeat(n: i32, action: () => void) { for (const _ of 0..n) action(); }
  export kernel tally(mut world: World, i: i32) {
    mut found = world.found;
    mut speed = world.bodies[i].vel.x;
    repeat(3, () => { speed += 1; found.push(i32(speed)); });
    for (mut each of found) each *= 2;
  }`;

inEveryStyle(source, {
  "a pattern names each part": ({ drift }) => {
    const bodies = Float64Array.of(0, 0, 1, 2, 1, 1, 3, 4);
    drift(bodies, 2);
    same(bodies, [2, 4, 1, 2, 7, 9, 3, 4]);
  },
  "two names for one element see each other's writes": ({ twice }) => {
    const xs = Int32Array.of(2, 5);
    twice(xs, 0, 0);
    same(xs, [9, 5]);
  },
  "indices are computed once": ({ once }) => {
    const xs = Int32Array.of(1, 2, 3);
    once(xs);
    same(xs, [1, 12, 12]);
  },
  "and checked, even if the name is never used": ({ unused }) => {
    const g = { data: new Float64Array(4), width: 2, height: 2 };
    unused(g, [1, 1], 2);
    expect(() => unused(g, [1, 2], 2)).toThrow(RangeError);
    expect(() => unused(g, [1, 1], 3)).toThrow(RangeError);
  },
  "names as `mut` arguments may not overlap": ({ swap }) => {
    const xs = Int32Array.of(1, 2);
    swap(xs, 0, 1);
    same(xs, [2, 1]);
    expect(() => swap(xs, 1, 1)).toThrow(/overlap/);
  },
  "a name for a byte saturates": ({ brighten }) => {
    const pixels = Uint8Array.of(1, 100, 3, 4);
    brighten(pixels);
    same(pixels, [201, 255, 203, 4]);
  },
  "`break` leaves all the rows of a grid": ({ untilNegative }) => {
    const g = { data: Int32Array.of(1, 0, 2, -3, 4, 5), width: 2, height: 3 };
    untilNegative(g);
    same(g.data, [-1, 0, -2, -3, 4, 5]);
  },
  "a name outlasts an assignment to what holds it": ({ replaced }) => same(replaced(1), [10, 8]),
  "a name for an optional field is narrowed": ({ improved }) =>
    same([improved(null), improved({ pos: [2, 0], vel: [0, 0] })], [9, 12]),
  "a lambda that is really called writes through names": ({ tally }) => {
    const world = { bodies: new Float64Array(8), found: { data: new Int32Array(0), length: 0 } };
    tally(world, 1);
    same([world.bodies[6], ...world.found.data.subarray(0, world.found.length)], [3, 2, 4, 6]);
  },
});

it(
  "is TypeScript that passes the strictest checks",
  () => expect(strictErrors([build(source, { style: "naive" }).code, build(source).code])).toEqual([]),
  60_000,
);

it("a name costs nothing", () => {
  expect(structureOf(source, "drift")).toMatchObject({ loops: 1, checks: 0, allocations: 0 });
  expect(structureOf(source, "twice").checks).toBe(2);
});

describe("a place that may be gone", () => {
  const codes = (body) =>
    checked(`
      struct Hit { t: f64 }
      struct State { xs: list<i32>, ys: list<i32>, hit: Hit? }
      kernel fill(mut xs: i32[]) { xs = 0; }
      kernel reset(mut s: State) { s.xs.clear(); }
      kernel drop(mut hit: Hit?) { hit = null; }
      kernel trim(mut xs: list<i32>, mut part: i32[]) { xs.clear(); }
      export kernel f(mut s: State, n: i32) { ${body} }`).diagnostics.map(({ code }) => code);

  it.each([
    "mut a = s.xs[0]; s.xs.push(1); a = 1;",
    "mut a = s.xs[1..]; s.xs = []; fill(a);",
    "mut a = s.xs[0]; reset(s); s.ys.push(a);",
    "mut a = s.xs[0]; a = s.xs.pop();",
    "mut xs = s.xs; mut a = s.xs[0]; xs.clear(); a = 1;",
    "mut a = s.xs[0]; while (n > 0) { a += 1; s.xs.push(1); }",
    "mut a = s.xs[0]; for (const i of 0..n) { if (i > 1) { s.xs.clear(); break; } } a = 1;",
    "const grow = () => s.xs.push(1); mut a = s.xs[0]; grow(); a = 1;",
    "mut a = s.xs[0]; const set = () => { a = 1; }; s.xs.clear(); set();",
    "mut a = s.xs[0]; (0..n).forEach(i => { a = i; s.xs.push(i); });",
    "for (mut a of s.xs) if (a < 0) s.xs.clear();",
    "for (mut _ of s.xs) s.xs.clear();",
    "mut hit = s.hit; if (hit != null) { mut t = hit.t; s.hit = null; t = 1; }",
    "let hit: Hit? = Hit { t: 1 }; mut t = hit.t; drop(hit); t = 1;",
  ])("is refused: %s", (body) => expect(codes(body)).toEqual(["NK0381"]));

  it.each([
    "mut a = s.xs[0]; a = 1; s.xs.push(a);",
    "mut a = s.xs[0]; s.ys.push(1); fill(s.xs); s.xs[1] = 2; a = 1;",
    "mut a = s.xs[0]; if (n > 0) s.xs.clear(); else a = 1;",
    "mut a = s.xs[0]; if (n > 0) { s.xs.clear(); return; } a = 1;",
    "mut a = s.xs[0]; const grow = () => s.xs.push(1); a = 1; grow();",
    "while (s.xs.length < n) { mut last = s.xs[s.xs.length - 1]; last++; s.xs.push(0); }",
    "for (mut a of s.xs) if (a < 0) { s.xs.clear(); break; }",
    "mut xs = s.xs; xs.push(1); xs.push(2);",
    "let hit: Hit? = Hit { t: 1 }; mut t = hit.t; hit = Hit { t: 2 }; t += 1; s.hit = hit;",
    "trim(s.xs, s.ys[..n]);",
  ])("is allowed: %s", (body) => expect(codes(body)).toEqual([]));

  it("is not passed beside its list", () => expect(codes("trim(s.xs, s.xs[..n]);")).toEqual(["NK0382"]));

  it.each([
    "mut hit = s.hit; if (hit != null) { s.hit = null; hit.t = 1; }",
    "mut hit = s.hit; mut same = s.hit; if (hit != null) { drop(same); hit.t = 1; }",
    "const lose = () => { s.hit = null; }; mut hit = s.hit; if (hit != null) { lose(); hit.t = 1; }",
    "mut hit = s.hit; if (hit != null) (0..n).forEach(_ => { hit.t = 1; });",
  ])("is not taken to be present: %s", (body) =>
    expect(codes(body)).toEqual(codes("mut hit = s.hit; hit.t = 1;").slice(0, 1)),
  );
});
