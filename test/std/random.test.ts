/** std/random and std/noise against published values and statistics. The pinned numbers may never change. */
import { describe, expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

const mean = (xs) => xs.reduce((total, x) => total + x, 0) / xs.length;
const moment = (xs, power) => mean(xs.map((x) => x ** power));

/** Pearson's statistic against equal bins, in standard deviations from what chance gives. */
function unevenness(bins, count) {
  const seen = new Array(count).fill(0);
  for (const bin of bins) seen[bin]++;
  const expected = bins.length / count;
  const statistic = seen.reduce((total, n) => total + (n - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (count - 1)) / Math.sqrt(2 * (count - 1));
}

describe("std/random", () => {
  const source = `
    import { Random, below, bits, hash, normal, onSphere, seeded, uniform } from "std/random";
    struct Draw { word: f64, unit: f64, whole: f64, bell: f64, direction: vec3 }
    kernel draw(mut random: Random, n: i32): Draw {
      const word = bits(random), unit = uniform(random), whole = below(random, n);
      return { word, unit, whole, bell: normal(random), direction: onSphere(random) };
    }
    export kernel next(mut random: Random): u32 { return bits(random); }
    export fn hashed(x: u32): u32 = hash(x);
    export fn start(seed: u32, stream: u32): Random = seeded(seed, stream);
    export kernel oneStream(mut out: Draw[], seed: u32, n: i32) {
      let random = seeded(seed);
      for (const i of 0..out.length) out[i] = draw(random, n);
    }
    @simd export kernel manyStreams(mut out: Draw[], seed: u32, n: i32) {
      for (const i of 0..out.length) {
        let random = seeded(seed, u32(i));
        out[i] = draw(random, n);
      }
    }`;

  const COUNT = 20_000;
  function drawn(kernel, seed, n) {
    const out = new Float64Array(7 * COUNT);
    kernel(out, seed, n);
    const column = (at) => out.filter((_, i) => i % 7 === at);
    const [words, units, wholes, bells, ...directions] = [0, 1, 2, 3, 4, 5, 6].map(column);
    return { words, units, wholes, bells, directions };
  }

  inEveryStyle(source, {
    "is xoshiro128** 1.1"({ next }) {
      // What Blackman and Vigna's C code gives from this state.
      const random = { state: [1, 2, 3, 4] };
      expect(Array.from({ length: 10 }, () => next(random))).toEqual([
        11520, 0, 5927040, 70819200, 2031721883, 1637235492, 1287239034, 3734860849, 3729100597, 4258142804,
      ]);
    },
    "gives the pinned numbers"({ hashed, start, oneStream, manyStreams }) {
      expect([0, 1, 0xffffffff].map((x) => hashed(x))).toEqual([1684164658, 1580013426, 3950124170]);
      expect([...start(0, 0).state]).toEqual([2702502840, 3134639690, 689555503, 976307121]);
      expect([...start(42, 5).state]).toEqual([3300065655, 136201938, 776848481, 21463489]);
      const out = new Float64Array(700);
      oneStream(out, 42, 1000);
      expect([...out.subarray(7, 14)]).toEqual([
        3338875135, 0.8055671338361999, 921, -0.5410255912530633, -0.9841160377511665, -0.0896051730218533,
        -0.15325318009316558,
      ]);
      manyStreams(out, 42, 1000);
      expect([...out.subarray(35, 42)]).toEqual([
        2839115188, 0.7327382501018759, 794, 0.36464598268860277, 0.1005346269669474, -0.9542049229571636,
        0.28175477597536824,
      ]);
    },
    "has the right distributions, along a stream and across streams"({ oneStream, manyStreams }) {
      for (const kernel of [oneStream, manyStreams]) {
        const { words, units, wholes, bells, directions } = drawn(kernel, 3, 7);
        expect(
          unevenness(
            words.map((word) => word & 255),
            256,
          ),
        ).toBeLessThan(4);
        expect(
          unevenness(
            units.map((x) => Math.floor(256 * x)),
            256,
          ),
        ).toBeLessThan(4);
        expect(unevenness(wholes, 7)).toBeLessThan(4);
        expectClose(
          [1, 2, 3, 4].map((power) => moment(bells, power)),
          [0, 1, 0, 3],
          0.07,
        );
        expectClose(mean(bells.map((x) => +(Math.abs(x) < 1))), 0.6827, 0.01);
        // By Archimedes's theorem, each coordinate of a point on the sphere is uniform.
        for (const axis of directions)
          expect(
            unevenness(
              axis.map((x) => Math.floor(16 * (x + 1))),
              32,
            ),
          ).toBeLessThan(4);
        const [xs, ys, zs] = directions;
        expectClose(
          xs.map((x, i) => Math.hypot(x, ys[i], zs[i])),
          xs.map(() => 1),
          1e-15,
        );
      }
    },
    "keeps neighbouring seeds and streams unrelated"({ manyStreams }) {
      const [a, b] = [0, 1].map((seed) => drawn(manyStreams, seed, 2).words);
      for (const other of [b, a.subarray(1), b.subarray(1)]) {
        for (const shift of [0, 28]) {
          const pairs = other.map((word, i) => ((word >>> shift) & 15) * 16 + ((a[i] >>> shift) & 15));
          expect(unevenness(pairs, 256)).toBeLessThan(4);
        }
      }
    },
    "has no bias below a large limit"({ oneStream }) {
      // Without its second draws, one remainder of 3 would get a quarter of the results.
      expect(
        unevenness(
          drawn(oneStream, 1, 3 * 2 ** 29).wholes.map((x) => x % 3),
          3,
        ),
      ).toBeLessThan(4);
      expect(moment(drawn(oneStream, 1, 1).wholes, 2)).toBe(0);
      for (const n of [0, -1]) expect(() => drawn(oneStream, 1, n)).toThrow(RangeError);
    },
    "computes the polar method's logarithm to full precision"({ start, next, manyStreams }) {
      const wanted = Array.from({ length: 300 }, (_, stream) => {
        const random = start(9, stream);
        for (let skipped = 0; skipped < 4; skipped++) next(random);
        for (;;) {
          const [x, y] = [0, 1].map(() => ((next(random) | 0) + 0.5) / 2 ** 31);
          const square = x * x + y * y;
          if (square < 1) return x * Math.sqrt((-2 * Math.log(square)) / square);
        }
      });
      expectClose(drawn(manyStreams, 9, 2).bells.subarray(0, 300), wanted, 1e-15);
    },
  });

  it("runs every kind of draw in lanes", () => {
    expect(diagnosticsOf(source)).toEqual([]);
  });
});

describe("std/noise", () => {
  const source = `
    import { fbm, simplex } from "std/noise";
    export fn plane(p: vec2, seed: u32): f64 = simplex(p, seed);
    export fn space(p: vec3, seed: u32): f64 = simplex(p, seed);
    export fn spacetime(p: vec4, seed: u32): f64 = simplex(p, seed);
    @simd export fn singles(points: vec3f[]): f32[] = points.map(p => simplex(p));
    export fn slope(p: vec3): vec3 = grad((q: vec3) => simplex(q))(p);
    export fn clouds(p: vec3, octaves: i32): f64 = fbm(simplex, p, octaves);
    export fn waves(t: f32): vec2f = fbm(x => [sin(x), 1], t, 3);`;

  inEveryStyle(source, {
    "gives the pinned numbers"({ plane, space, spacetime }) {
      const values = [0, 7].flatMap((seed) => [plane, space, spacetime].map((f) => f([0.3, -1.7, 25.2, -400.9], seed)));
      expect(values).toEqual([
        0.2237338622098838, 0.8186049035406672, -0.7042559899175895, 0.782159757866765, -0.2825066431731586,
        0.05446376533832074,
      ]);
    },
    "fills its range, is centred, and has no jumps"({ plane, space, spacetime }) {
      const random = randomSource(1);
      for (const f of [plane, space, spacetime]) {
        const direction = random.unit(4);
        const values = Array.from({ length: 50_000 }, (_, i) =>
          f(
            direction.map((x) => x * (i - 25_000) * 0.01),
            1,
          ),
        );
        const [low, high] = [Math.min(...values), Math.max(...values)];
        expect([low >= -1, low < -0.7, high > 0.7, high <= 1]).toEqual([true, true, true, true]);
        expectClose(mean(values), 0, 0.05);
        const bends = values.slice(2).map((x, i) => Math.abs(x - 2 * values[i + 1] + values[i]));
        expect(Math.max(...bends)).toBeLessThan(0.007);
      }
    },
    "is continuous where coordinates tie, and NaN at NaN"({ spacetime }) {
      for (const p of [
        [0.2, 0.2, 0.2, 0.2],
        [0.3, 0.1, 0.3, 0.1],
        [0, 0, 0, 0],
      ]) {
        expectClose(
          spacetime(p, 0),
          spacetime(
            p.map((x, i) => x + i * 1e-10),
            0,
          ),
          1e-8,
        );
      }
      expect(spacetime([0, NaN, 0, 0], 0)).toBeNaN();
    },
    "is the same pattern in f32"({ space, singles }) {
      const points = Float32Array.from(randomSource(2).vector(600));
      const wanted = Array.from({ length: 200 }, (_, i) => space(points.subarray(3 * i, 3 * i + 3), 0));
      expectClose(singles(points), wanted, 1e-5);
    },
    "has its true slope"({ space, slope }) {
      for (const p of [
        [0.3, -1.7, 2.2],
        [0, 0, 0],
      ]) {
        const moved = (axis, by) => space(p.with(axis, p[axis] + by), 0);
        expectClose(
          slope(p),
          p.map((_, axis) => (moved(axis, 1e-6) - moved(axis, -1e-6)) / 2e-6),
          1e-7,
        );
      }
    },
    "adds octaves"({ space, clouds, waves }) {
      const p = [0.3, -1.7, 2.2];
      const octave = (k) =>
        space(
          p.map((x) => x * 2 ** k),
          0,
        ) /
        2 ** k;
      expect([clouds(p, 0), clouds(p, 3)]).toEqual([0, octave(0) + octave(1) + octave(2)]);
      expectClose(waves(0.5), [Math.sin(0.5) + Math.sin(1) / 2 + Math.sin(2) / 4, 1.75], 1e-6);
    },
  });

  it.each([
    [2, 99.2],
    [3, 107.6],
    [4, 108.5],
  ])("cannot pass 1 in %i dimensions, scaled by %f", (n, scale) => {
    // The highest sum has every slope pointing at the point. It is sought by climbing from many starts.
    const unskew = (1 - 1 / Math.sqrt(n + 1)) / n;
    const height = (p) =>
      Array.from({ length: n + 1 }, (_, corner) => {
        const distance = Math.hypot(...p.map((x, axis) => x - +(axis < corner) + corner * unskew));
        return Math.max(0.5 - distance ** 2, 0) ** 4 * distance;
      }).reduce((a, b) => a + b);
    const random = randomSource(n);
    const peaks = Array.from({ length: 20 }, () => {
      let best = random.vector(n).map((x) => Math.abs(x) / 4);
      for (let step = 0.1; step > 1e-4; step *= 0.98) {
        const next = best.map((x) => x + random.between(-step, step));
        if (height(next) > height(best)) best = next;
      }
      return scale * height(best);
    });
    expect(Math.max(...peaks)).toBeGreaterThan(0.998);
    expect(Math.max(...peaks)).toBeLessThan(0.99999);
  });

  it("refuses five dimensions", () => {
    const [error] = diagnosticsOf(`import { simplex } from "std/noise"; export fn f(p: f64[5]): f64 = simplex(p);`);
    expect(error.message).toContain("two, three or four dimensions");
  });
});
