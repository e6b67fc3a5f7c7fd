/** What a TypeScript caller sees of an export. Every style shares the boundary, so each must pass. */
import { runInNewContext } from "node:vm";
import { describe, expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";
import { doubles, ramp } from "../support/numbers.ts";
import source from "./boundary.nk?raw";

const grid = (width, height, ...numbers) => ({ data: doubles(...numbers), width, height });

describe("buffers", () =>
  inEveryStyle(source, {
    "a wrong class is a TypeError that names the function and parameter"({ total }) {
      const lookalike = { [Symbol.toStringTag]: "Float64Array", length: 3 };
      for (const wrong of [new Float32Array(3), [1, 2, 3], null, undefined, 3, lookalike]) {
        expect(() => total(wrong)).toThrow(TypeError);
        expect(() => total(wrong)).toThrow(/^total: points must be of class Float64Array/);
      }
    },
    "a length that is no multiple of the stride is a RangeError"({ total }) {
      expect(() => total(new Float64Array(4))).toThrow(
        new RangeError("total: the length of points must be a multiple of 3, but is 4"),
      );
    },
    "arrays from another realm, clamped bytes and Node's Buffer go in"({ total, byteSum }) {
      expect(total(runInNewContext("Float64Array.of(1, 2, 3, 4, 5, 6)"))).toEqual([5, 7, 9]);
      const bytes = [Buffer.from([1, 2]), Uint8ClampedArray.of(1, 2), runInNewContext("Uint8ClampedArray.of(1, 2)")];
      expect(bytes.map((array) => byteSum(array))).toEqual([3, 3, 3]);
      expect(() => byteSum(new Int8Array(2))).toThrow(TypeError);
    },
    "a grid's size must be whole and match its data"({ corner }) {
      expect(corner(grid(2, 2, 1, 2, 3, 4))).toBe(4);
      for (const [width, height] of [
        [2, 3],
        [-2, -2],
        [0.5, 8],
        [NaN, 2],
        [2 ** 32 + 2, 2],
        [undefined, 2],
      ]) {
        expect(() => corner(grid(width, height, 1, 2, 3, 4))).toThrow(/^corner: cells.data has 4 elements/);
      }
      expect(() => corner(null)).toThrow(/^corner: cells.data must be of class/);
    },
    "the fields of an @soa buffer must be equally long"({ age }) {
      const particles = { pos: Float32Array.of(1, 2, 3, 4), age: Int32Array.of(1, 2) };
      age(particles);
      expect([...particles.age]).toEqual([2, 3]);
      expect(() => age({ ...particles, age: new Int32Array(3) })).toThrow(
        new RangeError("age: particles.age must have 2 elements, but has 3"),
      );
      expect(() => age({ pos: particles.pos })).toThrow(TypeError);
    },
    "an optional buffer or grid is checked only if it is there"({ sizes }) {
      expect([sizes(null, undefined), sizes(doubles(1, 2), grid(3, 1, 1, 2, 3))]).toEqual([0, 32]);
      expect(() => sizes([1], null)).toThrow(TypeError);
      expect(() => sizes(null, grid(2, 2, 1))).toThrow(RangeError);
    },
    "an integer argument cannot smuggle in a fraction or a huge index"({ at }) {
      const xs = doubles(5, 6, 7);
      expect([1.9, NaN, 2 ** 32 + 2, -0.5].map((index) => at(xs, index))).toEqual([6, 5, 7, 5]);
      expect(() => at(xs, 2 ** 31)).toThrow(/test\.nk:\d+/);
    },

    "two mut buffers may touch, but not overlap"({ swap }) {
      const memory = doubles(1, 2, 3, 4);
      expect(() => swap(memory.subarray(0, 2), memory.subarray(1, 3))).toThrow(/^swap: a and b/);
      swap(memory.subarray(0, 2), memory.subarray(2));
      swap(memory.subarray(1, 1), memory.subarray(1, 1));
      expect([...memory]).toEqual([3, 4, 1, 2]);
    },
    "an input keeps its contents, however it overlaps an output"({ reversed, doubled }) {
      for (const [from, to] of [
        [0, 0],
        [0, 1],
        [1, 0],
      ]) {
        for (const [run, expected] of [
          [reversed, (xs) => xs.reverse()],
          [doubled, (xs) => xs.map((x) => 2 * x)],
        ]) {
          const memory = doubles(...ramp(10));
          const [input, out] = [memory.subarray(from, from + 9), memory.subarray(to, to + 9)];
          const wanted = expected([...input]);
          expect(run(input, out)).toBe(out);
          expect([...out]).toEqual(wanted);
        }
      }
    },
    "a small input that is a view of an output is read first"({ paint }) {
      const cells = doubles(1, 2, 3, 4);
      paint(cells, cells, Int32Array.of(3, 0, 0, 1));
      expect([...cells]).toEqual([4, 1, 1, 2]);
    },
    "a matrix may overlap its output in any way"({ product, premultiply }) {
      const times = (a, b) =>
        ramp(16).map((i) => ramp(4).reduce((sum, k) => sum + a[4 * k + (i % 4)] * b[i - (i % 4) + k], 0));
      for (const starts of [
        [0, 0, 0],
        [16, 0, 0],
        [0, 16, 0],
        [0, 1, 5],
        [9, 3, 0],
        [0, 20, 15],
      ]) {
        const memory = doubles(...ramp(40));
        const [a, b, out] = starts.map((start) => memory.subarray(start, start + 16));
        const first = times(a, b);
        expect([...product(a, b, out)]).toEqual(first);
        const second = times(a, out);
        premultiply(out, a);
        expect([...out]).toEqual(second);
      }
      const plain = ramp(16);
      expect(product(plain, plain, plain)).toEqual(times(ramp(16), ramp(16)));
    },
    "a mut value may not be a mut buffer, another mut value, or out"({ exchange, drain }) {
      const [v, xs] = [[1, 2], doubles(1, 2, 3)];
      expect(() => exchange(v, v)).toThrow(/^exchange: a and b/);
      expect(() => exchange(v, [3, 4], v)).toThrow(/^exchange: a and out/);
      expect(() => drain(xs, xs.subarray(1))).toThrow(RangeError);
      expect([v, [...xs]]).toEqual([
        [1, 2],
        [1, 2, 3],
      ]);
    },

    "a buffer result is new, or is an out of the right class and length"({ doubled }) {
      expect(doubled(doubles(1, 2))).toEqual(doubles(2, 4));
      expect(doubled(doubles(1))).not.toBe(doubled(doubles(1)));
      expect(() => doubled(doubles(1, 2), new Float32Array(2))).toThrow(TypeError);
      expect(() => doubled(doubles(1, 2), new Float64Array(3))).toThrow(/out must have 2 elements, but has 3/);
    },
    "a grid result has its size, which out must share"({ turned }) {
      expect(turned(grid(3, 1, 1, 2, 3))).toEqual(grid(1, 3, 1, 2, 3));
      const square = grid(2, 2, 1, 2, 3, 4);
      expect(turned(square, square)).toBe(square);
      expect([...square.data]).toEqual([1, 3, 2, 4]);
      expect(() => turned(grid(3, 1, 1, 2, 3), grid(3, 1, 0, 0, 0))).toThrow(/out must be 1 by 3, but is 3 by 1/);
    },
    "@soa and optional results"({ spawn, unlessEmpty, halves }) {
      const particles = spawn(2);
      expect(particles).toEqual({ pos: Float32Array.of(0, 0, 1, 1), age: Int32Array.of(0, 1) });
      expect(spawn(2, particles)).toBe(particles);
      expect([unlessEmpty(doubles()), unlessEmpty(doubles(1))]).toEqual([null, doubles(2)]);
      const out = new Float64Array(2);
      expect(halves(doubles(8, 16), 3, out)).toBe(out);
      expect([...out]).toEqual([1, 2]);
    },

    "out and defaults do not count in a function's length"({ total, doubled, scaled }) {
      expect([total.length, doubled.length, scaled.length]).toEqual([1, 1, 1]);
      expect([scaled([1, 2]), scaled([1, 2], 3), scaled([1, 2], undefined, [1, 1])]).toEqual([
        [2, 4],
        [3, 6],
        [3, 5],
      ]);
    },
    "a matrix is flat, and an array of vectors is not"({ columns }) {
      expect(columns([1, 2, 3, 4])).toEqual([
        [1, 2],
        [3, 4],
      ]);
    },
    "optional fields are read, written and cleared"({ toggle, calm }) {
      const [on, off] = [{ wind: [1, 2], gain: 3 }, {}];
      toggle(on);
      toggle(off);
      expect([on, off]).toEqual([
        { wind: null, gain: null },
        { wind: [7, 8], gain: 9 },
      ]);
      calm(off);
      expect(off).toEqual({ wind: null, gain: 9 });
    },
    "narrow scalars are rounded and saturated on the way in"({ brightness }) {
      expect(brightness([300, -5, 2.5, NaN])).toBe(257);
    },
    "a run-time index into an argument is checked"({ tap }) {
      const taps = [0, 1, 2].map((i) => ({ pos: [i, 10 * i], mass: 0 }));
      expect([0, 1, 2].map((i) => tap(taps, i))).toEqual([0, 10, 20]);
      for (const i of [-1, 3]) expect(() => tap(taps, i)).toThrow(RangeError);
    },
    "large fixed arrays may be plain, typed, nested or aliased"({ bump, mirror, heaviest }) {
      for (const counts of [ramp(300), doubles(...ramp(300)), Float32Array.from(ramp(300))]) {
        bump(counts, 299);
        expect([counts[298], counts[299]]).toEqual([298, 300]);
        expect(mirror(counts, counts)).toBe(counts);
        expect([counts[0], counts[299]]).toEqual([300, 0]);
      }
      expect(mirror(ramp(300))).toEqual(ramp(300).reverse());
      expect(() => bump(new Float64Array(299), 0)).toThrow(RangeError);
      const bodies = ramp(100).map((i) => ({ pos: [i, -i], mass: i === 42 ? 2 : 1 }));
      expect(heaviest(bodies)).toEqual({ pos: [42, -42], mass: 2 });
    },
    "a typed array that is too short as out is refused, and a plain one grows"({ mirror, product }) {
      const short = new Float64Array(299);
      expect(() => mirror(ramp(300), short)).toThrow(new RangeError("mirror: out must have 300 elements, but has 299"));
      expect(short).toEqual(new Float64Array(299));
      expect(() => product(ramp(16), ramp(16), new Float32Array(9))).toThrow(RangeError);
      expect(mirror(ramp(300), [])).toEqual(ramp(300).reverse());
      expect(mirror(ramp(300), new Float32Array(301))[0]).toBe(299);
    },
    "so is one inside out"({ sampled }) {
      const out = { values: [], frames: [[], []], flags: null };
      for (const [change, label] of [
        [{ values: new Float32Array(99) }, "out.values"],
        [{ frames: [[], new Float32Array(15)] }, "out.frames[i]"],
        [{ flags: new Uint8Array(19) }, "out.flags"],
      ]) {
        expect(() => sampled(1, { ...out, ...change })).toThrow(`sampled: ${label} must have`);
      }
      expect(out.values).toEqual([]);
      expect(sampled(1, out)).toEqual(sampled(1));
    },
    "a large array that is too short is refused, whatever it holds"({ anySet, heaviest }) {
      expect(() => anySet(Array(19).fill(false))).toThrow(/^anySet: flags must have 20 elements, but has 19/);
      expect(() => heaviest([])).toThrow(/^heaviest: bodies must have 100 elements, but has 0/);
    },

    "constants are plain data"({ origin, identity, nothing }) {
      expect([origin, identity, nothing]).toEqual([{ pos: [-0, 1], mass: Infinity }, [1, 0, 0, 1], null]);
    },
    "a struct describes, reads and writes its buffers"({ Body, Particle }) {
      expect([Body.stride, Body.offsets]).toEqual([3, { pos: 0, mass: 2 }]);
      const [bodies, out] = [doubles(1, 2, 3, 4, 5, 6), { pos: new Float32Array(2), mass: 0 }];
      expect(Body.read(bodies, 1, out)).toBe(out);
      expect(out).toEqual({ pos: Float32Array.of(4, 5), mass: 6 });
      for (const index of [-1, 0.5, 2, NaN]) expect(() => Body.read(bodies, index)).toThrow(RangeError);
      const particles = { pos: new Float32Array(4), age: new Int32Array(2) };
      Particle.write(particles, 1, { pos: [1, 2], age: 3 });
      expect([[...particles.pos], Particle.read(particles, 1)]).toEqual([[0, 0, 1, 2], { pos: [1, 2], age: 3 }]);
    },
  }));

describe("--checks all", () =>
  inEveryStyle(
    source,
    {
      "refuses scalars and small values of the wrong kind"({ at, scaled, tap, toggle }) {
        expect(() => at(doubles(1, 2), 0.5)).toThrow(/^at: index must be a whole number/);
        expect(() => scaled([1, 2], "3")).toThrow(new TypeError("scaled: by must be a number, but is string"));
        expect(() => scaled([1, 2, 3])).toThrow(new RangeError("scaled: v must have 2 elements, but has 3"));
        expect(() => scaled([1, 2], 1, [0, 0], new Float32Array(1))).toThrow(/^scaled: out must have 2/);
        expect(() => tap([{ pos: [1, 2] }, {}, {}], 0)).toThrow(/^tap: taps\[0\]\.mass must be a number/);
        expect(() => toggle({ wind: 3 })).toThrow(TypeError);
      },
      "lets right ones through"({ scaled, toggle }) {
        expect(scaled([1, 2], 2, [0, 0], new Array(2))).toEqual([2, 4]);
        expect(() => toggle({})).not.toThrow();
      },
    },
    { checks: "all" },
  ));
