import { expect, it } from "vitest";
import { largestDifference } from "../../src/tools/arguments/compare.ts";
import { copyOf, restore } from "../../src/tools/arguments/copy.ts";
import { fromJson } from "../../src/tools/arguments/from-json.ts";
import { makeUp } from "../../src/tools/arguments/make-up.ts";
import { prepareTrial } from "../../src/tools/arguments/race.ts";
import { printJson, toPlain } from "../../src/tools/arguments/to-json.ts";

const scalar = (name) => ({ kind: "scalar", name });
const array = (element, length) => ({ kind: "array", element, length, role: "plain" });
const buffer = (element, rank = 1) => ({ kind: "buffer", element, rank });
const struct = (fields, soa) => ({
  kind: "struct",
  name: "S",
  soa,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const particle = struct({ pos: array(scalar("f32"), 2), age: scalar("i32"), alive: scalar("bool") }, true);

it("keeps the fields of an @soa struct apart", () => {
  const json = [
    { pos: [1, 2], age: 3, alive: true },
    { pos: [4, 5], age: 6, alive: false },
  ];
  expect(fromJson(buffer(particle), json, "ps")).toEqual({
    pos: Float32Array.of(1, 2, 4, 5),
    age: Int32Array.of(3, 6),
    alive: Uint8Array.of(1, 0),
  });
});

it.each([particle, buffer(array(particle, 2)), buffer(array(scalar("u8"), 4), 2), buffer(scalar("f64"), 3)])(
  "reads back what it prints (%#)",
  (type) => {
    const value = makeUp(type, 27, 1);
    expect(fromJson(type, JSON.parse(printJson(toPlain(type, value))), "value")).toEqual(value);
  },
);

it("makes up integers that can index a buffer of the same size", () => {
  const indices = [...makeUp(buffer(scalar("i32")), 10, 0), makeUp(scalar("u32"), 10, 1)];
  expect(indices.filter((index) => index < 1 || index > 9)).toEqual([]);
});

it("finds the largest difference, and counts all NaNs as one", () => {
  expect(largestDifference([NaN, 1], Float64Array.of(NaN, 1))).toBeUndefined();
  expect(largestDifference({ xs: [1, 100, 0] }, { xs: [1.1, 200, 0] })).toMatchObject({ place: "xs[1]", size: 0.5 });
  expect(largestDifference([1], [NaN]).size).toBe(Infinity);
  expect(largestDifference([1], [1, 2]).size).toBe(Infinity);
  expect(largestDifference(0, -0)).toBeDefined();
});

it("restores a copy in place", () => {
  const original = [{ data: Float64Array.of(1), width: 1 }, [2, 3]];
  const copy = copyOf(original);
  const { data } = copy[0];
  data[0] = copy[1][0] = 9;
  restore(copy, original);
  expect(copy).toEqual(original);
  expect(copy[0].data).toBe(data);
});

it.each([0, 3, 4, 6, 7])("repeats a call with all of its %i arguments", (count) => {
  const args = Array.from({ length: count }, (_, i) => i + 1);
  const seen = [];
  const f = (...given) => void seen.push(given.filter((value) => value !== undefined));
  const trial = prepareTrial({ f }, "f", args, false);
  seen.length = 0;
  trial.repeat(3);
  expect(seen).toEqual([args, args, args]);
});
