/** `mean`, `argmin`, `argmax` and `scan`. They are checked here, and written in `templates/builtins/totals.nk`. */
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import type { Expression } from "../../typed/tree.ts";
import { widened, type ScalarType, type Type } from "../../typed/types.ts";
import { abandon, functionFor } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { commonScalar } from "../expressions/elementwise.ts";
import { constant, invalid, isInvalid, newLocal, read } from "../expressions/nodes.ts";
import { reportOperand } from "../report.ts";
import { convert } from "../types/convert.ts";
import { checkedArray, checkedBuffer } from "../types/resolve-type.ts";
import * as Types from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { accumulatorType, startOf } from "./reductions.ts";
import { asElement, offerFor, sequenceOf, sourceOf, type Sequence } from "./sequences.ts";
import { viewBuiltins } from "./views.ts";
import { callWritten } from "./written.ts";

export const totalBuiltins: Readonly<Record<string, Builtin>> = {
  mean: {
    parameters: ["xs"],
    doc: "The mean of a sequence, added in doubles. It is an `f32` for `f32`s, and else an `f64`. Of nothing, it throws.",
    yields: true,
    call: mean,
  },
  argmin: indexOfExtreme("lowest"),
  argmax: indexOfExtreme("highest"),
  scan: {
    parameters: ["xs", "combine", "initial"],
    doc: "The running totals of a sequence, each including its own element. `combine` is offered the total, the element, then its index.",
    yields: true,
    call: scan,
  },
};

function mean(call: Call): Expression {
  const { name, args, span, scope } = call;
  const source = flattened(sequenceOf(args[0], name, scope), call);
  if (!source || !commonScalar([source], "numbers", call)) return invalid(span);
  const { kind, element } = source.type;
  const isWords = kind === "buffer" && [Types.I32, Types.U32].some((word) => Types.sameType(element, word));
  if (isWords) return callWritten("totals", "meanOfWords", [source], call);
  const doubles = convert(source, Types.withScalar(source.type, Types.F64));
  const result = callWritten("totals", kind === "array" ? "meanOfArray" : "mean", [doubles], call);
  return convert(result, Types.withScalar(element, Types.floating(Types.scalarOf(element)!)));
}

function indexOfExtreme(which: "lowest" | "highest"): Builtin {
  const call = (site: Call): Expression => {
    const { name, args, span } = site;
    const source = flattened(sourceOf(args[0], site), site);
    const type = source && numberIn(source, source.type.element, site);
    if (!type) return invalid(span);
    const scalar = widened(type.name);
    const [lowest, highest] = isInteger(scalar) ? INTEGER_RANGES[scalar] : [-Infinity, Infinity];
    const farthest = constant(which === "lowest" ? highest : lowest, type, span);
    const numbers = convert(source, Types.bufferOf(type));
    return callWritten("totals", "indexOfExtreme", [numbers, farthest, constant(name, Types.STRING, span)], site);
  };
  const doc = `The index of the first ${which} number of a sequence, or of its first NaN. Of nothing, it throws.`;
  return { parameters: ["xs"], doc, yields: true, call };
}

function scan(call: Call): Expression {
  const { args, span, scope } = call;
  const source = flattened(sourceOf(args[0], call), call);
  const start = startOf(call);
  if (!source || isInvalid(start)) return abandon([args[1]], span);
  const total = accumulatorType(source, start, { ...call, hint: Types.elementOf(call.hint) });
  const shape = source.type;
  const type =
    shape.kind === "array" ? checkedArray(total, shape.length, span, scope) : checkedBuffer(total, 1, span, scope);
  // Checking the function again inside a trial would double the time for each level of nesting.
  if (scope.frame.unit.trial && Types.isUntyped(start.type)) return read(newLocal(type, span));
  const combine = functionFor(args[1], { ...offerFor([source], [total]), result: total }, scope);
  const initial = asElement(start, total, scope);
  if (type.kind === "error" || isInvalid(combine) || isInvalid(initial)) return invalid(span);
  return callWritten("totals", shape.kind === "array" ? "scanOfArray" : "scan", [source, combine, initial], call);
}

/** A grid as a buffer, x first, and a matrix or a quaternion as a plain array. */
export function flattened(source: Sequence | undefined, call: Call): Sequence | undefined {
  if (source?.type.kind === "array") return convert(source, { ...source.type, role: "plain" }) as Sequence;
  if (!source || source.type.rank === 1) return source;
  return sequenceOf(viewBuiltins.flatten.call({ ...call, args: [source] }), call.name, call.scope);
}

/** The type in which what `owner` gives is compared. Undefined once it is reported to be no single number. */
export function numberIn(owner: Expression, type: Type, { name, scope }: Call): ScalarType | undefined {
  const scalar = type.kind === "scalar" ? Types.scalarOf(type) : undefined;
  if (scalar && scalar.name !== "bool") return Types.scalar(widened(scalar.name));
  if (Types.hasError(type)) return undefined;
  const hint =
    name === "sort"
      ? "give it a key that is one number, as in `sort(xs, x => x.depth)`"
      : "`map` each element to one number first";
  return void reportOperand(owner, "single numbers to compare", { name, scope }, hint);
}
