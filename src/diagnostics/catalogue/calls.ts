/** Calls, lambdas and templates. */
import type { CatalogueEntry } from "../problem.ts";

export const callProblems = {
  notCallable: {
    code: "NK0301",
    message: "{value} is {type}, not a function, so it cannot be called",
    hint: "to multiply, write `*`",
    example: "export fn scaled(x: f64): f64 = x(1);",
  },
  argumentCount: {
    code: "NK0302",
    message: "`{name}` takes {expected}, but got {actual}",
    example: "export fn root(x: f64): f64 = sqrt(x, 2);",
  },
  argumentType: {
    code: "NK0303",
    message: "the parameter `{parameter}` of `{name}` is {expected}, but this is {actual}",
    example: "kernel clear(mut xs: f64[]) { xs = 0; }\nexport kernel run(mut xs: f32[]) { clear(xs); }",
  },
  noOverload: {
    code: "NK0304",
    message: "no `{name}` takes {arguments}",
    example: "export fn run(u: vec2, v: vec3): f64 = dot(u, v);",
  },
  ambiguous: {
    code: "NK0305",
    message: "`{name}` with {arguments} fits {signatures} equally well",
    hint: "convert an argument, so that one fits better",
    example: "fn f(a: i32, b: f64): f64 = b;\nfn f(a: f64, b: i32): f64 = a;\nexport fn run(i: i32): f64 = f(i, i);",
  },
  cannotInfer: {
    code: "NK0306",
    message: "nothing here says what `{generic}` of `{name}` is",
    hint: "generic arguments are inferred from the values given; for a size alone, use a `const` parameter",
    example: "fn zeros<const N>(): f64[N] = generate(N, i => 0.0);\nexport fn run(): vec3 = zeros();",
  },
  badConstParameter: {
    code: "NK0307",
    message: "the `const` parameter `{parameter}` of `{name}` has no usable value",
    hint: "check its type and its default",
    example: "fn root(const steps: i32 = 0.5): i32 = steps;\nexport fn run(): i32 = root();",
  },
  componentCount: {
    code: "NK0308",
    message: "`{name}` needs {expected} numbers, but got {actual}",
    example: "export fn lift(v: vec2): vec4 = vec4(v, 1);",
  },
  tooManyParameters: {
    code: "NK0309",
    message: "this function needs {needs}, but is called with {offered}: it must be {expected}",
    hint: "bind the others, as in `f(a, _)`",
    example:
      "fn twice(f: (f64) => f64, x: f64): f64 = f(f(x));\nexport fn run(x: f64): f64 = twice((p, q) => p + q, x);",
  },
  untypedParameter: {
    code: "NK0310",
    message: "nothing here says what type `{name}` is",
    hint: "write it out, as in `({name}: f64) => …`",
    example: "const square = x => x * x;",
  },
  unknownParameters: {
    code: "NK0311",
    message: "nothing here says which parameter types {value} takes",
    hint: "wrap it in a lambda with the types written out, or give the constant a function type",
    example: "const norm = length;",
  },
  strayPlaceholder: {
    code: "NK0312",
    message: "`_` can only stand for a whole argument of a call",
    hint: "write a lambda, as in `x => x + 1`",
    example: "export const next = _ + 1;",
  },
  unboundMut: {
    code: "NK0313",
    message: "the `mut` parameter `{parameter}` of `{name}` cannot be left open",
    hint: "a function value has no `mut` parameters: pass the variable here, or bind the kernel in a top-level `const`",
    example: "kernel fill(mut xs: f64[], x: f64) { xs = x; }\nfn run() { const clear = fill(_, 0); }",
  },
  recursiveResult: {
    code: "NK0314",
    message: "`{name}` is recursive, so its result type must be written",
    hint: "add it after the parameters, as in `: f64`",
    example: "fn count(n: i32) = n == 0 ? 0 : 1 + count(n - 1);",
  },
  endlessTemplate: {
    code: "NK0315",
    message: "instantiating `{name}` does not end within {limit}",
    hint: "stop the recursion with a test on a `const` parameter or a size, or make the parameter an ordinary one",
    example: "fn climb(const n: i32): i32 = climb(n + 1);\nexport fn run(): i32 = climb(0);",
  },
  changedFunction: {
    code: "NK0316",
    message: "a recursive call of `{name}` must pass its function arguments on unchanged",
    hint: "functions exist only at compile time: pass what changes as data, or recurse on a `const` parameter",
    example: "fn nest(f: (f64) => f64, n: i32): f64 = n == 0 ? f(1) : nest(x => f(x) + 1, n - 1);",
  },
  impureLambda: {
    code: "NK0317",
    message: "a function given to `{user}` may not assign to `{name}`, which it captures",
    hint: "it may run in any order, or not at all: use `reduce`, `forEach` or a loop",
    example:
      "export fn running(xs: f64[]): f64[] {\n  let total = 0.0;\n  return xs.map(x => { total += x; return total; });\n}",
  },
  escapingCapture: {
    code: "NK0318",
    message: "a returned function may not capture `{name}`, which is a `{mode}`",
    hint: "copy it to a `const` first",
    example: "fn adder(): (f64) => f64 {\n  let offset = 1.0;\n  return x => x + offset;\n}",
  },
  overlappingArguments: {
    code: "NK0319",
    message: "the `mut` arguments {first} and {second} overlap",
    hint: "copy one to a `let` first",
    example:
      "kernel swap(mut a: f64, mut b: f64) { const old = a; a = b; b = old; }\nexport kernel run(mut v: vec2) { swap(v.x, v.x); }",
  },
  capturedArgument: {
    code: "NK0320",
    message: "the `mut` argument {place} overlaps what a function argument captures",
    hint: "let the function read a `const` copy",
    example:
      "kernel fill(mut xs: f64[], f: (i32) => f64) { xs = generate(xs.length, f); }\nexport kernel run(mut xs: f64[]) { fill(xs, i => xs[0]); }",
  },
  notDifferentiable: {
    code: "NK0321",
    message: "`{name}` takes {takes}, but this is {actual}",
    hint: "`derivative` is for one float, `grad` for any floats to a number, and `jacobian` for a vector to a vector",
    example: "export const slope = derivative((v: vec2) => v.x * v.y);",
  },
} satisfies Record<string, CatalogueEntry>;
