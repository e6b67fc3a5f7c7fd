/** The functions, their declarations and the tools all take a buffer in the one form that its layout gives. */
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { fromJson } from "../../src/tools/arguments/from-json.ts";
import { signaturesOf } from "../../src/tools/arguments/signature.ts";
import { toPlain } from "../../src/tools/arguments/to-json.ts";
import { strictErrors } from "../support/strict.ts";
import { build, inEveryStyle } from "../support/harness.ts";
import { doubles, ramp } from "../support/numbers.ts";

describe("an @soa struct inside an element is packed", () => {
  const source = `
    @soa export struct Point { x: f64, y: f64 }
    @soa export struct Weighted { at: Point, mass: f64 }
    export struct Segment { from: Point, to: Point }

    export const weights: Weighted[] = (0..2).map(i => Weighted { at: Point { x: i, y: 10 + i }, mass: 20 + i });
    export fn heavier(all: Weighted[]): Weighted[] = all.map(w => Weighted { at: w.at, mass: w.mass + w.at.y });
    export fn rise(pairs: Point[2][]): f64 = pairs[1][1].y - pairs[1][0].y;
    export fn run(segments: Segment[]): f64 = segments[1].to.x - segments[1].from.x;
    export kernel mirror(mut points: Point[20]) {
      for (const i of 0..20) points[i] = Point { x: points[i].y, y: points[i].x };
    }`;

  inEveryStyle(source, {
    "in another @soa struct"({ heavier, weights, Weighted }) {
      expect(weights).toEqual({ at: doubles(0, 10, 1, 11), mass: doubles(20, 21) });
      expect(heavier(weights)).toEqual({ at: doubles(0, 10, 1, 11), mass: doubles(30, 32) });
      expect(Weighted.read(weights, 1)).toEqual({ at: { x: 1, y: 11 }, mass: 21 });
    },
    "in a plain struct, and in a fixed array"({ rise, run, Segment }) {
      const numbers = doubles(0, 0, 0, 0, 1, 2, 4, 8);
      expect([rise(numbers), run(numbers)]).toEqual([6, 3]);
      expect([Segment.stride, Segment.offsets]).toEqual([4, { from: 0, to: 2 }]);
    },
    "while a large fixed array of them is an array of objects"({ mirror }) {
      const points = ramp(20).map((i) => ({ x: i, y: 100 + i }));
      mirror(points);
      expect(points).toEqual(ramp(20).map((i) => ({ x: 100 + i, y: i })));
    },
  });

  it("in the declarations", () => {
    const caller = `
      const numbers = new Float64Array(8);
      export const at: Float64Array = heavier({ at: numbers, mass: numbers }).at;
      export const total: number = rise(numbers) + run(numbers);`;
    expect(strictErrors([build(source).code + caller])).toEqual([]);
  });

  it("in the arguments that the command makes from JSON", () => {
    const [heavier, rise] = signaturesOf(analyze(source)).map(({ parameters }) => parameters[0].type);
    const json = [{ at: { x: 1, y: 2 }, mass: 3 }];
    expect(fromJson(heavier, json, "all")).toEqual({ at: doubles(1, 2), mass: doubles(3) });
    expect(toPlain(heavier, { at: doubles(1, 2), mass: doubles(3) })).toEqual(json);
    expect(fromJson(rise, [[json[0].at, { x: 3, y: 4 }]], "pairs")).toEqual(doubles(1, 2, 3, 4));
  });
});

describe("an @soa struct with many fields", () => {
  const sourceWith = (count) => `
    @soa struct Wide { ${ramp(count).map((k) => `f${k}: f64`)} }
    export kernel reverse(mut to: Wide[], from: Wide[]) {
      for (const i of 0..to.length) to[i] = from[to.length - 1 - i];
    }
    export fn copy(from: Wide[]): Wide[] = from;`;
  const wide = () => Object.fromEntries(ramp(8).map((k) => [`f${k}`, doubles(k, 10 + k, 20 + k)]));
  const reversed = Object.fromEntries(ramp(8).map((k) => [`f${k}`, doubles(20 + k, 10 + k, k)]));

  it("gives code in proportion to them, which passes strict TypeScript", () => {
    const [half, whole] = [20, 40].map((count) => build(sourceWith(count)).code);
    expect(whole.length).toBeLessThan(2 * half.length);
    expect(strictErrors([whole])).toEqual([]);
  });

  inEveryStyle(sourceWith(8), {
    "two of its arrays may touch, but not overlap, if they are written"({ reverse, copy }) {
      const memory = new Float64Array(6);
      const overlapping = { ...wide(), f2: memory.subarray(0, 3), f7: memory.subarray(2, 5) };
      expect(() => reverse(overlapping, wide())).toThrow(
        new RangeError("reverse: to.f2 and to.f7 are both written, so they must not overlap"),
      );
      expect(() => copy(wide(), overlapping)).toThrow(/^copy: out.f2 and out.f7/);
      reverse({ ...overlapping, f7: memory.subarray(3) }, wide());
      expect(memory).toEqual(doubles(22, 12, 2, 27, 17, 7));
    },
    "an input keeps its contents, whichever output it overlaps"({ reverse, copy }) {
      const same = wide();
      reverse(same, same);
      expect(same).toEqual(reversed);
      expect(copy(same, same)).toEqual(reversed);
      const from = wide();
      expect(copy(from, { ...from, f0: from.f7, f7: from.f0 })).toEqual(wide());
      const memory = doubles(0, 10, 20, 0);
      copy({ ...wide(), f0: memory.subarray(0, 3) }, { ...wide(), f0: memory.subarray(1) });
      expect(memory).toEqual(doubles(0, 0, 10, 20));
    },
    "a new result overlaps nothing"({ copy }) {
      expect(copy(wide())).toEqual(wide());
    },
  });
});
