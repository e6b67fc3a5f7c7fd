/** What the optimizer can refuse. */
import type { CatalogueEntry } from "../problem.ts";

export const optimizerProblems = {
  unrollTooLarge: {
    code: "NK0550",
    message: "`@unroll` cannot write out the {trips} iterations of this loop: the function would be too large",
    hint: "remove `@unroll`, or move this loop into a `@noinline` function",
    example: `@unroll
export fn total(x: f64): f64 {
  let sum = 0.0;
  for (const i of 0..1_000_000) sum = sum * x + i;
  return sum;
}`,
  },
} satisfies Record<string, CatalogueEntry>;
