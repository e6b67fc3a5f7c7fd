/** `generate`, `map`, `filter`, `forEach`, and the borders. */
import { textOf } from "../../../grammar/source.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { isStorable } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import type { Border, Expression } from "../../typed/tree.ts";
import { holdsMemory, isNarrow, scalarCount, withoutList, withoutOptional } from "../../typed/types.ts";
import type { ArrayType, BufferType, Type } from "../../typed/types.ts";
import { abandon, functionFor, isValue, valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import type { Argument, Offer, Scope } from "../context.ts";
import { evaluate, isCompileTime, tryEvaluate } from "../expressions/compile-time.ts";
import { invalid, isInvalid } from "../expressions/nodes.ts";
import { report, reportOperand } from "../report.ts";
import { coerce, reportMaybeNull, settle } from "../types/coerce.ts";
import { asStored, convert } from "../types/convert.ts";
import { asCount } from "../types/integer-places.ts";
import { checkedArray, checkedBuffer, MOST_SCALARS } from "../types/resolve-type.ts";
import {
  BOOL,
  coreOf,
  elementOf,
  ERROR,
  I32,
  isNumber,
  mixScalars,
  sameType,
  scalarOf,
  settledType,
  U32,
  VOID,
  withScalar,
} from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";

export type Sequence = Expression & { readonly type: ArrayType | BufferType };

export const sequenceBuiltins: Readonly<Record<string, Builtin>> = {
  generate: {
    parameters: ["count", "element"],
    arity: [2, 4],
    doc: "A sequence with `element(i)` at each index; with two or three counts, a grid. One compile-time count gives a fixed array.",
    call: generate,
  },
  map: {
    parameters: ["xs", "f"],
    arity: [2, Infinity],
    doc: "`f` of each element of one or more sequences. It is offered the elements, then the indices.",
    call: map,
  },
  filter: {
    parameters: ["xs", "keep"],
    doc: "The elements for which `keep` holds. They are stored only where that is needed.",
    call: filter,
  },
  forEach: {
    parameters: ["xs", "visit"],
    doc: "Calls `visit` with each element and its indices, in order.",
    call: forEach,
  },
  clamped: border("clamped", "a a | a b c | c c"),
  wrapped: border("wrapped", "b c | a b c | a b"),
  mirrored: border("mirrored", "b a | a b c | c b"),
  padded: border("padded", "fill fill | a b c | fill fill"),
};

/** A fixed array, range, buffer, grid or list. Undefined once it is reported to be none. */
export function sequenceOf(argument: Argument, name: string, scope: Scope): Sequence | undefined {
  const value = isValue(argument) ? argument : valueOf(argument, scope);
  if (isSequence(value)) return value;
  if (value.type.kind === "optional") reportMaybeNull(value, scope);
  else if (!isInvalid(value)) {
    const isCount = sameType(value.type, I32) || scalarOf(value.type)?.untyped === "integer";
    reportOperand(value, "a sequence", { name, scope }, isCount ? "to count, write a range: `0..n`" : undefined);
  }
  return undefined;
}

/** As `sequenceOf`, with a type for its literals, so that its elements can be a function's arguments. */
export function sourceOf(argument: Argument, { name, scope }: Call): Sequence | undefined {
  const sequence = sequenceOf(argument, name, scope);
  const settled = sequence && settle(sequence, scope);
  return settled && isSequence(settled) ? settled : undefined;
}

function isSequence(value: Expression): value is Sequence {
  return value.type.kind === "array" || value.type.kind === "buffer";
}

function rankOf({ type }: Sequence): 1 | 2 | 3 {
  return type.kind === "buffer" ? type.rank : 1;
}

/** Offers `leading`, the elements, then the indices. */
export function offerFor(sources: readonly Sequence[], leading: readonly Type[] = []): Offer {
  const values = [...leading, ...sources.map(({ type }) => type.element)];
  return { parameters: [...values, ...Array<Type>(rankOf(sources[0])).fill(I32)], essential: values.length };
}

/** An index, a count or the end of a slice. A `u32` keeps its bits. */
export function asIndex(value: Expression, scope: Scope): Expression {
  if (sameType(value.type, U32)) return convert(value, I32);
  const isFloat = isNumber(value.type) && value.type.untyped !== "integer";
  return coerce(asCount(value, scope), I32, scope, isFloat ? adviceForFloatIndex(value) : undefined);
}

function adviceForFloatIndex({ span }: Expression): string {
  return textOf(span).includes("/")
    ? "`/` never truncates: write `div(a, b)`, or convert with `i32(…)`"
    : "convert it with `i32(…)`: `floor` of a float, a quotient and a power are floats, even when whole";
}

/** A value for one element. A scalar fills an element that is a fixed array. */
export function asElement(value: Expression, element: Type, scope: Scope): Expression {
  const isVector = element.kind === "array" && !holdsMemory(element);
  const scalar = isVector && value.type.kind === "scalar" && coreOf(element).kind === "scalar" && coreOf(element);
  return scalar ? convert(coerce(value, scalar, scope), element) : coerce(value, element, scope);
}

/** Where a buffer is declared, a longer `generate` is one from the start. A shorter one is written out. */
const LONGEST_FOR_BUFFER = 64;

function generate({ args, span, scope, hint }: Call): Expression {
  const counts = args.slice(0, -1).map((count) => asIndex(valueOf(count, scope), scope));
  const callback = functionFor(
    args[counts.length],
    { parameters: counts.map(() => I32), hint: elementOf(hint) },
    scope,
  );
  if (counts.length === 1 && isCompileTime(counts[0], scope)) counts[0] = evaluate(counts[0], scope);
  if (counts.some(isInvalid)) return invalid(span);
  const element = elementFrom(callback, scope);
  const length = counts.length === 1 && counts[0].kind === "constant" ? Number(counts[0].value) : 0;
  const isLong = length > LONGEST_FOR_BUFFER && hint !== undefined && withoutOptional(hint).kind === "buffer";
  const isBuffer = (isLong || length * scalarCount(element) > MOST_SCALARS) && isStorable(element);
  const type =
    length > 0 && !isBuffer
      ? checkedArray(element, length, span, scope)
      : checkedBuffer(element, counts.length as 1 | 2 | 3, span, scope);
  return { kind: "generate", counts, callback, type, span };
}

function elementFrom(callback: Expression, scope: Scope): Type {
  if (callback.type.kind !== "function") return ERROR;
  if (callback.type.result.kind !== "void") return callback.type.result;
  const hint = "a lambda with `{ … }` needs a `return`; for effects alone, use `forEach`";
  return report(scope, typeProblems.noValue, callback.span, { value: "this function" }, hint).type;
}

function map(call: Call): Expression {
  const { name, args, span, scope, hint } = call;
  const given = args.slice(0, -1).map((argument) => sourceOf(argument, call));
  if (!given.every((source) => source !== undefined)) return abandon(args.slice(-1), span);

  const shape = (given.find(({ type }) => type.kind === "buffer") ?? given[0]).type;
  const misfit = given.find((source) =>
    shape.kind === "buffer"
      ? rankOf(source) !== shape.rank
      : source.type.kind === "array" && source.type.length !== shape.length,
  );
  if (misfit) {
    return report(scope, typeProblems.shapes, span, { name, first: spellType(shape), second: spellType(misfit.type) });
  }
  const callback = functionFor(args[given.length], { ...offerFor(given), hint: elementOf(hint) }, scope);
  const element = elementFrom(callback, scope);
  if (shape.kind === "array") {
    return { kind: "map", sources: given, callback, type: checkedArray(element, shape.length, span, scope), span };
  }
  const sources = given.map((source) => asBuffer(source, scope));
  const type = checkedBuffer(element, shape.rank, span, scope);
  return { kind: "map", sources, callback, type, span };
}

function asBuffer(source: Sequence, scope: Scope): Expression {
  return source.type.kind === "buffer"
    ? convert(source, withoutList(source.type))
    : convert(source, checkedBuffer(source.type.element, 1, source.span, scope));
}

function filter(call: Call): Expression {
  const { args, span, scope } = call;
  const source = sourceOf(args[0], call);
  if (!source) return abandon(args.slice(1), span);
  const callback = functionFor(args[1], { ...offerFor([source]), result: BOOL }, scope);
  const type = checkedBuffer(source.type.element, 1, span, scope);
  if (isInvalid(callback) || type.kind !== "buffer") return invalid(span);
  return { kind: "filter", source, callback, type, span };
}

function forEach(call: Call): Expression {
  const { args, span, scope } = call;
  const source = sourceOf(args[0], call);
  if (!source) return abandon(args.slice(1), span);
  const callback = functionFor(args[1], { ...offerFor([source]), result: VOID }, scope);
  return isInvalid(callback) ? callback : { kind: "forEach", source, callback, type: VOID, span };
}

function border(mode: Border, picture: string): Builtin {
  const call = (site: Call): Expression => {
    const { args, span, scope } = site;
    const [wrapped, fill] = args.map((argument) => valueOf(argument, scope));
    const sequence = sourceOf(fill ? literalsBeside(wrapped, fill, scope) : wrapped, site);
    if (!sequence) return invalid(span);
    const source = fill ? widenedFor(fill, asBuffer(sequence, scope), scope) : asBuffer(sequence, scope);
    const node = { kind: "border", mode, source, type: source.type, span } as const;
    return fill ? { ...node, fill: asElement(fill, elementOf(source.type) ?? ERROR, scope) } : node;
  };
  const parameters = mode === "padded" ? ["xs", "fill"] : ["xs"];
  return { parameters, doc: `Makes a buffer or grid readable at any index: \`${picture}\`.`, call };
}

/** `padded([1, 2, 3], 0.5)` is made of floats. */
function literalsBeside(wrapped: Expression, fill: Expression, scope: Scope): Expression {
  const scalar = scalarOf(fill.type);
  if (!scalar || scalar.untyped === "integer") return wrapped;
  return settle(wrapped, scope, settledType(scalar));
}

/** Padding is read and never stored, so `padded(bytes, -1)` is made of `i32`s, and does not saturate. */
function widenedFor(fill: Expression, source: Expression, scope: Scope): Expression {
  const [element, scalar] = [scalarOf(source.type), scalarOf(asStored(fill).type)];
  if (!element || !scalar || !isNarrow(element.name) || sameType(element, scalar)) return source;
  const known = tryEvaluate(fill, scope);
  const stored = known && tryEvaluate(convert(known, withScalar(known.type, element)), scope);
  if (known && stored && String(stored.value) === String(known.value)) return source;
  const common = mixScalars(element, scalar) ?? scalar;
  return common.name === "bool" ? source : convert(source, withScalar(source.type, common));
}
