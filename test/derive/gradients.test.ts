/** Gradients by every kind of value, with slopes worked out by hand, and what they cost in code and memory. */
import { describe, expect, it, vi } from "vitest";
import { build, diagnosticsOf, inEveryStyle, load, structureOf } from "../support/harness.ts";
import { doubles, expectClose } from "../support/numbers.ts";
import source from "./gradients.nk?raw";

inEveryStyle(source, {
  "a struct's gradient is that struct"({ byModel, heldStill, Cell, Mode }) {
    const cells = new Uint8Array(Cell.byteStride);
    Cell.write(cells, 0, { weight: 2, count: 7, mode: Mode.Hard });
    const model = { gain: 2, on: true, rows: [doubles(1, 2), doubles(3, 4)], bias: 5, cells };
    const slopes = byModel(model);
    expect(slopes).toMatchObject({ gain: 11, on: false, rows: [doubles(6, 8), doubles(2, 4)], bias: 10 });
    expect(Cell.read(slopes.cells, 0)).toEqual({ weight: 7, count: 0, mode: Mode.Hard });
    expect(byModel({ ...model, bias: null }).bias).toBe(null);
    expect(heldStill(model)).toMatchObject({ gain: 61, rows: [doubles(0, 0), doubles(0, 0)], bias: 0 });
  },
  "by columns, enums, lists, views and expressions"(m) {
    expect(m.byColumns({ x: doubles(1, 2), y: doubles(3, 4) })).toEqual({ x: doubles(3, 4), y: doubles(1, 2) });
    expectClose(m.byShapes(2, [3, 5]), [4, 5, 3]);
    expectClose(m.byList(doubles(1, 2)), [3, 12, 48]);
    expectClose(m.byColumn({ data: doubles(1, 2, 3, 4), width: 2, height: 2 }), [12, 48]);
    expectClose(m.byExpression(doubles(1, 2)), [12, 27]);
    expectClose(m.throughBorder(doubles(2, 3, 5)), [5, 0, 2]);
    expectClose(m.unused(doubles(2, 3)), [0, 0]);
  },
  "one array may be the point and a constant, two parts of the point, or what the gradient changes"(m) {
    expectClose(m.besideItself(doubles(2, 3)), [2, 3]);
    expect(m.twice(doubles(2, 3))).toEqual([doubles(4, 9), doubles(8, 18)]);
    const xs = doubles(5, 2);
    m.descend(xs, 2);
    expectClose(xs, [6, -6]);
  },
  "valueAndGrad and noGrad"({ both, bothOfOne, heldInside, plain }) {
    expect(both(doubles(1, 2))).toEqual({ value: 9, grad: doubles(3, 12) });
    expect(bothOfOne(3)).toEqual({ value: 9, grad: 6 });
    expectClose([heldInside(3), ...plain(doubles(1, 2))], [6, 2, 4]);
  },
  "through exits, recursion, and a NaN that is stored and not used"({ throughExits, throughRecursion, pastNaN }) {
    expectClose(throughExits(doubles(2, 3)), [0, 5 * 3 ** 4]);
    expectClose(throughRecursion(doubles(2, 0, 5)), [0, 10, 0]);
    expectClose(throughRecursion(new Float64Array(2000).fill(1)), Array(2000).fill(1));
    expectClose(pastNaN(doubles(4, -1, 0, 16)), [7, 0, 0, 0.5]);
  },
  "through a loop that recurses, and one with the least of bounds"({ throughRecursiveLoop, throughBounds }) {
    expectClose(throughRecursiveLoop(doubles(2, 1), 1000), [1001, 1000 * 1001]);
    expectClose(throughBounds(doubles(2, 3), -(2 ** 31), 2 - 2 ** 31), [9, 12]);
    expectClose(throughBounds(doubles(2, 3), 5, -(2 ** 31)), [1, 0]);
  },
  "an overflow that has no effect has no slope, and nor has a length at zero"({ saturated, levelled, norms }) {
    expectClose(saturated(doubles(30, -30, 30)), [0, 0, 0]);
    expectClose([...levelled(-750), levelled(-354.8)[0]], [0, 0, 0, 0, 0]);
    expectClose(norms(doubles(0, 0)), [0, 0]);
  },
  "gradients nest, and Jacobians may be large"({ hessianTimes, fewRows, manyRows }) {
    expectClose(hessianTimes(doubles(2, 3, 5), doubles(1, 10, 100)), [350, 205, 23]);
    const p = Array.from({ length: 40 }, (_, i) => i);
    expectClose(
      fewRows(p),
      p.flatMap((x) => [2 * x, x === 3 ? 39 : x === 39 ? 3 : 0]),
    );
    const q = p.slice(0, 20);
    const entry = (i, j) => (i === j ? 2 * (q[i - 1] ?? 0) : Math.abs(i - j) === 1 ? 2 * Math.max(i, j) : 0);
    expectClose(
      manyRows(q),
      q.flatMap((i) => q.map((j) => entry(i, j))),
    );
  },
  "in lanes, with a tape"({ inLanes }) {
    const xs = Float32Array.from({ length: 3001 }, (_, i) => i + 2);
    const out = new Float32Array(xs.length);
    inLanes(out, xs);
    expectClose(
      out,
      xs
        .map((x) => 2 * x)
        .with(1, 6 + 4)
        .with(2, 8 + 4),
    );
  },
});

