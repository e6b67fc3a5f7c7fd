/** The examples of functions, structs and generics as templates. */
import { expect, it } from "vitest";
import { structureOf } from "../support/harness.ts";
import { expectClose } from "../support/numbers.ts";
import { example, sourceOf } from "./example.ts";

example("tour", {
  "integrates, drifts and blends"({ area, drift, blend }) {
    expectClose(area(0, 3), 27, 1e-6);
    const bodies = Float64Array.of(0, 0, 0, 1, 2, 3, 5);
    drift(bodies, 2, null);
    drift(bodies, 1, [1, 0, 0]);
    expectClose(bodies, [4, 6, 9, 2, 2, 3, 5]);
    const out = new Float32Array(2);
    blend(out, Float32Array.of(0, 8), Float32Array.of(4, 0), 0.25);
    expectClose(out, [1, 6]);
  },
});

example("numeric-gradient", {
  "finds a normal and a gradient"({ torusNormal, cubesGradient }) {
    expectClose(torusNormal([0, 0.8, 3.6], 3, 1), [0, 0.8, 0.6], 1e-8);
    expectClose(cubesGradient([1, 2, 3, 4, 5]), [3, 12, 27, 48, 75], 1e-8);
  },
});

example("verlet", {
  "a binary star swaps places in half a period, and keeps its energy"({ Body, accelerate, step, energy }) {
    const bodies = new Float64Array(2 * Body.stride);
    [1, -1].forEach((side, i) =>
      Body.write(bodies, i, { pos: [side, 0, 0], vel: [0, side, 0], acc: [0, 0, 0], mass: 4 }),
    );
    accelerate(bodies);
    for (let i = 0; i < 1000; i++) step(bodies, Math.PI / 1000);
    expectClose(Body.read(bodies, 0).pos, [-1, 0, 0], 1e-4);
    expectClose(energy(bodies), -4, 1e-9);
  },
});

example("integrals", {
  "gives the normal distribution and a moment of area"({ chance, standardChance, triangleMoment }) {
    expectClose([standardChance(-1, 1), chance(10, 2, 8, 12)], [0.682689492137, 0.682689492137], 1e-11);
    expectClose(triangleMoment(3, 4), (3 * 4 * (9 + 16)) / 12);
  },
});

example("force-fields", {
  "follows both laws"({ lennardJonesField, coulombField }) {
    const field = { data: new Float64Array(6), width: 2, height: 1, depth: 1 };
    coulombField(field, 1, Float64Array.of(-1, 0, 0, 3, 0, 0), Float64Array.of(4, 36));
    expectClose(field.data, [4 - 4, 0, 0, 1 - 9, 0, 0]);
    // The force is 24 ε / σ at a distance of σ, and 0 at the bottom of the well.
    lennardJonesField(field, 2 * 2 ** (1 / 6) - 2, Float64Array.of(-2, 0, 0), Float64Array.of(5), Float64Array.of(2));
    expectClose(field.data, [60, 0, 0, 0, 0, 0]);
  },
});

example("operator-chains", {
  "a spline follows a parabola"({ spline }) {
    const at = (t) => ({ pos: [t, t * t, 1], uv: [2 * t, -t] });
    const { pos, uv } = spline(at(-1), at(0), at(1), at(2), 0.25);
    expectClose([...pos, ...uv], [0.25, 0.0625, 1, 0.5, -0.25]);
  },
  "z² − 2z + 8 is 3 at 1 + 2i"({ polynomial }) {
    expect(polynomial(Float64Array.of(1, -2, 8), { re: 1, im: 2 })).toEqual({ re: 3, im: 0 });
  },
});

example("node-graph", {
  "plays a fading note and its octave"({ render }) {
    const samples = new Float32Array(100);
    render(samples, 7, 100);
    const wave = (t) => (Math.sin(14 * Math.PI * t) + Math.sin(28 * Math.PI * t) / 2) * 0.5 ** (4 * t);
    expectClose(
      samples,
      samples.map((_, i) => wave(i / 100)),
      1e-6,
    );
  },
});

example("opcode-table", {
  "runs a program, and refuses an unknown opcode"({ run }) {
    expect(run(Uint8Array.of(0, 1, 2, 3, 1), Float64Array.of(2, 3, 10, 41, 1))).toBe(42);
    expect(() => run(Uint8Array.of(4), Float64Array.of(0))).toThrow(RangeError);
  },
});

example("ring-buffer", {
  "averages the last four points"({ smooth }) {
    const path = Float64Array.of(0, 1, 2, 1, 4, 1, 6, 1, 8, 1, 10, 1);
    smooth(path);
    expectClose(path, [0, 1, 1, 1, 2, 1, 3, 1, 5, 1, 7, 1]);
  },
});

example("big-integer", {
  "agrees with BigInt"({ toDecimal }) {
    for (const value of [0n, 9n, 2n ** 32n, 3n ** 100n, 2n ** 192n - 1n]) {
      const words = Uint32Array.from({ length: 6 }, (_, i) => Number(BigInt.asUintN(32, value >> BigInt(32 * i))));
      const text = Buffer.alloc(60);
      expect(text.toString("ascii", toDecimal(text, words))).toBe(String(value));
    }
  },
});

example("optional-filter", {
  "applies what it is given"({ total }) {
    const [readings, weights, band] = [
      Float64Array.of(1, 2, 3, 4),
      Float64Array.of(1, 10, 100, 1000),
      { lo: 2, hi: 3 },
    ];
    expect([total(readings, null, null), total(readings, band, null)]).toEqual([10, 5]);
    expect([total(readings, null, weights), total(readings, band, weights)]).toEqual([4321, 320]);
  },
});

example("tile-search", {
  "finds the nearest match, and can show where it looked"({ nearestWater, nearestOf, traceWater }) {
    const tiles = { data: Uint8Array.of(0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 1, 0), width: 4, height: 3 };
    expect([nearestWater(tiles, [1, 1]), nearestOf(tiles, [0, 0], 0b110)]).toEqual([
      [2, 2],
      [0, 2],
    ]);
    expect(nearestOf(tiles, [0, 0], 0b1000)).toBeNull();
    const seen = { ...tiles, data: new Uint8Array(12) };
    expect(traceWater(seen, tiles, [3, 2])).toEqual([2, 2]);
    expect([...seen.data.keys()].filter((at) => seen.data[at])).toEqual([7, 10, 11]);
  },
});

it.each([
  ["tour", "area", { loops: 1 }],
  ["numeric-gradient", "torusNormal", { loops: 0 }],
  ["integrals", "triangleMoment", { checks: 0 }],
  ["operator-chains", "spline", { loops: 0, tests: 0 }],
  ["node-graph", "render", { loops: 1, testsInLoops: 0, checksInLoops: 0 }],
  ["opcode-table", "run", { switches: 1 }],
  ["ring-buffer", "smooth", { checksInLoops: 0 }],
  ["tile-search", "nearestWater", { stores: 0 }],
])("%s: %s is left with no call", (name, entry, counts) => {
  expect(structureOf(sourceOf(name), entry)).toMatchObject({ calls: 0, ...counts });
});
