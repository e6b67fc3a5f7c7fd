/** What cannot be differentiated. */
import type { CatalogueEntry } from "../problem.ts";

export const derivativeProblems = {
  selfDerivative: {
    code: "NK0601",
    message: "a function cannot take a derivative of itself: that would need derivatives of every order",
    hint: "count the order with a `const` parameter, so that the recursion ends at compile time",
    example: "export fn nth(n: i32, x: f64): f64 = n == 0 ? sin(x) : derivative(nth(n - 1, _))(x);",
  },
} satisfies Record<string, CatalogueEntry>;
