import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { strictErrors } from "../support/strict.ts";
import { build, diagnosticsOf, inEveryStyle, load } from "../support/harness.ts";

const source = fs.readFileSync(new URL("enums.nk", import.meta.url), "utf8");

const sphere = (radius) => ({ kind: "Sphere", radius });
const box = (x) => ({ kind: "Box", size: [x, x, x], solid: true });
const point = () => ({ kind: "Point" });

function bytesOf(type, values) {
  const bytes = new Uint8Array(values.length * type.byteStride);
  values.forEach((value, i) => type.write(bytes, i, value));
  return bytes;
}

const valuesIn = (type, bytes, count = bytes.length / type.byteStride) =>
  Array.from({ length: count }, (_, i) => type.read(bytes, i));

inEveryStyle(source, {
  "variants count up, and convert both ways"(m) {
    expect([m.Tile, m.Sign, m.Mask]).toEqual([
      { Floor: 0, Wall: 1, Door: 7, Key: 8 },
      { Minus: -1, Zero: 0, Plus: 1 },
      { Low: 8, High: 2 ** 32 - 1 },
    ]);
    expect([m.after(7), m.negated(-1), m.other(8), m.other(2 ** 32 - 1), m.START]).toEqual([8, 1, 2 ** 32 - 1, 8, 7]);
    expect([m.orFloor(), m.orFloor(8), m.doorAt(Uint8Array.of(7), 0), m.doorAt(Uint8Array.of(1), 0)]).toEqual([
      0,
      8,
      7,
      null,
    ]);
    expect(m.walls(Uint8Array.of(1, 0, 1, 8))).toBe(2);
  },
  "a number that no variant has throws, unless `_` takes it"(m) {
    expect(() => m.after(1)).toThrow(/test\.nk:\d+: no variant of Tile/);
    expect(() => m.costs(new Uint8Array(500).fill(3, 321, 322))).toThrow(RangeError);
    expect([m.isStart(7), m.isStart(3)]).toEqual([true, false]);
  },
  "match gives a value, or leaves the loop around it"(m) {
    const tiles = Uint8Array.from({ length: 501 }, (_, i) => [0, 1, 7, 8, 8][i % 5]);
    expect([...m.costs(tiles)]).toEqual([...tiles].map((tile) => ({ 0: 1, 1: 100, 7: 2.5, 8: 1 })[tile]));
    expect(
      [
        [8, 0, 7, 8, 1, 8],
        [0, 7, 8],
      ].map((list) => m.keysBeforeWall(Uint8Array.from(list))),
    ).toEqual([2, -1]);
    expect([-1, 0, 1, 2, 3].map(m.score)).toEqual([10, 0, 10, 4.5, 1]);
    expect(m.lasts([1, 2], [3, 4, 5])).toEqual([2, 5]);
    expect(m.run(Uint8Array.of(0, 5, 1, 3, 99, 2, 4))).toBe(-10);
    expect([-4, 0, 6].map(m.stride)).toEqual([4, 0, 6]);
  },
  "variants with fields cross as objects"(m) {
    expect([sphere(2), box(3), point()].map((shape) => m.grown(shape, 1))).toEqual([sphere(3), box(4), sphere(1)]);
    expect([m.UNIT, m.tabled(6), m.tabled(7), m.recursive(3)]).toEqual([box(1), 6, 0, 0]);
    expect(() => m.ignores({ kind: "Cone" })).toThrow(
      new TypeError('ignores: shape.kind must be one of "Sphere", "Box", "Point", but is "Cone"'),
    );
    expect(() => m.size(undefined)).toThrow(/size: shape must be an object/);
  },
  "an argument changes its variant in place, and a field gets a new object"(m) {
    const [shape, out, shared] = [{ ...point(), id: 5 }, box(9), sphere(1)];
    m.growIfAny(null);
    m.growIfAny(shape);
    expect(shape).toStrictEqual({ ...sphere(1), id: 5 });
    expect(m.grown(sphere(1), 1, out)).toBe(out);
    expect(out).toStrictEqual(sphere(2));
    const body = { mass: 1, shape: shared, floor: 0 };
    m.collapse(body);
    expect([body, shared]).toStrictEqual([{ mass: 1, shape: point(), floor: 8 }, sphere(1)]);
  },
  "a variant holds a large array, an optional and another enum"(m) {
    const wave = { kind: "Silent" };
    m.retune(wave, 2);
    expect(wave).toEqual({ kind: "Table", samples: Array.from({ length: 20 }, (_, i) => 2 * i), gain: null });
    m.retune(Object.assign(wave, { gain: 0.5 }), 0);
    expect(wave).toEqual({ kind: "Shaped", shape: sphere(190), tile: 8 });
    m.retune(wave, 0);
    expect(wave).toEqual({ kind: "Silent" });
  },
  "buffers and lists of them are bytes"(m) {
    const shapes = Array.from({ length: 300 }, (_, i) => [sphere(i), box(i), point()][i % 3]);
    const bytes = bytesOf(m.Shape, shapes);
    m.growAll(bytes, 2);
    expect(bytes).toEqual(
      bytesOf(
        m.Shape,
        shapes.map((shape) => m.grown(shape, 2)),
      ),
    );
    expect(m.swapOut(bytesOf(m.Shape, [box(4)]))).toBe(4);
    const { data, length } = m.spheres(9);
    expect(valuesIn(m.Shape, data, length)).toEqual(Array.from({ length: 9 }, (_, i) => sphere(i)));
    expect(
      m.weight(
        bytesOf(m.Body, [
          { mass: 2, shape: box(3), floor: 1 },
          { mass: 3, shape: sphere(5), floor: 0 },
        ]),
      ),
    ).toBe(33);
    expect(m.slope(3, 4)).toBe(6 + 6 * (1 + 2 + 3));
  },
  "zeroed bytes are the first variant, and a bad tag throws"(m) {
    expect(valuesIn(m.Shape, new Uint8Array(m.Shape.byteStride))).toEqual([sphere(0)]);
    const bad = new Uint8Array(m.Shape.byteStride).fill(3, 0, 1);
    for (const use of [() => m.growAll(bad, 1), () => m.Shape.read(bad, 0)]) expect(use).toThrow(RangeError);
    expect(() => m.Shape.write(bad, 0, { kind: "Cone" })).toThrow(TypeError);
  },
  "`enum` and `match` are still names"(m) {
    expect([m.asNames(1), m.asNames(7)]).toEqual([30, 8]);
  },
});

