/** Derivatives with known values, and the shape of their code. */
import { describe, expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle, structureOf } from "../support/harness.ts";
import { expectClose } from "../support/numbers.ts";
import source from "./cases.nk?raw";

inEveryStyle(source, {
  "kinks have the documented slopes"({ kinks, tie, power, throughIntegers }) {
    expectClose(kinks(0), [0, 1, 0, 1, 0, 1, 0, 1]);
    expectClose(tie([2, 2]), [1, 10]);
    expectClose([...power([0, 2]), power([0, 0])[0]], [0, 0, 0]);
    expectClose(throughIntegers(3.5), 3);
  },
  "a branch not taken leaks nothing"({ guardedSlope, guardedGradient, sharedByGuards }) {
    const sincSlope = Math.sin(1) - Math.cos(1);
    expectClose(guardedSlope(-1), sincSlope);
    expectClose(guardedGradient([-1, 2]), [2 * sincSlope, Math.sin(1)]);
    expectClose([...sharedByGuards([-1, 5]), ...sharedByGuards([0, 5])], [0, 1, 0, 1]);
    expectClose(sharedByGuards([4, 5]), [1.5, 2]);
  },
  "checks stay, on their own paths"({ lookUpGradient }) {
    const table = Float64Array.of(5, 7);
    expectClose(lookUpGradient(table, 1, [2, 3]), [21, 14]);
    expectClose(lookUpGradient(table, -9, [2, 0]), [1, 0]);
    expect(() => lookUpGradient(table, 2, [2, 3])).toThrow(RangeError);
    expect(() => lookUpGradient(table, 0, [2, 0])).toThrow(/may not be zero/);
  },
  "nested derivatives keep their perturbations apart"({ apart, captured, fourth, curvatureAtRest, hessian }) {
    expectClose([apart(5), captured(3), fourth(0), curvatureAtRest(0)], [1, 54, 16, 1]);
    expectClose(hessian([2, 5]), [60, 12, 12, 0]);
    expectClose(hessian([-1, 5]), [-0.25, 0, 0, 0]);
  },
  "a wide Jacobian is column-major"({ wide }) {
    expectClose(wide([2, 3, 4, 5]), [3, -5, 2, 0, 0, 1, 0, -2]);
  },
  "through recursion, and calls that read, write and give buffers"({ raisedSlopes, throughBuffers }) {
    expectClose(raisedSlopes(2, 5), [80, 160]);
    expectClose(throughBuffers(Float64Array.of(1, 2), [3, 4]), [54, 34]);
  },
  "through mutual recursion, and a captured buffer that changes"({ mutual, descend }) {
    expectClose([...mutual(0, [2, 3]), ...mutual(1, [2, 3]), ...mutual(2, [2, 3])], [1, 0, 0, 2, 30, 42]);
    const xs = Float64Array.of(1, 2);
    descend(xs);
    expectClose(xs, [5, 29]);
  },
  "through structs, loops and memory"({ dropSlopes, indexed, large }) {
    expectClose(dropSlopes([1, 2], 10), [10, -45]);
    expectClose([...indexed([2, 3, 4, 5], 2), ...indexed([2, 3, 4, 5], 0)], [5, 1, 2, 1, 4, 1, 1, 1]);
    const point = Array.from({ length: 200 }, (_, i) => i * i);
    expectClose(
      large(point),
      point.map((_, i) => (point[i - 1] ?? 0) + (point[i + 1] ?? 0)),
    );
  },
  "by many inputs through a run-time loop"({ manyInputs }) {
    const weights = Array.from({ length: 150 }, (_, i) => (i === 0 ? 12 : i - 1));
    const expected = Object.assign(Array(150).fill(0), { 0: 2 + 3 + 2 + 0, 1: Infinity, 5: 6, 10: 2 });
    expectClose(manyInputs(weights, Int32Array.of(5, 10, 5, 1)), expected);
  },
  "in f32, and in lanes"({ single, slopes }) {
    expectClose(single([3, 5]), [30, 9]);
    const xs = Float32Array.from({ length: 1001 }, (_, i) => i - 500);
    const out = new Float32Array(xs.length);
    slopes(out, xs);
    expectClose(
      out,
      xs.map((x) => (x > 0 ? 3 * x * x : -1)),
    );
  },
});

