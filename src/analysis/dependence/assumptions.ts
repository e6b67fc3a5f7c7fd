/**
 * Tests at run time that no index or bound wraps, where the dependence test has taken that for granted. Each form is
 * bounded by interval arithmetic, in doubles.
 *
 *     for (i of 0..n) if (…) a[i * 65536] += 1   →   (n - 1) * 65536 < 2³²
 */
import type { Builder } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import { literal, type Loop, type Operand, type Value } from "../../ir/ir.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { atom, factorOf, isProduct, minus, scale, valuesIn, valuesOf, type IndexForm } from "../index-form.ts";
import { rangeOfType, type Range } from "../ranges/range.ts";

/** That a form stays within a range, which makes it the very value that the program computes. */
export interface Assumption {
  readonly form: IndexForm;
  readonly range: Range;
  /** Forms that are at least 0 wherever it is used. */
  readonly bounds: readonly IndexForm[];
}

/** An index that is in range has no other number in here with the same low 32 bits. */
export const EXACT_INDEX: Range = [INTEGER_RANGES.i32[0], INTEGER_RANGES.u32[1]];

/** Doubles add up a few terms below this without rounding. */
const LARGEST_TERM = 2 ** 48;

type Interval = readonly [lowest: Operand, highest: Operand];

/** A test, to be made just before the loop, that is true only if all the assumptions hold. */
export function testAssumptions(assumptions: readonly Assumption[], loop: Loop, build: Builder): Operand {
  const make = build.compute.bind(build);
  const number = (value: number): Operand => literal("f64", value + 0);
  const extreme = (operation: "min" | "max", operands: readonly Operand[]): Operand =>
    operands.reduce((a, b) => make(operation, a, b));
  const positions = new Map([...definitionsIn([loop]).keys()].map((value, position) => [value, position]));
  const positionOf = (value: Value): number => positions.get(value) ?? -1;
  const tests: Operand[] = [];

  function require([lowest, highest]: Interval, [least, most]: Range): void {
    tests.push(make("greaterOrEqual", lowest, least), make("lessOrEqual", highest, most));
  }

  function product(a: Interval, b: Interval): Interval {
    const corners = [...new Set(a)].flatMap((left) => [...new Set(b)].map((right) => make("multiply", left, right)));
    return [extreme("min", corners), extreme("max", corners)];
  }

  for (const { form, range, bounds } of assumptions) {
    const intervals = new Map<Value, Interval>();

    function ofForm({ terms, constant }: IndexForm): Interval {
      let sum: Interval = [number(constant), number(constant)];
      for (const [term, factor] of terms) {
        const ends = valuesOf(term).map(ofValue).reduce(product);
        const [lowest, highest] = (factor > 0 ? ends : ends.toReversed()).map((end) => make("multiply", end, factor));
        if (isProduct(term) || Math.abs(factor) * 2 ** 32 > LARGEST_TERM)
          require([lowest, highest], [-LARGEST_TERM, LARGEST_TERM]);
        sum = [make("add", sum[0], lowest), make("add", sum[1], highest)];
      }
      return sum;
    }

    function ofValue(value: Value): Interval {
      if (!intervals.has(value)) {
        const known = positions.has(value) ? undefined : build.convert("f64", value);
        intervals.set(value, known ? [known, known] : [limitOf(value, 0), limitOf(value, 1)]);
      }
      return intervals.get(value)!;
    }

    /** Only earlier values may bound a value, since a bound is itself exact only if their assumptions hold. */
    function limitOf(value: Value, end: 0 | 1): Operand {
      const sign = end === 0 ? 1 : -1;
      const limits = bounds
        .filter((bound) => factorOf(bound, value) === sign)
        .map((bound) => minus(atom(value), scale(bound, sign)))
        .filter((limit) => valuesIn(limit).every((other) => positionOf(other) < positionOf(value)))
        .map((limit) => ofForm(limit)[end]);
      const ofType = number(rangeOfType(value)[end]);
      return limits.length > 0 ? extreme(end === 0 ? "max" : "min", limits) : ofType;
    }

    require(ofForm(form), range);
  }
  return build.all(tests);
}
