/** Every fault that the fuzzer has found, cut down, with the right values worked out by hand. */
import { expect, it } from "vitest";
import { build, inEveryStyle } from "../support/harness.ts";
import { same } from "../support/numbers.ts";
import { strictErrors } from "../support/strict.ts";

const source = `
export fn absOfNegated(x: u32): u32 = abs(-x);

export fn pickedTest(x: f64, k: i32): i32 {
  if ([true, false, x > 1][k & 2]) return 1;
  return 0;
}

export fn guardedTable(xs: f64[], k: i32): f64 {
  let total = 0.0;
  for (const x of xs) {
    if (x > 0) total += [(a: f64) => a + 1, (a: f64) => a * a][k](x);
    else total += k;
  }
  return total;
}

export kernel shiftRows(mut rows: f32[17][]) {
  rows = rows.map((row, i) => rows[max(i - 1, 0)]);
}

export fn skipSome(flag: f64?, xs: i32[], ys: i32[]): i32 {
  let total = 1;
  for (const i of 0..4) {
    if (i == xs[i]) {
      if (flag != null) {
        if (ys[i] > 0) continue;
      }
    }
    total += total;
  }
  return total;
}

export fn isNeverNaN(x: f64): bool = x == NaN;

fn ignored(xs: f64[]): f64 = 1;
export fn unreadSlopes(xs: f64[]): f64 = ignored(xs.map(x => derivative((y: f64) => y * y)(x)));

fn agree(p: bool, q: bool): bool = p == q;
export fn looksGeneric(a: i32, b: i32): bool = agree(a < b, b > a + a);
export fn shiftLooksGeneric(a: i32, b: i32): bool = a << 1 > -b;
export fn innerLooksGeneric(a: f64, b: f64, c: f64): bool = a < (b > (c + 1) * 2 ? 10 : 20);
export fn listLooksGeneric(a: i32, b: f64, c: f64): i32 = max(a << 1, b > (c + 1) * 2 ? 10 : 20);
export fn shiftsLookGeneric(a: i32, b: i32, c: i32): i32 = (a << b) >> (c + 1);
fn second(a: i32, b: i32): i32 = b;
export fn shiftBeforeGeneric(a: i32, b: i32): i32 = a << second(a, select(b < 0, 1, b));

export fn testedTwice(x: f64): bool = x == 255 && x != 10;
export fn testedInBranch(x: f64, y: f64): f64 = x == 3 ? (x == 4 ? 1 : y) : 2;
export fn narrowedBranch(x: f64): bool = (x == 3 ? x : 4) == 5;

export fn neverThere(x: f64): f64[20]? = null;
export fn neverMade(xs: f64[]): f64[]? = null;
export kernel alwaysFails(mut xs: f32[17], k: i32) {
  assert(k > k);
  xs[1] = 1;
}
`;

inEveryStyle(source, {
  "abs keeps a negated u32 as it is"({ absOfNegated }) {
    same(absOfNegated(11), 2 ** 32 - 11);
  },
  "a condition may be picked from an array"({ pickedTest }) {
    same([pickedTest(0, 0), pickedTest(0, 2), pickedTest(2, 2)], [1, 0, 1]);
  },
  "a function table is not indexed ahead of its guard and its check"({ guardedTable }) {
    same([guardedTable(Float64Array.of(3, -1), 1), guardedTable(Float64Array.of(-1, -1), 10)], [10, 20]);
    expect(() => guardedTable(Float64Array.of(1), 10)).toThrow(RangeError);
  },
  "an element that is a large array is read before its buffer is written"({ shiftRows }) {
    const rows = Float32Array.from({ length: 51 }, (_, i) => Math.floor(i / 17));
    shiftRows(rows);
    same([rows[0], rows[17], rows[34], rows[50]], [0, 0, 1, 1]);
  },
  "continue works in the last copy of an unrolled, unswitched loop"({ skipSome }) {
    const [xs, ys] = [Int32Array.of(0, 9, 2, 3), Int32Array.of(1, 1, 0, 1)];
    same([skipSome(1, xs, ys), skipSome(null, xs, ys)], [4, 16]);
  },
  "a derivative may stand in an element that nothing reads"({ unreadSlopes }) {
    same(unreadSlopes(Float64Array.of(1, 2)), 1);
  },
  "two comparisons in a list are not read as type arguments"({ looksGeneric }) {
    expect([looksGeneric(1, 3), looksGeneric(2, 3)]).toEqual([true, false]);
  },
  "nor is a shift, or a comparison inside another"({ shiftLooksGeneric, innerLooksGeneric, listLooksGeneric }) {
    expect([shiftLooksGeneric(1, -1), shiftLooksGeneric(1, -2)]).toEqual([true, false]);
    expect([innerLooksGeneric(15, 5, 1), innerLooksGeneric(15, 4, 1)]).toEqual([false, true]);
    same([listLooksGeneric(8, 5, 1), listLooksGeneric(8, 4, 1)], [16, 20]);
  },
  "nor is a shift of a shift, or one by a generic call"({ shiftsLookGeneric, shiftBeforeGeneric }) {
    same([shiftsLookGeneric(3, 4, 1), shiftBeforeGeneric(3, -5), shiftBeforeGeneric(3, 2)], [12, 6, 12]);
  },
  "a function need not get to its outputs"({ neverThere, neverMade, alwaysFails }) {
    expect([neverThere(1), neverMade(Float64Array.of(1))]).toEqual([null, null]);
    expect(() => alwaysFails(new Float32Array(17), 2)).toThrow(RangeError);
  },
  "a number may be compared where it is already known"({ testedTwice, testedInBranch, narrowedBranch }) {
    expect([testedTwice(255), testedTwice(10), narrowedBranch(3), narrowedBranch(5)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
    same([testedInBranch(3, 7), testedInBranch(4, 7)], [7, 2]);
  },
});

it("emits these as TypeScript that passes the strictest checks", () => {
  expect(strictErrors([build(source, { style: "naive" }).code, build(source).code])).toEqual([]);
});