it("keeps the bytes of an enum as they are, since users store them", async () => {
  const { Part } = await load(`
    struct Pair { on: bool, weight: f32 }
    export enum Part { A { x: f64, n: u16, v: vec2f }, B { pair: Pair, all: Pair[2], m: u16[2] }, C }`);
  const pair = (weight) => ({ on: true, weight });
  const bytes = new Uint8Array(3 * Part.byteStride).fill(0xee);
  Part.write(bytes, 0, { kind: "A", x: 1, n: 0x1234, v: [1, 2] });
  Part.write(bytes, 1, { kind: "B", pair: pair(2), all: [pair(1), pair(2)], m: [5, 6] });
  Part.write(bytes, 2, { kind: "C" });
  // The tag, two f32, two pairs, two u16, a bool and an f64.
  const rows = [
    "00000000 0000803f00000040 00eeeeee0000000000eeeeee00000000 34120000 00 eeeeeeeeeeeeee 000000000000f03f",
    "01000000 0000004000000000 01eeeeee0000803f01eeeeee00000040 05000600 01 eeeeeeeeeeeeee 0000000000000000",
    "02000000 0000000000000000 00eeeeee0000000000eeeeee00000000 00000000 00 eeeeeeeeeeeeee 0000000000000000",
  ];
  expect(Buffer.from(bytes).toString("hex")).toBe(rows.join("").replaceAll(" ", ""));
});

