/** The rest of `Math` and the functions on bits, against `Math`, `BigInt` and binary digits as text. */
import { expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle } from "../../support/harness.ts";
import { randomNumbers } from "../../support/numbers.ts";

const next = randomNumbers(5);
const WORDS = [0, 1, 2 ** 31, 2 ** 32 - 1, 2 ** 25 - 1, 0xffff].concat(
  Array.from({ length: 2000 }, () => (next() * 2 ** 32) >>> (next() * 32)),
);
const digits = (x) => (x >>> 0).toString(2).padStart(32, "0");
const turned = (x, by) => parseInt(digits(x).slice(by & 31) + digits(x).slice(0, by & 31), 2);
const expected = (x, y) => [
  ...[/1/g, /^0*/g, /0*$/g].map((pattern) => (digits(x).match(pattern) ?? []).join("").length),
  ...[turned(x, y), turned(x, -y), parseInt([...digits(x)].reverse().join(""), 2)],
  Number((BigInt(x) * BigInt(y)) >> 32n),
];

/** The value of a half that is not negative, from the format's definition. */
function halfValue(half) {
  const [exponent, fraction] = [half >> 10, (half & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : Infinity;
  return exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
}

const SOURCE = `
  fn each<T>(x: T, y: T): T[7] =
    [T(popcount(x)), T(clz32(x)), T(ctz32(x)), rotl(x, i32(y)), rotr(x, u32(y)), reverseBits(x), mulHigh(x, y)];
  @simd export fn unsigned(xs: u32[], ys: u32[]): u32[7][] = map(xs, ys, (x, y) => each(x, y));
  @simd export fn signed(xs: i32[], ys: i32[]): i32[7][] = map(xs, ys, (x, y) => each(x, y));
  @simd export fn narrowed(xs: f32[]): u16[] = toHalf(xs);
  @simd export fn widened(halves: u16[]): f32[] = fromHalf(halves);
  export fn bitsOf(x: f64): vec2u = [toBits(x), toHalf(x)];
  export const known: u32[3] = [rotl(0x80000001, 1), mulHigh(0xffffffff, 0xffffffff), toBits(fromBits(0x3f800001))];
  export fn norms(v: vec3): vec2 = [hypot(v.x, v.y), hypot(v.x, v.y, v.z)];
  export fn slopes(x: f64): f64[7] =
    derivative(t => [asinh(t), acosh(t + 1), atanh(t), log1p(t), expm1(t), exp2(t), hypot(t, 0.5)])(x);`;

inEveryStyle(SOURCE, {
  "counts, turns and multiplies integers of both types"({ unsigned, signed }) {
    for (const [run, Class] of [
      [unsigned, Uint32Array],
      [signed, Int32Array],
    ]) {
      const [xs, ys] = [Class.from(WORDS), Class.from(WORDS.toReversed())];
      expect(run(xs, ys)).toEqual(Class.from([...xs].flatMap((x, i) => expected(x, ys[i]))));
    }
  },
  "reads every half"({ widened }) {
    const halves = Uint16Array.from({ length: 65536 }, (_, half) => half);
    const floats = widened(halves);
    expect(halves.findIndex((h) => !Object.is(floats[h], (h >> 15 ? -1 : 1) * halfValue(h & 0x7fff)))).toBe(-1);
  },
  "rounds to the nearest half, and to the even one from every midpoint"({ narrowed }) {
    const rows = Array.from({ length: 0x7c00 }, (_, h) => {
      const middle = (halfValue(h) + (h === 0x7bff ? 65536 : halfValue(h + 1))) / 2;
      return [
        [-halfValue(h), h | 0x8000],
        [middle * (1 - 2 ** -22), h],
        [middle, h + (h & 1)],
        [middle * (1 + 2 ** -22), h + 1],
      ];
    }).flat();
    const halves = narrowed(Float32Array.from(rows, ([x]) => x));
    expect(rows.find(([, half], i) => halves[i] !== half)).toBeUndefined();
  },
  "rounds a double to `f32` first, and has one NaN"({ bitsOf, known }) {
    expect([1 + 2 ** -11 + 2 ** -40, NaN, -1e300].map((x) => bitsOf(x))).toEqual([
      [0x3f801000, 0x3c00],
      [0x7fc00000, 0x7e00],
      [0xff800000, 0xfc00],
    ]);
    expect(known).toEqual([3, 0xfffffffe, 0x3f800001]);
  },
  "`hypot` agrees with `Math.hypot` at every scale"({ norms }) {
    const sides = [0, -0, 3, -4, 0.1, 1e-200, 7e-201, 5e-324, 1e200, -3e200, 1e308, Infinity, NaN];
    for (const v of sides.flatMap((x) => sides.flatMap((y) => sides.map((z) => [x, y, z])))) {
      const wanted = [Math.hypot(v[0], v[1]), Math.hypot(...v)];
      const agrees = norms(v).every((norm, k) => Object.is(norm, wanted[k]) || Math.abs(norm / wanted[k] - 1) < 1e-15);
      if (!agrees) expect(norms(v), String(v)).toEqual(wanted);
    }
  },
  "the new functions have slopes"({ slopes }) {
    const wanted = [
      1 / Math.sqrt(1.25),
      1 / Math.sqrt(1.25),
      4 / 3,
      2 / 3,
      Math.exp(0.5),
      Math.SQRT2 * Math.LN2,
      Math.SQRT1_2,
    ];
    slopes(0.5).forEach((slope, k) => expect(slope).toBeCloseTo(wanted[k], 14));
  },
});

it.each([
  ["popcount(1.5)", /1\.5/],
  ["clz32(x)", /needs integers/],
  ["mulHigh(n, u32(n))", /i32.*u32/],
  ["i32(fromHalf(x))", /needs integers/],
])("refuses %s", (call, message) => {
  const found = diagnosticsOf(`export fn f(x: f64, n: i32): i32 = ${call};`);
  expect(found.map((each) => each.message)).toEqual([expect.stringMatching(message)]);
});
