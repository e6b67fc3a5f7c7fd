/** Statements and assignment. */
import type { CatalogueEntry } from "../problem.ts";

export const statementProblems = {
  notWritable: {
    code: "NK0351",
    message: "{place} cannot be written",
    hint: "only a `let` variable, a `mut` parameter, or a field, element or view of one can be",
    example: "export kernel clear(xs: f64[]) {\n  xs[0] = 0;\n}",
  },
  repeatedLane: {
    code: "NK0352",
    message: "{place} names an element twice, so it cannot be written",
    example: "export kernel set(mut v: vec3) {\n  v.xx = vec2(1, 2);\n}",
  },
  presenceFixed: {
    code: "NK0353",
    message: "`{name}` can only be written where it is known not to be null, and cannot be set to null",
    hint: "test it with `!= null` first",
    example: "export kernel clear(mut xs: f64[]?) {\n  xs = 0;\n}",
  },
  untypedVariable: {
    code: "NK0354",
    message: "`{name}` cannot be a variable of type {type}",
    example: "export fn run() {\n  let best = null;\n}",
  },
  untypedResult: {
    code: "NK0355",
    message: "a function cannot have the result type {type}",
    hint: "strings exist only at compile time, and `null` needs a written type such as `f64?`",
    example: "fn nothing() = null;",
  },
  missingReturn: {
    code: "NK0356",
    message: "this function must return {type}, but can reach its end without a `return`",
    hint: 'return a value on every path, or end with `assert(false, "…")`',
    example: "export fn sign(x: f64): f64 {\n  if (x > 0) return 1;\n}",
  },
  bareReturn: {
    code: "NK0357",
    message: "this must return a value of type {type}",
    example: "export fn first(xs: f64[]): f64 {\n  if (xs.length == 0) return;\n  return xs[0];\n}",
  },
  strayJump: {
    code: "NK0358",
    message: "`{keyword}` is not inside a loop",
    example: "export fn run() {\n  break;\n}",
  },
  noEffect: {
    code: "NK0359",
    message: "{value} is computed and never used",
    hint: "assign it, or write `return` before it",
    example: "export fn run(x: f64) {\n  x + 1;\n}",
  },
  failedAssertion: {
    code: "NK0360",
    message: "an assertion fails for these arguments: {message}",
    example:
      'fn window(const size: i32) {\n  assert(size % 2 == 1, "the size must be odd");\n}\nexport fn run() { window(4); }',
  },
  unusedResult: {
    code: "NK0361",
    severity: "warning",
    message: "the result of {value} is never used",
    hint: "the call gives a new value and changes nothing: assign it",
    example: "export kernel unit(mut v: vec3) {\n  v.normalize();\n}",
  },
  unreadCopy: {
    code: "NK0362",
    severity: "warning",
    message: "this changes the copy `{name}`, which is never read afterwards",
    example: "export kernel lift(mut points: vec2[], i: i32) {\n  let point = points[i];\n  point.y += 1;\n}",
  },
  resizedInCall: {
    code: "NK0395",
    message: "this may {change} that the `mut` argument {place} is a part of",
    hint: "compute it first, into a `const`",
    example:
      "kernel add(mut total: i32, more: i32) { total += more; }\nexport kernel fold(mut xs: list<i32>) {\n  add(xs[0], xs.pop());\n}",
  },
  noDefault: {
    code: "NK0470",
    message: "{type} has no default, so this variable needs a first value",
    hint: "make a buffer with `generate(n, i => 0.0)` or a grid with `generate(w, h, …)`; a `list<T>` starts empty",
    example: "export fn f(): f64 {\n  let xs: f64[];\n  return xs[0];\n}",
  },
} satisfies Record<string, CatalogueEntry>;
