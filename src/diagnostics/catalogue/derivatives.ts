/** What cannot be differentiated. */
import type { CatalogueEntry } from "../problem.ts";

export const derivativeErrors = {
  selfDerivative: {
    code: "NK0601",
    message: "a function cannot take a derivative of itself: that would need derivatives of every order",
    hint: "count the order with a `const` parameter, so that the recursion ends at compile time",
    example: "export fn nth(n: i32, x: f64): f64 = n == 0 ? sin(x) : derivative(nth(n - 1, _))(x);",
  },
  tooManySlopes: {
    code: "NK0602",
    message: "this derivative is too large: its run-time loops or calls would each carry {count} slopes",
    hint: "differentiate by fewer inputs at a time, or take `grad` of one term and sum that in the loop",
    example: [
      "fn loss(w: f64[1000], xs: f64[]): f64 = xs.map(x => sin(x * sum(w)) * w[0]).sum();",
      "export fn slopes(w: f64[1000], xs: f64[]): f64[1000] = grad(loss(_, xs))(w);",
    ].join("\n"),
  },
} satisfies Record<string, CatalogueEntry>;
