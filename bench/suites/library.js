/** Small functions called from JavaScript against those of gl-matrix and three.js, a gradient against its function, and `sort`. */
import { CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

const { hand, nk } = CONTENDERS;
const CASES = {
  multiply: "4×4 product",
  invert: "4×4 inverse",
  slerp: "`slerp`",
  compose: "compose, then transform a point",
  mixed: "4×4 product, plain and typed arrays in turn",
};

const THREE_CASES = {
  "three-cross": "cross product of `Vector3`",
  "three-transform": "`Vector3` through a `Matrix4`",
  "three-multiply": "product of `Matrix4`",
};

async function against(rival, cases) {
  const rows = [];
  for (const [name, title] of Object.entries(cases)) {
    const times = await measure(`library/${name}`, { hand, nk });
    rows.push([title, times.hand, times.nk, times.nk / times.hand]);
  }
  return table(["ns a call", rival, "nk", "ratio"], rows);
}

export default async function library() {
  const tables = [await against("gl-matrix", CASES), await against("three.js", THREE_CASES)];
  const { value, gradient } = await measure("library/rosenbrock", { value: { ...nk, entry: "value" }, gradient: nk });
  const slope = table(
    ["ns a call", "function", "`grad`", "ratio"],
    [["Rosenbrock, 16 variables", value, gradient, gradient / value]],
  );
  const sorting = await measure("library/sort", { hand, nk });
  const order = table(
    ["µs a call", "`Float32Array`'s", "`sort`", "ratio"],
    [["100,000 random floats", sorting.hand, sorting.nk, sorting.nk / sorting.hand]],
  );
  return { text: [...tables, slope, order].join("\n\n") };
}
