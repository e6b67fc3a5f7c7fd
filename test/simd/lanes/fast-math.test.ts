/** The polynomials of `@fast` stay within 4 ulp of `Math`, and agree with it on zeros, infinities and NaN. */
import { beforeAll, describe, expect, it } from "vitest";
import { primitives } from "../../../src/ir/primitives.ts";
import { loadBoth } from "../support.ts";
import { randomNumbers } from "../../support/numbers.ts";

const FORMATS = {
  f32: { Class: Float32Array, fraction: 23, least: -149, greatest: 127 },
  f64: { Class: Float64Array, fraction: 52, least: -1074, greatest: 1023 },
};
const FUNCTIONS = Object.keys(primitives).filter((name) => primitives[name].inexact);
const COUNT = 30_003;
const EDGES = [0, -0, Infinity, -Infinity, NaN, 1, -1, 2, -2, 0.5, -3, 1e30, -1e30, 1e-40];

/** Ways to make the arguments of a function, which aim at where its error is largest. */
function makersFor(name, { least, greatest }) {
  const next = randomNumbers(7);
  const between = (low, high) => low + (next() + next() * 2 ** -32) * (high - low);
  const signed = (x) => (next() < 0.5 ? -x : x);
  const anySize = () => 2 ** between(least, greatest + 1);
  const nearOne = () => 1 + between(-1, 1) * 2 ** between(-53, 0);
  const withPower = (x) => [x, between(least - 3, greatest + 3) / Math.log2(x)];
  if (name === "pow") {
    return [
      () => [between(0, 4), between(-4, 4)],
      () => [between(0.5, 2), between(-130, 130)],
      () => [between(-3, 3), Math.round(between(-40, 40))],
      () => withPower(anySize()),
      () => withPower(nearOne()),
    ];
  }
  if (name === "atan2") return [() => [between(-2, 2), between(-2, 2)], () => [signed(anySize()), signed(anySize())]];
  const makers = [() => between(-1, 1), () => between(-7, 7), () => signed(anySize()), () => signed(nearOne())];
  if (["sin", "cos", "tan"].includes(name))
    makers.push(
      () => between(-(2 ** 20), 2 ** 20),
      () => (Math.round(between(-6e5, 6e5)) * Math.PI) / 2,
    );
  else makers.push(() => between(least - 3, greatest + 3) * Math.LN2);
  return makers.map((make) => () => [make(), 0]);
}

function ulpsBetween(actual, exact, { Class, fraction, least }) {
  if (Object.is(actual, Class.of(exact)[0])) return 0;
  return Math.abs(actual - exact) / 2 ** Math.max(least, Math.floor(Math.log2(Math.abs(exact))) - fraction);
}

let simd;
beforeAll(async () => {
  const exports = Object.keys(FORMATS).flatMap((type) =>
    FUNCTIONS.map((name) => {
      const operands = primitives[name].arity === 2 ? "xs, ys" : "xs";
      return `@simd @fast export kernel ${name}${type}(mut xs: ${type}[], ys: ${type}[]) { xs = ${name}(${operands}); }`;
    }),
  );
  const modules = await loadBoth(exports.join("\n"));
  expect(modules.diagnostics).toEqual([]);
  ({ simd } = modules);
}, 60_000);

describe.each(Object.entries(FORMATS))("%s", (type, format) => {
  /** Each pair of arguments, with what the polynomial and `Math` make of it. */
  function outcomes(name, pairs) {
    const [xs, ys] = [0, 1].map((side) => format.Class.from(pairs, (pair) => pair[side]));
    const results = xs.slice();
    simd[name + type](results, ys);
    return Array.from(results, (actual, i) => ({ x: xs[i], y: ys[i], actual, exact: Math[name](xs[i], ys[i]) }));
  }

  it.each(FUNCTIONS)("%s is within 4 ulp", (name) => {
    const makers = makersFor(name, format);
    const pairs = Array.from({ length: COUNT }, (_, i) => makers[i % makers.length]());
    const errors = outcomes(name, pairs).map(({ actual, exact }) => ulpsBetween(actual, exact, format));
    const worst = errors.reduce((a, b) => Math.max(a, b));
    expect(worst).toBeLessThanOrEqual(4);
    expect(worst).toBeGreaterThan(0);
  });

  it.each(FUNCTIONS)("%s keeps the special values", (name) => {
    const pairs = EDGES.flatMap((x) => EDGES.map((y) => [x, y]));
    const isWrong = ({ actual, exact }) =>
      ulpsBetween(actual, exact, format) > (exact === 0 || Math.abs(exact) === 1 ? 0 : 4) ||
      Number.isNaN(ulpsBetween(actual, exact, format)) ||
      Object.is(actual, -exact) !== Number.isNaN(exact);
    expect(outcomes(name, pairs).filter(isWrong)).toEqual([]);
  });
});

describe("fused multiply-add", () => {
  const source = (attributes) => `@simd ${attributes} export kernel f(mut xs: f32[], k: f32) { xs = xs * xs + k; }`;

  it("is used just where the engine has relaxed SIMD", async () => {
    const { simd: module, code } = await loadBoth(source("@fast"));
    const hasIt = WebAssembly.validate(Buffer.from(code.match(/fusedCode:\s+"([^"]*)"/)[1], "base64"));
    const xs = new Float32Array(16).fill(1 + 2 ** -12);
    module.f(xs, -1);
    // The square is 1 + 2⁻¹¹ + 2⁻²⁴, and rounding it loses the last term. A processor may still round twice.
    expect(hasIt ? [2 ** -11 + 2 ** -24, 2 ** -11] : [2 ** -11]).toContain(xs[0]);
  });

  it("needs @fast", async () => expect((await loadBoth(source(""))).code).not.toMatch(/fusedCode:\s+"/));
});