describe("the cost", () => {
  const textOf = (f: string) =>
    structureOf(`${f} export fn g(xs: f64[], m: f64[,]): f64[] = grad(f(_, m))(xs);`, "g").text;

  it("of a sum of independent items is no tape, even with sums inside them", () => {
    const f = "fn f(w: f64[], m: f64[,]): f64 = sqrt(generate(m.height, y => tanh(dot(w, m[.., y])) ** 2).sum());";
    expect(textOf(f)).not.toContain("tape");
  });

  it("of a step is the part of the state that the slopes depend on", () => {
    const text = textOf(`fn f(start: f64[], m: f64[,]): f64 {
      let pos = start, vel = start * 0;
      for (const step of 0..m.width) { vel -= sin(pos); pos += vel; }
      return pos.sum();
    }`);
    expect(text.match(/^ *tape\[.*\] = /gm)).toHaveLength(1);
  });

  it("does not grow with the length of a fixed array", () => {
    const { code } = build(`fn loss(x: f64[100000]): f64 = (x * x).sum();
      export fn g(x: f64[100000]): f64[100000] = grad(loss)(x);`);
    expect(code.length).toBeLessThan(10_000);
  });
});

it("prints once, although the backward sweep computes values again", async () => {
  const { g } = await load(`
    fn shown(x: f64, n: i32): f64 { if (n == 0) { print(x); return x; } return 2 * shown(x, n - 1); }
    fn f(xs: f64[]): f64 { let y = 1.0; for (const x of xs) { print(y); y *= shown(x, 1); } print(xs); return y; }
    export fn g(xs: f64[]): f64[] = grad(f)(xs);`);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const slopes = g(doubles(3, 5));
  const lines = log.mock.calls.flat();
  log.mockRestore();
  expect(lines).toEqual([1, 3, 6, 5, doubles(3, 5)]);
  expectClose(slopes, [20, 12]);
});

it("leaves a program's own noGrad and valueAndGrad alone", async () => {
  const { f } = await load(`fn noGrad(x: f64): f64 = 2 * x; fn valueAndGrad(x: f64): f64 = x + 1;
    export fn f(x: f64): f64 = derivative((t: f64) => noGrad(valueAndGrad(t)))(x);`);
  expect(f(1)).toBe(2);
});

it.each(["(n: i32[]) => n.sum()", "(xs: f64[]) => xs"])("refuses the gradient of %s", (f) => {
  expect(diagnosticsOf(`export const g = grad(${f});`).map(({ code }) => code)).toEqual(["NK0321"]);
});
