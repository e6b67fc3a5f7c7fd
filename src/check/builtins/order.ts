/** `sort` and `argsort`. They are checked here, and written in `templates/builtins/order.nk`. */
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Expression } from "../../typed/tree.ts";
import { abandon, functionFor } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { invalid, lambdaGiving, newLocal, read } from "../expressions/nodes.ts";
import { report, reportOperand } from "../report.ts";
import { coerce } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import { bufferOf } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { sourceOf } from "./sequences.ts";
import { flattened, numberIn } from "./totals.ts";
import { callWritten } from "./written.ts";

export const orderBuiltins: Readonly<Record<string, Builtin>> = {
  sort: {
    parameters: ["xs", "key"],
    arity: [1, 2],
    doc: "Sorts a buffer or a fixed array in place, by its numbers or by `key`: ascending, stable, and NaN last.",
    yields: true,
    call: sort,
  },
  argsort: {
    parameters: ["xs"],
    doc: "The indices of a sequence of numbers, in the order that `sort` would put those in.",
    yields: true,
    call: argsort,
  },
};

function sort(call: Call): Expression {
  const { name, args, span, scope } = call;
  const source = sourceOf(args[0], call);
  if (!source) return abandon(args.slice(1), span);
  const { type } = source;
  if (type.kind === "array" ? type.role !== "plain" : type.rank > 1) {
    reportOperand(source, "a buffer or a plain array", { name, scope });
    return abandon(args.slice(1), span);
  }
  const given = args.at(1);
  if (given?.kind === "pending" && given.parameters.length === 2) {
    const hint = "`sort` takes a key: write `x => x.depth`, or `x => -x.depth` for descending order";
    return report(scope, typeProblems.mismatch, given.span, { expected: "a key", actual: "a comparison" }, hint);
  }
  const element = newLocal(type.element, span);
  const key = given
    ? functionFor(given, { parameters: [type.element] }, scope)
    : lambdaGiving([element], read(element), span);
  const result = key.type.kind === "function" && numberIn(given ? key : source, key.type.result, call);
  if (!result) return invalid(span);
  const widenedKey = coerce(key, { kind: "function", parameters: [{ type: type.element }], result }, scope);
  return callWritten("order", type.kind === "array" ? "sortArray" : "sort", [source, widenedKey], call);
}

function argsort(call: Call): Expression {
  const source = flattened(sourceOf(call.args[0], call), call);
  const type = source && numberIn(source, source.type.element, call);
  return type ? callWritten("order", "argsort", [convert(source, bufferOf(type))], call) : invalid(call.span);
}
