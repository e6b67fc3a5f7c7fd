/** `fract` and `mod` stay inside their periods, and `bilinear` keeps a hole to itself. */
import { describe, expect } from "vitest";
import { inEveryStyle } from "../../support/harness.ts";
import { same } from "../../support/numbers.ts";

const source = `
  import { bilinear } from "std/image";
  @simd export kernel parts(mut out: F[], xs: F[]) { out = fract(xs); }
  @simd export kernel wrap(mut out: F[], xs: F[], periods: F[]) { out = mod(xs, periods); }
  @simd export kernel angles(mut out: F[], xs: F[]) { out = mod(xs, TAU); }
  @noinline fn part(x: F): F = fract(x);
  export fn slopes(x: F): F[3] =
    [derivative((x: F) => part(x))(x), derivative((x: F) => mod(x, 360))(x), derivative((x: F) => mod(-x, -2))(x)];
  export const folded = [fract(-1e-20), mod(-1e-20, 360), mod(-7, 3)];

  @simd export kernel heights(mut out: F[], terrain: F[,], xs: F[], y: F) { out = xs.map(x => bilinear(terrain, x, y)); }
  export fn colour(image: F[2][,], x: F): F[2] = bilinear(image, x, 0);
  export fn incline(terrain: F[,], x: F): F = derivative((x: F) => bilinear(terrain, x, 0))(x);`;

/** Enough elements for WebAssembly to be chosen, and some left over for its scalar loop. */
const COUNT = 1003;

describe.each([
  ["f64", Float64Array, BigInt64Array, 1n, Number.MIN_VALUE],
  ["f32", Float32Array, Int32Array, 1, 2 ** -149],
])("%s", (float, Floats, Bits, one, tiniest) => {
  /** The neighbour of a number on the side of zero, from its bits. */
  function inside(bound) {
    const cell = Floats.of(bound);
    new Bits(cell.buffer)[0] -= one;
    return cell[0];
  }
  const filled = (heap, value) => heap.alloc(Floats, COUNT).fill(value);

  function expectAll(nk, run, expected) {
    const heap = nk.createHeap(1 << 20);
    const out = filled(heap, 7);
    run(out, (value) => filled(heap, value));
    same(out, Array(COUNT).fill(expected));
  }

  inEveryStyle(`${source}\ntype F = ${float};`, {
    "fract is below 1, after a store too"(nk) {
      for (const x of [-1e-17, -1e-30, -tiniest]) expectAll(nk, (out, all) => nk.parts(out, all(x)), inside(1));
      if (float === "f32") expectAll(nk, (out, all) => nk.parts(out, all(-1e-8)), inside(1));
      for (const [x, part] of [
        [-0.25, 0.75],
        [3, 0],
        [NaN, NaN],
        [Infinity, NaN],
      ]) {
        expectAll(nk, (out, all) => nk.parts(out, all(x)), part);
      }
    },
    "mod is smaller than its divisor"(nk) {
      const wraps = (x, period, rest) => expectAll(nk, (out, all) => nk.wrap(out, all(x), all(period)), rest);
      for (const period of [360, 1, 0.1, 2 ** 100, Infinity]) {
        wraps(-1e-30, period, inside(period));
        wraps(1e-30, -period, inside(-period));
      }
      expectAll(nk, (out, all) => nk.angles(out, all(-1e-30)), inside(2 * Math.PI));
      wraps(2 * tiniest, 3 * tiniest, 2 * tiniest);
      for (const row of [
        [-11, 4, 1],
        [11, -4, -1],
        [-12, 4, 0],
        [12, -4, -0],
        [1, 0, NaN],
        [1, NaN, NaN],
      ])
        wraps(...row);
    },
    "both keep their slope at the bound"({ slopes }) {
      same(slopes(-1e-30), [1, 1, -1]);
    },
    "constants are inside too"({ folded }) {
      same(folded, [1 - 2 ** -53, 360 - 2 ** -44, 2]);
    },
    "bilinear leaves out a neighbour whose weight is 0"(nk) {
      for (const hole of [NaN, Infinity, -Infinity]) {
        const terrain = { data: Floats.of(4, 5, hole, hole, hole, hole), width: 3, height: 2 };
        for (const [x, height] of [
          [1, 5],
          [0.5, 4.5],
          [2, hole],
        ]) {
          expectAll(nk, (out, all) => nk.heights(out, terrain, all(x), 0), height);
        }
        same(nk.colour({ data: Floats.of(1, 2, hole, 3), width: 2, height: 1 }, 0), [1, 2]);
      }
      expect(nk.colour({ data: Floats.of(1, 2, NaN, 4), width: 2, height: 1 }, 0.5)).toEqual([NaN, 3]);
    },
    "bilinear has its slope at a pixel's centre"({ incline }) {
      same(incline({ data: Floats.of(4, 5, 8), width: 3, height: 1 }, 1), 3);
    },
  });
});
