/** What can only be found by specializing a function, or by evaluating a constant. */
import type { CatalogueEntry } from "../problem.ts";

export const specializeProblems = {
  functionChosenAtRunTime: {
    code: "NK0501",
    message: "which function this is would be known only at run time, and functions exist only at compile time",
    hint: "call a function in each branch, or put the functions in a fixed array and index it",
    example: "export fn wave(odd: bool, x: f64): f64 = select(odd, sin, cos)(x);",
  },
  borderChosenAtRunTime: {
    code: "NK0502",
    message:
      "a border exists only at compile time, so it cannot be chosen at run time, or returned by a call that is not inlined",
    hint: "read through the border in each branch, or choose the buffer first and put the border around the result",
    example: "export fn at(xs: f64[], i: i32, wrap: bool): f64 = (wrap ? wrapped(xs) : clamped(xs))[i];",
  },
  borderInVariable: {
    code: "NK0503",
    message: "a border is read-only, so the variable `{name}` cannot hold one",
    hint: "write `const {name}`",
    example: "export fn at(xs: f64[], i: i32): f64 {\n  let edge = clamped(xs);\n  return edge[i];\n}",
  },
  callGivesFunction: {
    code: "NK0504",
    message: "`{name}` returns a function, so it has to be inlined, but {reason}",
    hint: "remove `@noinline`, or recurse on a `const` parameter so that the recursion unrolls",
    example: "@noinline fn scaler(k: f64): (f64) => f64 = x => k * x;\nexport fn run(x: f64): f64 = scaler(2)(x);",
  },
  tooMuchCode: {
    code: "NK0505",
    message: "specializing this makes too much code",
    hint: "use a loop in place of functions that are composed again and again",
    example: [
      "fn build(const n: i32, f: (f64) => f64): (f64) => f64 = n == 0 ? f : build(n - 1, build(n - 1, f));",
      "export const run = build(30, x => x + 1);",
    ].join("\n"),
  },
  constantFails: {
    code: "NK0506",
    message: "evaluating this at compile time failed: {message}",
    example:
      'fn half(n: i32): i32 {\n  assert(n % 2 == 0, "n must be even");\n  return div(n, 2);\n}\nexport const size = half(7);',
  },
  constantTooLong: {
    code: "NK0507",
    message: "evaluating this at compile time did not finish within {limit}",
    hint: "look for a loop or a recursion that never ends, or compute it at run time in a function",
    example: "fn depth(n: i32): i32 = 1 + depth(n + 1);\nexport const endless = depth(0);",
  },
  tooLargeToCross: {
    code: "NK0508",
    message: "{count} scalars of `{name}` would cross to TypeScript one by one, and the most is {most}",
    hint: "keep them in a buffer or in a large fixed array, which crosses in a loop",
    example: [
      "struct Four<T> { a: T, b: T, c: T, d: T }",
      "type Many<T> = Four<Four<Four<T>>>;",
      "export struct Huge { all: Many<Many<Many<f64>>> }",
    ].join("\n"),
  },
  borderInField: {
    code: "NK0519",
    message: "a border exists only at compile time, so a struct or a fixed array cannot hold one",
    hint: "keep the buffer itself there, and put the border around it where it is read",
    example:
      "struct Line { samples: f64[] }\nexport fn at(xs: f64[], i: i32): f64 = (Line { samples: clamped(xs) }).samples[i];",
  },
} satisfies Record<string, CatalogueEntry>;
