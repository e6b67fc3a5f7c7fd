/** `print`, and the values that failed checks give. */
import { expect, it, vi } from "vitest";
import { diagnosticsOf, inEveryStyle, structureOf } from "../support/harness.ts";

/** The arguments of each `console.log`, and then the message of any error. */
function logged(action) {
  const calls = [];
  const log = vi.spyOn(console, "log").mockImplementation((...values) => calls.push(values));
  try {
    action();
  } catch (error) {
    calls.push(error.message);
  }
  log.mockRestore();
  return calls;
}

inEveryStyle(
  `export struct Hit { t: f64, ok: bool }
   export enum Shape { Ball { radius: f64 }, Point }
   @noinline fn note(i: i32) { print(i); }
   export kernel values(hit: Hit?, shape: Shape, g: u8[,], xs: vec2f[]?) {
     let seen: list<i32> = [4], long: i32[70] = 1;
     print();
     print("a", 1.5, null, mat2(1), [vec2(1), vec2(2)], hit, shape);
     print(g[1.., ..], xs, seen, long);
     seen[0] = 5;
   }
   export kernel direct(xs: f64[], n: i32) { for (const i of 0..n) { print(i); print(xs[i]); } }
   export kernel called(xs: f64[], n: i32): f64 {
     let total = 0;
     for (const i of 0..2) { note(i); total += xs[n] + xs[i]; }
     return total;
   }
   export fn slope(x: f64): f64 = derivative(t => { print(t); return t * t; })(x);
   export kernel small(xs: f64[], i: i32, hit: Hit?) { assert(xs[i] < 1, "too far", i, "at", vec2(xs[i], -0), hit); }
   export kernel whole(xs: f64[], i: i32) { assert(i < xs.length, "short:", xs); assert(i >= 0, "never", xs[i + 9]); }`,
  {
    "prints values as new results are"({ values }) {
      const g = { data: Uint8Array.of(1, 2, 3, 4), width: 2, height: 2 };
      const [hit, shape, xs] = [{ t: 2, ok: true }, { kind: "Ball", radius: 3 }, Float32Array.of(1, 2)];
      const column = { data: Uint8Array.of(2, 4), width: 1, height: 2 };
      const rest = [{ data: Int32Array.of(4), length: 1 }, Array(70).fill(1)];
      const first = [
        "a",
        1.5,
        null,
        [1, 0, 0, 1],
        [
          [1, 1],
          [2, 2],
        ],
      ];
      expect(logged(() => values(hit, shape, g, xs))).toEqual([[], [...first, hit, shape], [column, xs, ...rest]]);
      const point = { kind: "Point" };
      expect(logged(() => values(null, point, g, null))).toEqual([
        [],
        [...first, null, point],
        [column, null, ...rest],
      ]);
    },
    "prints all that comes before a failure"({ direct, called, slope }) {
      const failure = expect.stringMatching(/out of range/);
      expect(logged(() => direct(Float64Array.of(7), 3))).toEqual([[0], [7], [1], failure]);
      expect(logged(() => called(Float64Array.of(7), 3))).toEqual([[0], failure]);
      expect(logged(() => expect(slope(3)).toBe(6))).toEqual([[3]]);
    },
    "an assert gives its values, and evaluates them only if it fails"({ small, whole }) {
      const xs = Float64Array.of(0, 2.5);
      expect(() => small(xs, 1, { t: 2, ok: false })).toThrow(/:\d+: too far 1 at \[2.5, -0\] \{ t: 2, ok: false \}$/);
      expect(() => whole(xs, 2)).toThrow(/:\d+: short: \[0, 2.5\]$/);
      whole(xs, 1);
    },
  },
);

const LOOPS = `
  @simd export kernel shifted(mut out: f32[], xs: f32[], by: i32) { for (const i of 0..out.length) out[i] = xs[i + by] * 2; }
  @simd export kernel strided(mut out: f32[], xs: f32[], by: i32) { for (const i of 0..out.length) out[i] = xs[900 + i * by]; }
  @simd export kernel rows(mut out: f32[], xs: f32[], by: i32) {
    for (const y of 0..3) for (const x of 0..out.length) out[x] += xs[y * by + x];
  }
  @simd export kernel windows(mut out: f32[], xs: f32[], by: i32) {
    for (const i of 0..out.length) out[i] = xs[i + by..i + by + 2].sum();
  }
  @simd export kernel gathered(mut out: f32[], mut twice: f32[], xs: f32[], at: i32[]) {
    for (const i of 0..out.length) {
      twice[i] = sqrt(sqrt(twice[i]) / 3 + 1);
      out[i] = xs[at[i]];
      assert(at[i] != 7, "seven at", i, twice[i] > 0, u32(-i));
    }
  }`;

inEveryStyle(LOOPS, {
  "a check that has left its loop gives an index that is out of range, and the length"(module) {
    const heap = module.createHeap(1 << 16);
    const [out, xs] = [800, 1000].map((length) => heap.alloc(Float32Array, length));
    for (const name of ["shifted", "strided", "rows", "windows"]) {
      for (const by of [-7, 300]) {
        const [message] = logged(() => module[name](out, xs, by));
        const numbers = message
          .replace(/^.*?: |`.*`/g, "")
          .match(/-?\d+/g)
          .map(Number);
        expect(numbers.pop(), message).toBe(1000);
        expect(
          numbers.some((index) => index < 0 || index >= 1000),
          message,
        ).toBe(true);
      }
    }
  },
  "a check in lanes gives the values of the lane that fails"({ gathered, createHeap }) {
    const heap = createHeap(1 << 16);
    const [out, twice, xs] = [800, 800, 50].map((length) => heap.alloc(Float32Array, length));
    const at = heap.alloc(Int32Array, 800);
    at[402] = 1234;
    expect(() => gathered(out, twice, xs, at)).toThrow(/\b1234\b.*\b50$/);
    at[402] = 7;
    expect(() => gathered(out, twice, xs, at)).toThrow(`seven at 402 true ${2 ** 32 - 402}`);
  },
});

it("still checks a loop once, and learns from an assert with values", () => {
  for (const name of ["shifted", "strided", "rows"]) expect(structureOf(LOOPS, name).checksInLoops).toBe(0);
  const source =
    'export fn at(xs: f64[], i: i32): f64 { assert(i >= 0 && i < xs.length, "bad", i * 2); return xs[i]; }';
  expect(structureOf(source, "at").checks).toBe(1);
});

it("warns that a function which prints gets no WebAssembly", () => {
  const source = "@noinline fn note() { print(1); }\n@simd export kernel f(mut xs: f32[]) { xs *= 2; note(); }";
  expect(diagnosticsOf(source)).toMatchObject([
    { severity: "warning", line: 1, message: expect.stringMatching(/prints/) },
  ]);
});