describe("the code", () => {
  const total = ({ operations }): number => Object.values<number>(operations).reduce((a, b) => a + b, 0);

  it("has no term that is zero, and no factor that is one", () => {
    const operations = (f: string) => structureOf(`export const f = ${f};`, "f").operations;
    expect(operations("grad((p: vec4) => p.x * p.y + p.z)")).toEqual({});
    expect(operations("derivative((x: f64) => 3 * x + sin(x))")).toEqual({ cos: 1, add: 1 });
    expect(operations("jacobian((p: vec2) => vec2(exp(p.x), p.x - p.y))")).toEqual({ exp: 1 });
  });

  it.each([
    ["a sum", 16, "return generate(N - 1, i => term(p[i], p[i + 1])).sum();"],
    ["a loop", 16, "let total = 0.0; for (const i of 0..N - 1) total += term(p[i], p[i + 1]); return total;"],
    ["a long loop", 100, "let total = 0.0; for (let i = 1; i < N; i++) total += term(p[i - 1], p[i]); return total;"],
    ["branches", 16, "let t = 0.0; for (const i of 1..N) if (p[i] > t) t = term(p[i - 1], p[i]) * t + 1; return t;"],
  ])("of a Rosenbrock gradient, as %s of %i variables, has at most four times the operations", (_, size, body) => {
    const rosenbrock = `const N = ${size};
      fn term(x: f64, y: f64): f64 = 100 * (y - x * x) ** 2 + (1 - x) ** 2;
      fn f(p: f64[N]): f64 { ${body} }
      export const slope = grad(f);`;
    const gradient = structureOf(rosenbrock, "slope");
    expect(total(gradient)).toBeLessThanOrEqual(4 * 8 * (size - 1));
    expect(gradient.calls).toBe(0);
  });

  it("grows in step with the inputs, not with their square", () => {
    const source = `export fn f(w: f64[150], picks: i32[]) = grad((w: f64[150]) => picks.map(i => w[i] ** 2).sum())(w);`;
    expect(structureOf(source, "f").statements).toBeLessThan(20 * 150);
  });

  it("keeps a long loop a loop when there are few inputs", () => {
    const area = "export const f = grad((p: vec2) => (0..1000).map(i => sin(p.x * i + p.y)).sum());";
    expect(structureOf(area, "f").statements).toBeLessThan(200);
  });
});

it("refuses a derivative of unbounded order", () => {
  const source = "export fn nth(n: i32, x: f64): f64 = n == 0 ? sin(x) : derivative(nth(n - 1, _))(x);";
  expect(diagnosticsOf(source).map(({ code }) => code)).toEqual(["NK0601"]);
});

describe("a function that stays a call, beside its own derivative", () => {
  const source = `
    @noinline fn cubes(scale: f64, xs: f64[]): f64 {
      let ys = xs * scale;
      for (mut y of ys) y = cube(y);
      return ys.sum();
    }
    @noinline fn cube(x: f64): f64 = x * x * x;
    @simd export fn plain(scale: f64, xs: f64[]) = cubes(scale, xs);
    @simd export fn first(scale: f64, xs: f64[]) = derivative(cubes(_, xs))(scale);
    @simd export fn second(scale: f64, xs: f64[]) = derivative(derivative(cubes(_, xs)))(scale);`;

  inEveryStyle(source, {
    "keeps loops of its own"({ plain, first, second }) {
      const xs = new Float64Array(4000).fill(1);
      expect([plain, first, second].map((order) => order(3, xs) / xs.length)).toEqual([27, 27, 18]);
    },
  });
});
