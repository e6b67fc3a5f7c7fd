/** Printed control flow and inlined values mean what the IR meant, and read as a person would write them. */
import { afterEach, describe, expect, it, vi } from "vitest";
import { reserveScratch } from "../../templates/runtime/scratch.ts";
import { build, inEveryStyle, load } from "../support/harness.ts";
import source from "./flow.nk?raw";

inEveryStyle(source, {
  "early returns and jumps"({ firstAbove, collatz, find }) {
    expect([2, 9].map((limit) => firstAbove(Float64Array.of(1, 2, 3), limit))).toEqual([2, -1]);
    expect([1, 6, 27].map((n) => collatz(n))).toEqual([0, 8, 111]);
    const cells = { data: Int32Array.of(-1, 5, 0, 0, 4, 5), width: 3, height: 2 };
    expect([5, 0].map((wanted) => find(cells, wanted))).toEqual([
      [2, 1],
      [-1, -1],
    ]);
  },
  "a jump out of a branch lands after its if"({ markNegative }) {
    const marks = new Float64Array(2);
    markNegative(marks, Float64Array.of(1, -2, -3), true);
    expect([...marks]).toEqual([-2, 1]);
  },
  "no read is carried past a write"({ fibonacciPair, rotate, shrinkingBound }) {
    expect(fibonacciPair(10)).toEqual([55, 89]);
    expect(shrinkingBound(4)).toBe(6);
    const xs = Float64Array.of(1, 2, 3);
    rotate(xs);
    expect([...xs]).toEqual([2, 3, 1]);
  },
  "a call gives several results of different types"({ parts }) {
    expect(parts(-(2 ** 31), 2 ** 32 - 2)).toEqual({ low: 2 ** 31 - 1, high: 2 ** 32 - 1, even: true });
  },
  "comparisons in a call are not taken for type arguments"({ ordered }) {
    expect([ordered(1, 2, 4), ordered(1, 2, 3)]).toEqual([true, false]);
  },
  "recursion does not share scratch"({ nestedSums }) {
    expect(nestedSums(Float64Array.of(1, 2), 3)).toBe(21);
  },
});

describe("the text", () => {
  const { code } = build(source);
  const bodyOf = (name) => code.match(new RegExp(`^export function ${name}\\(.*\\{\\n[^]*?^\\}`, "m"))[0];

  it("returns from a loop with no label or result variable", () => {
    expect(bodyOf("firstAbove")).toContain("if (xs[i]! > limit) return i;");
    expect(bodyOf("firstAbove")).toContain("return -1;");
  });
  it("gives a loop its condition", () => expect(bodyOf("collatz")).toContain("while (n > 1) {"));
  it("chains tests with else if", () => expect(bodyOf("classify")).toContain("} else if (kind === 1) {"));
});

describe("scratch", () => {
  afterEach(() => vi.unstubAllGlobals());

  it("is reused, so that a steady loop allocates nothing", async () => {
    let made = 0;
    const construct = (Class, list) => (made++, new Class(...list));
    const inputs = [Float64Array.of(5, 1, 4, 2, 3), Float64Array.of(9, 7, 8)];
    const { sortedMiddle } = await load(source);
    vi.stubGlobal("Float64Array", new Proxy(Float64Array, { construct }));
    expect([...inputs, ...inputs].map((xs) => sortedMiddle(xs))).toEqual([3, 8, 3, 8]);
    expect(made).toBe(1);
  });

  it("is not kept above 64 MiB, and is refused at 2^31 numbers", () => {
    const scratch = { kept: undefined };
    const small = reserveScratch(scratch, Uint8Array, 2 ** 26, "a.nk:1");
    expect(reserveScratch(scratch, Uint8Array, 2 ** 26 + 1, "a.nk:1").length).toBe(2 ** 26 + 1);
    expect(scratch.kept === small).toBe(true);
    expect(() => reserveScratch(scratch, Uint8Array, 2 ** 31, "a.nk:1")).toThrow(/^a\.nk:1: .*too large/);
  });
});
