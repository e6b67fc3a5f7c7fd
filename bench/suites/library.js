/** Small functions called from JavaScript against gl-matrix's own, a gradient against its function, and `sort`. */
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

export default async function library() {
  const rows = [];
  for (const [name, title] of Object.entries(CASES)) {
    const times = await measure(`library/${name}`, { "gl-matrix": hand, nk });
    rows.push([title, times["gl-matrix"], times.nk, times.nk / times["gl-matrix"]]);
  }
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
  return { text: `${table(["ns a call", "gl-matrix", "nk", "ratio"], rows)}\n\n${slope}\n\n${order}` };
}
