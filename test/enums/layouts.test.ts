import { execFileSync, spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { strictErrors } from "../support/strict.ts";
import { build, diagnosticsOf, inEveryStyle, load } from "../support/harness.ts";
import { seededDice } from "../fuzz/generate/dice.ts";

const source = `
@layout(c) export struct Sample { tag: u8, value: f64, count: i16, on: bool }
@layout(std430) export struct Particle { life: f32, pos: vec3f, id: u32, weights: f32[5] }
@layout(std140) export struct Block { weights: f32[5], basis: mat2f }
@soa export struct Both { sample: Sample, rank: i32 }
export const FIRST: Sample[] = [Sample { tag: 1, value: 0.5, count: -2, on: true }];

fn sample(i: i32) = Sample { tag: i, value: i / 2, count: -i, on: i % 2 == 0 };
const TABLE = generate(30, sample);
export fn looked(i: i32): f64 = TABLE[i].value + TABLE[i].count + TABLE[3].value;
@simd export fn samples(n: i32): Sample[] = generate(n, i => Sample { tag: 1, value: sqrt(sqrt(f64(i))) / 3, count: -i, on: true });
@noinline fn made(n: i32): Sample[] = generate(n, sample);
export fn called(n: i32): Sample[] = made(n);
export kernel copy(mut to: Sample[], from: Sample[]) { to = from; }
export kernel flip(mut to: Sample[,], from: Sample[,]) { to = transpose(from); }
@simd export kernel record(mut log: list<Sample>, n: i32) { for (const i of 0..n) log.push(sample(i)); }
@simd export kernel gather(mut log: list<Sample>, mut xs: f32[]) {
  xs = sqrt(xs) * 3;
  for (const i of 0..40) log.push(sample(i));
}
export kernel order(mut xs: Sample[]) { sort(xs, x => x.count); }
export fn ranked(xs: Both[]): f64 = xs.map(x => x.rank * x.sample.value).sum();
export fn fixed(xs: Sample[20], i: i32): Sample[20] = xs.map(x => Sample { tag: xs[i].tag, value: x.value, count: 1, on: !x.on });
export fn weigh(blocks: Block[], i: i32, k: i32): f32 = blocks[i].weights[k] + blocks[i].basis[k & 1].y;
@simd export kernel drift(mut particles: Particle[], by: vec3f) {
  for (mut particle of particles) {
    particle.pos += by * sqrt(particle.life);
    particle.id += 1;
  }
}`;

const PADDING = 0xee;
const sample = (i) => ({ tag: i, value: i / 2, count: 0 - i, on: i % 2 === 0 });

/** Bytes that hold `values`, whose padding is all `padding`. */
function bytesOf(type, values, padding = PADDING, bytes = new Uint8Array(values.length * type.byteStride)) {
  bytes.fill(padding);
  values.forEach((value, i) => type.write(bytes, i, value));
  return bytes;
}

const list = (length, make) => Array.from({ length }, (_, i) => make(i));

inEveryStyle(source, {
  "write puts each scalar where byteOffsets says"(m) {
    expect([m.Sample.byteStride, m.Sample.byteOffsets]).toEqual([24, { tag: 0, value: 8, count: 16, on: 18 }]);
    const expected = Buffer.alloc(24, PADDING);
    expected.writeUInt8(4, 0);
    expected.writeDoubleLE(2, 8);
    expected.writeInt16LE(-4, 16);
    expected.writeUInt8(1, 18);
    expect([...bytesOf(m.Sample, [sample(4)])]).toEqual([...expected]);
    expect(m.Sample.read(new Uint8Array(expected), 0)).toEqual(sample(4));
    expect(m.Sample.read(m.FIRST, 0)).toEqual({ tag: 1, value: 0.5, count: -2, on: true });
  },
  "padding is never written"(m) {
    const values = list(6, sample);
    const blank = (count) => new Uint8Array(count * 24).fill(PADDING);
    const [copied, flipped, sorted] = [blank(6), blank(6), bytesOf(m.Sample, values)];
    m.copy(copied, bytesOf(m.Sample, values, 0x11));
    m.flip({ data: flipped, width: 3, height: 2 }, { data: bytesOf(m.Sample, values, 0x11), width: 2, height: 3 });
    m.order(sorted);
    expect([copied, m.called(6, blank(6))]).toEqual([bytesOf(m.Sample, values), bytesOf(m.Sample, values)]);
    expect(flipped).toEqual(bytesOf(m.Sample, [0, 2, 4, 1, 3, 5].map(sample)));
    expect(sorted).toEqual(bytesOf(m.Sample, values.toReversed()));
    const many = list(3000, (i) => ({ tag: 1, value: Math.sqrt(Math.sqrt(i)) / 3, count: -i, on: true }));
    expect(Buffer.compare(m.samples(3000, blank(3000)), bytesOf(m.Sample, many))).toBe(0);
    expect(Buffer.compare(m.samples(3000), bytesOf(m.Sample, many, 0))).toBe(0);
  },
  "a list that has grown has zeros for padding"(m) {
    const heap = m.createHeap(1 << 17);
    heap.alloc(Uint8Array, 1 << 17).fill(PADDING);
    heap.reset();
    for (const xs of [heap.alloc(Float32Array, 9000), new Float32Array(9000)]) {
      m.drift(new Uint8Array(2000 * m.Particle.byteStride).fill(1), [1, 2, 3]);
      const log = { data: new Uint8Array(0), length: 0 };
      m.gather(log, xs);
      expect(log.data.subarray(0, 40 * 24)).toEqual(bytesOf(m.Sample, list(40, sample), 0));
    }
  },
  "they work in tables, lists, @soa structs and fixed arrays"(m) {
    expect(m.looked(8)).toBe(4 - 8 + 1.5);
    const log = { data: new Uint8Array(48).fill(PADDING), length: 0 };
    m.record(log, 2);
    expect(log.data).toEqual(bytesOf(m.Sample, list(2, sample)));
    m.record(log, 40);
    expect(list(log.length, (i) => m.Sample.read(log.data, i))).toEqual([...list(2, sample), ...list(40, sample)]);
    expect(m.ranked({ sample: bytesOf(m.Sample, list(3, sample)), rank: Int32Array.of(1, 10, 100) })).toBe(105);
    expect(m.fixed(list(20, sample), 7)).toEqual(
      list(20, (i) => ({ tag: 7, value: i / 2, count: 1, on: i % 2 === 1 })),
    );
    expect(
      m.weigh(
        bytesOf(
          m.Block,
          list(2, (i) => ({ weights: [1, 2, 3, 4 * i, 5], basis: [10, 20, 30, 40] })),
        ),
        1,
        3,
      ),
    ).toBe(44);
  },
  "they work in lanes, in a heap and outside"(m) {
    const particles = (by) =>
      list(503, (i) => ({ life: 4, pos: [i + 2 * by, 4 * by, 6 * by], id: i + by, weights: [1, 2, 3, 4, 5] }));
    const size = 503 * m.Particle.byteStride;
    for (const room of [new Uint8Array(size), m.createHeap(1 << 17).alloc(Uint8Array, size)]) {
      m.drift(bytesOf(m.Particle, particles(0), PADDING, room), [1, 2, 3]);
      expect(Buffer.compare(room, bytesOf(m.Particle, particles(1)))).toBe(0);
    }
  },
  "a wrong length or start throws"(m) {
    const shifted = new Uint8Array(64).subarray(4, 28);
    const uses = [
      () => m.order(new Uint8Array(25)),
      () => m.order(shifted),
      () => m.called(1, shifted),
      () => m.record({ data: shifted, length: 0 }, 1),
      () => m.flip({ data: shifted, width: 1, height: 1 }, { data: new Uint8Array(24), width: 1, height: 1 }),
      () => m.Sample.read(shifted, 0),
    ];
    for (const use of uses) expect(use).toThrow(/must be a multiple of (8|24),/);
  },
});

it("passes strict TypeScript", () => {
  expect(strictErrors([build(source, { simd: "marked" }).code, build(source, { style: "naive" }).code])).toEqual([]);
});

// Worked out by the rules of the OpenGL 4.6 specification's "Standard Uniform Block Layout".
it.each([
  ["a: f32, b: vec2f, c: vec3f, d: f32", [0, 8, 16, 28, 32], [0, 8, 16, 28, 32]],
  ["a: f32[5], b: f32", [0, 20, 24], [0, 80, 96]],
  ["a: f32, b: f32[1], c: u32", [0, 4, 8, 12], [0, 16, 32, 48]],
  ["a: i32, b: mat2f, c: mat3f, d: i32", [0, 8, 32, 80, 96], [0, 16, 48, 96, 112]],
  ["a: f32, b: Inner, c: f32", [0, 8, 24, 32], [0, 16, 32, 48]],
  ["a: vec3f[2], b: vec2u[3], c: quatf", [0, 32, 64, 80], [0, 32, 80, 96]],
])("lays out { %s } as GLSL does", async (fields, std430, std140) => {
  const { A, B } = await load(`@layout(c) struct Inner { n: i32, v: vec2f }
    @layout(std430) export struct A { ${fields} }
    @layout(std140) export struct B { ${fields} }`);
  expect([A, B].map(({ byteOffsets, byteStride }) => [...Object.values(byteOffsets), byteStride])).toEqual([
    std430,
    std140,
  ]);
});

it.skipIf(spawnSync("g++", ["--version"]).status !== 0)("lays random structs out as g++ does", async () => {
  const dice = seededDice("layouts");
  const types = Object.entries({ u8: "char", i16: "short", i32: "int", f32: "float", f64: "double", bool: "bool" });
  const structs = list(30, (k) => {
    const fields = list(dice.between(1, 5), (i) => {
      const [nk, c] = dice.pick(dice.chance(0.8) ? types.slice(0, 6) : types.slice(0, 14));
      const size = dice.chance(0.3) ? `[${dice.between(1, 5)}]` : "";
      return { nk: `f${i}: ${nk}${size}`, c: `${c} f${i}${size};` };
    });
    types.push([`S${k}`, `S${k}`]);
    return fields;
  });
  const m = await load(
    structs
      .map((fields, k) => `@layout(c) export struct S${k} { ${fields.map(({ nk }) => nk).join(", ")} }`)
      .join("\n"),
  );
  const assertions = structs.map((fields, k) => {
    const { byteStride, byteOffsets } = m[`S${k}`];
    const offsets = fields.map((_, i) => `__builtin_offsetof(S${k}, f${i}) == ${byteOffsets[`f${i}`]}`);
    return `struct S${k} { ${fields.map(({ c }) => c).join(" ")} }; static_assert(sizeof(S${k}) == ${byteStride} && ${offsets.join(" && ")}, "");`;
  });
  expect(() =>
    execFileSync("g++", ["-fsyntax-only", "-x", "c++", "-"], { input: assertions.join("\n") }),
  ).not.toThrow();
});

it.each([
  ["struct In { on: bool } @layout(std140) struct S { inner: In[2] }", "holds bool"],
  ["enum E { A { x: f32 } } @layout(std430) struct S { e: E }", "holds E"],
  ["@layout(c) struct S { x: f64? }", "holds f64?"],
  ["@layout(c) struct S { x: f64[] }", "holds f64[]"],
  ["@soa @layout(c) struct S { x: f64 }", "both say"],
  ["@layout struct S { x: f64 }", "needs the name"],
  ["@layout(c) fn f() = 1;", "belongs on a struct"],
  ["@soa(c) struct S { x: f64 }", "takes no argument"],
])("refuses %s", (text, words) => {
  expect(diagnosticsOf(text).map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
});
