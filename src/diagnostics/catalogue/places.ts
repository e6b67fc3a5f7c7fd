/** `mut` names for places. */
import type { CatalogueEntry } from "../problem.ts";

export const placeProblems = {
  notAPlace: {
    code: "NK0380",
    message: "`mut` names a place that can be written, and {value} is not one",
    example: "export kernel lift(points: vec2[], i: i32) {\n  mut point = points[i];\n  point.y += 1;\n}",
  },
  staleName: {
    code: "NK0381",
    message: "this may {change} {holder} while `{name}` names a part of it",
    hint: "finish with the name first, or declare it again afterwards; in a loop that resizes its list, use an index",
    example: "export kernel reset(mut xs: list<i32>) {\n  mut first = xs[0];\n  xs.push(1);\n  first = 0;\n}",
  },
  partBesideList: {
    code: "NK0382",
    message: "{part} is a part of {whole}, which this call may resize",
    hint: "pass the list alone, with the indices of the part",
    example:
      "kernel drain(mut xs: list<i32>, mut part: i32[]) {\n  xs.clear();\n  part = 0;\n}\n" +
      "export kernel run(mut xs: list<i32>, n: i32) {\n  drain(xs, xs[..n]);\n}",
  },
} satisfies Record<string, CatalogueEntry>;
