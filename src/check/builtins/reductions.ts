/** `reduce`, `sum`, `any` and `all`, and `min` and `max` of one sequence. */
import type { Span } from "../../../grammar/source.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Constant, Expression, ExpressionOf } from "../../typed/tree.ts";
import { contains, enumOf, holdsMemory, isNarrow, partsOf, withoutList, type Type } from "../../typed/types.ts";
import { abandon, functionFor, isValue, valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import type { Scope } from "../context.ts";
import { constant, invalid, isInvalid, lambdaGiving, newLocal, read } from "../expressions/nodes.ts";
import { applyBinary } from "../expressions/operators.ts";
import { report, reportOperand } from "../report.ts";
import { coerce, costOfValue } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import * as Types from "../types/type-rules.ts";
import { warnOfArrayBesideBuffer } from "../warnings/array-beside-buffer.ts";
import type { Builtin } from "./builtin.ts";
import { asElement, offerFor, sequenceBuiltins, sequenceOf, sourceOf, type Sequence } from "./sequences.ts";

export const reductionBuiltins: Readonly<Record<string, Builtin>> = {
  reduce: {
    parameters: ["xs", "combine", "initial"],
    doc: "Folds a sequence, first to last. `combine` is offered the accumulator, the element, then its indices.",
    call: reduce,
  },
  sum: {
    parameters: ["xs"],
    doc: "Adds up a sequence, first to last. The sum of nothing is 0, and one of integers wraps.",
    call: (call) => reduction("sum", call),
  },
  any: quantifier("any", "Whether any element is true, or passes `test`."),
  all: quantifier("all", "Whether every element is true, or passes `test`."),
};

function reduce(call: Call): Expression {
  const { args, span, scope } = call;
  const source = sourceOf(args[0], call);
  const start = startOf(call);
  if (!source || isInvalid(start)) return abandon([args[1]], span);
  const type = accumulatorType(source, start, call);
  // Checking the function again inside a trial would double the time for each level of nesting.
  if (scope.frame.unit.trial && Types.isUntyped(start.type)) return read(newLocal(type, span));
  const callback = functionFor(args[1], { ...offerFor([source], [type]), result: type }, scope);
  const initial = asElement(start, type, scope);
  return isInvalid(callback) || isInvalid(initial)
    ? invalid(span)
    : { kind: "reduce", source, callback, initial, type, span };
}

/** The first total of `reduce` or `scan`. */
export function startOf({ name, args, span, scope }: Call): Expression {
  const start = args[2];
  if (start.kind !== "pending") return valueOf(start, scope);
  const details = { expected: "a first value", actual: "a function" };
  report(scope, typeProblems.mismatch, start.span, details, `write \`xs.${name}((total, x) => …, initial)\``);
  return abandon([start], span);
}

/** A literal start takes the type that the function returns, which a trial run with the literal's own type finds. */
export function accumulatorType(source: Sequence, start: Expression, { args, scope, hint }: Call): Type {
  if (start.type.kind === "null") return hint?.kind === "optional" ? hint : Types.optionalOf(source.type.element);
  if (!Types.isUntyped(start.type)) return start.type;
  const combine = args[1];
  const offer = offerFor([source], [start.type]);
  let tried = isValue(combine) ? combine.type : Types.ERROR;
  if (combine.kind === "pending") {
    const parameters = offer.parameters?.map((type, i) => combine.parameters[i] ?? type);
    tried = combine.make({ ...offer, parameters, hint, trial: true }).type;
  }
  const settled = Types.settledType(start.type);
  if (tried.kind !== "function" || Types.hasError(tried.result)) {
    const scalar = Types.scalarOf(source.type.element);
    return (scalar && Types.meet(start.type, Types.withScalar(start.type, scalar))) ?? settled;
  }
  const { result } = tried;
  const entry = start.type.kind === "scalar" && result.kind === "array" ? Types.scalarOf(result) : result;
  return entry && costOfValue(start, entry, scope) !== undefined ? result : settled;
}

export function reduction(operation: "sum" | "min" | "max", { name, args, span, scope }: Call): Expression {
  const sequence = sequenceOf(args[0], name, scope);
  if (!sequence) return invalid(span);
  const { element } = sequence.type;
  const isNumeric = !contains(
    element,
    (part) =>
      Types.isBool(part) || enumOf(part) !== undefined || ["optional", "function", "buffer"].includes(part.kind),
  );
  const core = Types.coreOf(element);
  if (isNumeric && core.kind === "scalar") {
    const source = isNarrow(core.name)
      ? convert(sequence, withoutList(Types.withScalar(sequence.type, Types.I32)))
      : sequence;
    return { kind: "reduction", operation, source, type: Types.elementOf(source.type) ?? element, span };
  }
  if (isNumeric && operation === "sum") return sumOfStructs(sequence, span, scope);
  const hint = Types.isBool(core)
    ? "to count, convert first: `sum(i32(flags))`"
    : "`map` it to numbers first, or use `reduce`";
  return reportOperand(sequence, "numbers", { name, scope }, hint);
}

/** Starts from a struct of zeros, and uses whatever `+` the struct has. */
function sumOfStructs(source: Sequence, span: Span, scope: Scope): Expression {
  const type = source.type.element;
  const [total, next] = [newLocal(type, span, "total"), newLocal(type, span)];
  const added = coerce(applyBinary("+", read(total), read(next), span, scope), type, scope);
  if (isInvalid(added)) return added;
  if (added.kind === "elementwise") return { kind: "reduction", operation: "sum", source, type, span };
  const callback = lambdaGiving([total, next], added, span);
  return { kind: "reduce", source, callback, initial: constant(zeroOf(type), type, span), type, span };
}

function zeroOf(type: Type): Constant {
  return type.kind === "array" || type.kind === "struct" ? partsOf(type).map(zeroOf) : 0;
}

/** Goes on through nested arrays, so that `all(a == b)` is one `bool` for matrices too. */
function quantifier(operation: ExpressionOf<"reduction">["operation"], doc: string): Builtin {
  const call = (site: Call): Expression => {
    const { name, args, span, scope } = site;
    const given = args.length === 2 ? sequenceBuiltins.map.call({ ...site, hint: undefined }) : args[0];
    if (isValue(given) && Types.isBool(given.type)) return given;
    const sequence = sequenceOf(given, name, scope);
    if (!sequence) return invalid(span);
    if (!Types.isBool(Types.coreOf(sequence.type)) || contains(sequence.type, (part) => part.kind === "optional")) {
      return reportOperand(sequence, "bools", { name, scope }, `compare first, as in \`${name}(xs > 0)\``);
    }
    if (holdsMemory(sequence.type.element)) {
      return reportOperand(sequence, "bools", { name, scope }, `ask each buffer: \`.${name}(xs => ${name}(xs))\``);
    }
    warnOfArrayBesideBuffer(operation, sequence, scope);
    let result: Expression = sequence;
    for (let type = Types.elementOf(result.type); type; type = Types.elementOf(type)) {
      result = { kind: "reduction", operation, source: result, type, span };
    }
    return result;
  };
  return { parameters: ["xs", "test"], arity: [1, 2], doc, call };
}
