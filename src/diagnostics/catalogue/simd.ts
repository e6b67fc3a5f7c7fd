/** What the vectorizer reports about `@simd` and `@parallel`. Each problem brings its own reason and hint. */
import type { CatalogueEntry } from "../problem.ts";

export const simdProblems = {
  noLanes: {
    code: "NK0701",
    severity: "warning",
    message: "the work of `{name}` cannot run in lanes: {reason}",
    example: "@simd\nexport fn total(xs: f64[]): f64 = xs.sum();",
  },
  dependentIterations: {
    code: "NK0702",
    message: "`{name}` cannot be `@parallel`, since its iterations depend on each other: {reason}",
    example:
      "@parallel\nexport kernel accumulate(mut xs: f64[]) {\n  for (const i of 1..xs.length) xs[i] += xs[i - 1];\n}",
  },
  oneThread: {
    code: "NK0703",
    severity: "warning",
    message: "this loop of `{name}` stays on one thread: {reason}",
    example: [
      "@parallel",
      "export kernel triangles(mut out: f64[], xs: f64[]) {",
      "  for (const i of 0..out.length) {",
      "    let row = xs[0..i] * 2;",
      "    row[0] = 1;",
      "    out[i] = row.sum();",
      "  }",
      "}",
    ].join("\n"),
  },
  prints: {
    code: "NK0710",
    severity: "warning",
    message: "`{name}` gets no WebAssembly, because {reason}",
    example: "@simd\nexport kernel twice(mut xs: f32[]) {\n  xs *= 2;\n  print(xs);\n}",
  },
} satisfies Record<string, CatalogueEntry>;
