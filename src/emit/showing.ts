/** The calls of the runtime by which a print logs, and a failed check throws, in every style. */
import type { Evidence } from "../ir/ir.ts";
import type { Shown } from "../typed/shown.ts";
import type { ModuleBuilder } from "./module.ts";
import * as js from "./tree/js.ts";

/** What a back end has computed for the leaves of a `Shown`. */
export interface Leaves {
  readonly scalars: readonly js.Expression[];
  readonly columns: readonly js.Expression[];
}

const FAILURES = { indices: "failIndices", bounds: "failBounds" } as const;

/** Logs the values or, with `failure`, throws that text with them after it. */
export function showCall(
  module: ModuleBuilder,
  shown: readonly Shown[],
  leaves: Leaves,
  failure?: js.Expression,
): js.Call {
  const values = shown.map((each) => valueOf(each, leaves));
  return failure
    ? js.call(module.helper("failWithValues"), [failure, ...values])
    : js.call(module.helper("logValues"), values);
}

/** `scalars` stand for the values of the evidence. */
export function failureCall(
  module: ModuleBuilder,
  text: string,
  evidence: Evidence | undefined,
  scalars: readonly js.Expression[],
): js.Call {
  const message = js.literal(text);
  if (evidence?.kind === "values") return showCall(module, evidence.shown, { scalars, columns: [] }, message);
  return js.call(module.helper(evidence ? FAILURES[evidence.kind] : "failCheck"), [message, ...scalars]);
}

function valueOf(shown: Shown, leaves: Leaves): js.Expression {
  const inner = (part: Shown): js.Expression => valueOf(part, leaves);
  switch (shown.kind) {
    case "literal":
      return js.literal(shown.value);
    case "scalar":
      return leaves.scalars[shown.leaf];
    case "array":
      return js.array(shown.items.map(inner));
    case "object":
      return js.object(shown.fields.map(([name, value]) => [name, inner(value)]));
    case "choice":
      return js.conditional(leaves.scalars[shown.test], inner(shown.then), inner(shown.otherwise));
    case "column": {
      const factors = [
        ...shown.extents.map((leaf) => leaves.scalars[leaf]),
        ...(shown.stride === 1 ? [] : [js.literal(shown.stride)]),
      ];
      const copy = js.callMethod(leaves.columns[shown.column], "slice", [
        0,
        factors.reduce((a, b) => js.binary(a, "*", b)),
      ]);
      return shown.isPlainArray ? js.callMethod(js.global("Array"), "from", [copy]) : copy;
    }
  }
}
