/** The polynomials of `@fast` stay within 4 ulp of `Math`, and agree with it on zeros, infinities and NaN. */
import { beforeAll, describe, expect, it } from "vitest";
import { loadBoth, randomNumbers } from "./support.ts";

const FORMATS = {
  f32: { Class: Float32Array, fraction: 23, least: -149, greatest: 127 },
  f64: { Class: Float64Array, fraction: 52, least: -1074, greatest: 1023 },
};
const FUNCTIONS = ["sin", "cos", "exp", "log"];
const COUNT = 100_003;

function argumentsOf(name, { least, greatest }) {
  const next = randomNumbers(7);
  const fine = () => next() + next() * 2 ** -32;
  const between = (low, high) => low + fine() * (high - low);
  const angles = [
    () => between(-7, 7),
    () => between(-(2 ** 20), 2 ** 20),
    () => (Math.round(between(-6e5, 6e5)) * Math.PI) / 2,
    () => 2 ** between(least, greatest),
  ];
  const makers = {
    sin: angles,
    cos: angles,
    exp: [() => between(-2, 2), () => between(least - 3, greatest + 3) * Math.LN2, () => -(2 ** between(least, 12))],
    log: [
      () => between(0.5, 2),
      () => 1 + between(-1, 1) * 2 ** between(-53, 0),
      () => 2 ** between(least, greatest + 1),
    ],
  }[name];
  return Array.from({ length: COUNT }, (_, i) => makers[i % makers.length]());
}

function ulpsBetween(actual, exact, { Class, fraction, least }) {
  if (Object.is(actual, Class.of(exact)[0])) return 0;
  return Math.abs(actual - exact) / 2 ** Math.max(least, Math.floor(Math.log2(Math.abs(exact))) - fraction);
}

let simd;
beforeAll(async () => {
  const exports = Object.keys(FORMATS).flatMap((type) =>
    FUNCTIONS.map((name) => `@simd @fast export kernel ${name}${type}(mut xs: ${type}[]) { xs = ${name}(xs); }`),
  );
  const modules = await loadBoth(exports.join("\n"));
  expect(modules.diagnostics).toEqual([]);
  ({ simd } = modules);
});

describe.each(Object.entries(FORMATS))("%s", (type, format) => {
  it.each(FUNCTIONS)("%s is within 4 ulp", (name) => {
    const xs = format.Class.from(argumentsOf(name, format));
    const results = xs.slice();
    simd[name + type](results);
    const worst = results.reduce((most, y, i) => Math.max(most, ulpsBetween(y, Math[name](xs[i]), format)), 0);
    // Math itself may be 1 ulp out in doubles.
    expect(worst).toBeLessThanOrEqual(3);
    expect(worst).toBeGreaterThan(0);
  });

  it.each(FUNCTIONS)("%s keeps the special values", (name) => {
    const edges = format.Class.of(0, -0, Infinity, -Infinity, NaN, -1e30, name === "log" ? 1 : 1e30);
    const expected = edges.map(Math[name]);
    simd[name + type](edges);
    expect([...edges]).toEqual([...expected]);
  });
});
