import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { planRace, Stalled } from "../../src/tools/arguments/plan.ts";
import { prepareTrial } from "../../src/tools/arguments/race.ts";
import { argumentsFor } from "../../src/tools/arguments/recipes.ts";
import { signaturesOf } from "../../src/tools/arguments/signature.ts";

/** Plans a race of `f`, which stands for a function with these parameters and returns the milliseconds that it took. */
function planFor(parameters, f, options = {}) {
  const [signature] = signaturesOf(analyze(`export kernel f(${parameters}) {}`));
  let [now, calls] = [0, 0];
  const module = { f: (...args) => void (calls++, (now += f(...args) ?? 0)) };
  const time = (call) => {
    const before = now;
    call();
    return now - before;
  };
  const plan = planRace(module, signature, { size: 10_000, time, ...options });
  return { ...plan, args: argumentsFor(signature, plan, options.given), spent: now, calls };
}

function refusingUnless(accepts) {
  return (...args) => {
    if (!accepts(...args)) throw new RangeError("refused");
  };
}

describe("the size", () => {
  it.each([
    ["linear", (n) => n / 200, 10_000],
    ["slow at every size", (n) => 250 + n / 200, 10_000],
    ["quadratic", (n) => n ** 2 / 20_000, 1000],
    ["steeper than it first seemed", (n) => (n <= 3000 ? n / 1000 : 400), 3000],
    ["cubic", (n) => n ** 3 / 20_000, 100],
  ])("suits work that is %s", (_, cost, expected) => {
    const { size, notes, spent } = planFor("xs: f64[]", (xs) => cost(xs.length));
    expect([size, notes.length]).toEqual([expected, Number(expected < 10_000)]);
    expect(spent).toBeLessThan(2500);
  });

  it("is not cut short by one call that was held up", () => {
    let calls = 0;
    expect(planFor("xs: f64[]", () => (++calls === 3 ? 500 : 1)).size).toBe(10_000);
  });

  it("is not cut short while the engine warms up", () => {
    let calls = 0;
    expect(planFor("xs: f64[]", () => (++calls > 3 && calls < 20 ? 5 : 0)).size).toBe(10_000);
  });

  it("limits an integer that the work grows steeply with", () => {
    const { args, spent } = planFor("n: i32", (n) => 5 ** n / 10_000);
    expect([args, spent < 400]).toEqual([[8], true]);
  });

  it("stays as the user chose it, however slow", () => {
    const plan = planFor("xs: f64[]", (xs) => xs.length ** 2, { size: 777, exact: true });
    expect(plan).toMatchObject({ size: 777, notes: [], calls: 1 });
  });

  it("is smaller if no shape is accepted at the full one", () => {
    const f = refusingUnless((xs) => xs.length <= 500);
    expect(planFor("xs: f64[]", f)).toMatchObject({ size: 300, notes: [expect.stringContaining("refused")] });
  });
});

describe("the shape", () => {
  const isSorted = (xs) => xs.every((x, i) => i === 0 || xs[i - 1] <= x);

  it.each([
    ["a power of two", "xs: f64[]", (xs) => xs.length > 1000 && Number.isInteger(Math.log2(xs.length))],
    ["a length", "xs: f64[], n: i32", (xs, n) => xs.length === n],
    ["a side", "xs: f64[], n: i32", (xs, n) => xs.length === n * n],
    ["three numbers for each", "xs: f64[], ys: f64[]", (xs, ys) => ys.length === 3 * xs.length],
    ["opcodes", "codes: u8[]", (codes) => codes.every((code) => code < 4) && codes.includes(3)],
    ["a small integer", "axis: i32", (axis) => axis < 2],
    ["sorted numbers", "xs: f64[]", (xs) => isSorted(xs) && xs[0] < xs.at(-1)],
    ["bounds in order", "a: f64, b: f64, c: f64, d: vec2", (a, b, c, d) => isSorted([a, b, c, ...d])],
    ["a large number", "hertz: f64", (hertz) => hertz > 20],
    [
      "offsets",
      "starts: i32[], ys: f64[]",
      (starts, ys) => starts.length === ys.length + 1 && isSorted(starts) && starts.at(-1) <= ys.length,
    ],
  ])("is found for a function that needs %s", (_, parameters, accepts) => {
    const { args, size } = planFor(parameters, refusingUnless(accepts));
    expect([accepts(...args), size > 4000]).toEqual([true, true]);
  });

  it("leaves given arguments and defaults alone", () => {
    const f = refusingUnless((n, codes) => codes.every((code) => code < 4));
    const { args } = planFor("n: i32, codes: u8[], m: i32 = 70", f, { given: new Map([[0, 50]]) });
    expect(args).toEqual([50, expect.any(Uint8Array), undefined]);
  });

  it("is given up with the first failure and its inputs", () => {
    const attempt = () =>
      planFor(
        "xs: f64[]",
        refusingUnless(() => false),
      );
    const expected = { message: "threw RangeError: refused", inputs: ["xs = 10000 of f64"], others: 5 };
    expect(attempt).toThrow(expect.objectContaining(expected));
  });

  it("is not sought after a call that never ended", () => {
    let calls = 0;
    const time = () => {
      calls++;
      throw new Stalled("did not return");
    };
    expect(() => planFor("xs: f64[]", () => 0, { time })).toThrow(/^did not return$/);
    expect(calls).toBe(1);
  });
});

describe("mut arguments", () => {
  const emptying = (cost) => (xs) => {
    const isFull = xs[0] !== 0;
    xs.fill(0);
    return cost(isFull);
  };

  it("are restored before each call only if a call uses them up", () => {
    const costs = [(isFull) => (isFull ? 20 : 1), refusingUnless((isFull) => isFull), () => 20];
    expect(costs.map((cost) => planFor("mut xs: f64[]", emptying(cost)).restores)).toEqual([true, true, false]);
  });

  it("are then as they first were in every call", () => {
    const seen = [];
    const f = (xs) => void seen.push(xs[0]++);
    prepareTrial({ f }, "f", [Float64Array.of(7)], false, true).repeat(3);
    expect(seen).toEqual([7, 7, 7, 7]);
  });
});