it("compiles match to a switch, runs it in lanes, and passes strict TypeScript", () => {
  const { code, diagnostics } = build(source, { simd: "marked" });
  expect(code).toMatch(/function run\([^]*?switch \(\w+\) \{\s*case 0/);
  expect(code).toContain("runKernel(costsWasm)");
  expect(diagnostics.filter(({ message }) => message.includes("`costs`"))).toEqual([]);
  const use = `const tile: Tile = after(Tile.Floor), shape: Shape = grown({ kind: "Point" }, tile);\nif (shape.kind === "Box") void shape.size[0];`;
  expect(
    strictErrors([
      code + use,
      build(source, { style: "naive" }).code,
      build(source, { checks: "all", simd: "off" }).code,
    ]),
  ).toEqual([]);
});

it("checks variants under `checks: all`", async () => {
  const m = await load(source, { checks: "all", simd: "off" });
  expect(() => m.isStart(3)).toThrow("isStart: tile must be one of 0, 1, 7, 8, but is 3");
  expect(() => m.size({ kind: "Sphere" })).toThrow("size: shape.radius must be a number");
});

describe("errors", () => {
  const declared = "enum Tile { Floor, Wall, Door } enum Side { Left, Right } enum Shape { Ball { r: f64 }, Point }\n";
  it.each([
    ["fn f(t: Tile) = match (t) { Floor => 1 };", "no arm for `Wall`, `Door`"],
    ["fn f(n: i32) = match (n) { 1 => 1 };", "needs `_`"],
    ["fn f() = match (4) { 1 => 1 };", "no arm for 4"],
    ["fn f(t: Tile) = match (t) { Flor => 1, _ => 0 };", "did you mean `Floor`"],
    ["fn f(t: Tile) = match (t) { Side.Left => 1, _ => 0 };", "Side"],
    ["fn f(t: Tile) = match (t) { 0 => 1, _ => 0 };", "`Tile(…)`"],
    ["fn f(t: Tile, u: Tile) = match (t) { u => 1, _ => 0 };", "never binds"],
    ["fn f(t: Tile?) = match (t) { _ => 0 };", "null"],
    ["fn f(s: Shape) = match (s) { Ball { radius } => radius, _ => 0 };", "radius"],
    ["fn f(s: Shape): i32 { match (s) { Ball => return 1, Point => {} } }", "return"],
    ["fn f(s: Shape): i32 { match (s) { Ball => return 1; _ => return 2 } }", "`,`"],
    ["fn f(s: Shape) = s.r;", "`match`"],
    ["fn f(s: Shape) = s == Shape.Point;", "`match`"],
    ["fn f(): Shape = Shape.Ball;", "`r`"],
    ["fn f(): Shape = Shape.Ball(1);", "`r`"],
    ["fn f(): Tile = Wall;", "`Tile.Wall`"],
    ["fn f(t: Tile): i32 = t;", "`i32(…)`"],
    ["fn f(t: Tile) = t + 1;", "needs numbers"],
    ["fn f(t: Tile) = t < Tile.Door;", "needs numbers"],
    ["fn f(t: Tile) = t == 0;", "needs numbers"],
    ["fn f(t: Tile) = t == Side.Left;", "Side"],
    ["fn f(ts: Tile[]) = ts.sum();", "needs numbers"],
    ["fn f(t: Tile, xs: f64[]) = xs[t];", "`i32(…)`"],
    ["fn f(x: f64) = Tile(x);", "i32"],
    ["enum Big: u8 { A = 255, B }", "u8 cannot hold"],
    ["enum Twice { A, A }", "`A`"],
    ["enum Chain { Link { next: Chain }, End }", "Chain"],
    ["enum Holder { Some { xs: f64[] }, None }", "holds a buffer"],
  ])("%s", (text, words) => {
    expect(diagnosticsOf(declared + text).map(({ message, hint }) => `${message}; ${hint}`)).toEqual([
      expect.stringContaining(words),
    ]);
  });
});
