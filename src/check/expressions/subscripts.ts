/** What stands in square brackets: an index for each axis, a vector of them, or ranges, which make a view. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { counted } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import type { ArrayType, BufferType, Type } from "../../typed/types.ts";
import { indicesOf, mapIndices, rangeOf, type Reindexing, type Subscript } from "../../typed/views/reindexing.ts";
import { asIndex } from "../builtins/sequences.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import { report, reportOperand } from "../report.ts";
import { coerce, reportMaybeNull, settle } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import { checkedBuffer } from "../types/resolve-type.ts";
import { arrayOf, bufferOf, elementOf, ERROR, I32, sameType, scalar, U32 } from "../types/type-rules.ts";
import { tryEvaluate } from "./compile-time.ts";
import { invalid, isInvalid, partOf } from "./nodes.ts";

type IndexNode = Syntax.ExpressionOf<"index">;

export function checkIndex(node: IndexNode, scope: Scope): Expression {
  const { span } = node;
  const target = unitsOfText(checkValue(node.target, scope));
  const subscripts = node.indices.map((index) => checkSubscript(index, scope));
  const { type } = target;
  if (isInvalid(target)) return invalid(span);
  if (type.kind === "optional") return reportMaybeNull(target, scope);
  if (type.kind !== "array" && type.kind !== "buffer") {
    return reportOperand(target, "an array, a buffer or a grid", { name: "[…]", scope });
  }
  const rank = type.kind === "buffer" ? type.rank : 1;
  const [first] = subscripts;
  if (rank > 1 && subscripts.length === 1 && first.kind === "index") {
    if (isInvalid(first.index)) return invalid(span);
    if (first.index.type.kind === "array") {
      const indices = asIndices(first.index, first.index.type, rank, scope);
      return indices.some(isInvalid) ? invalid(span) : { kind: "index", target, indices, type: type.element, span };
    }
  }
  if (subscripts.length !== rank) return reportCount(type, rank, subscripts, span, scope);

  const view = mapIndices({ kind: "slice", subscripts }, (index) => asIndex(index, scope));
  const indices = indicesOf(view);
  if (indices.some(isInvalid)) return invalid(span);
  const kept = subscripts.filter(({ kind }) => kind === "range").length;
  if (kept > 0) return slice(settle(target, scope), view, kept as BufferType["rank"], span, scope);
  const position = type.kind === "array" ? knownIndex(indices[0], scope) : undefined;
  if (type.kind === "buffer" || position === undefined) {
    return { kind: "index", target, indices, type: type.element, span };
  }
  return position >= 0 && position < type.length
    ? partOf(target, position, span)
    : reportOutside(String(position), type, node.indices[0].span, scope);
}

/** A string as the table of its UTF-16 units. Anything else stays as it is. */
function unitsOfText(value: Expression): Expression {
  if (value.kind !== "constant" || typeof value.value !== "string") return value;
  const units = value.value.split("").map((unit) => unit.charCodeAt(0));
  const unit = scalar("u16");
  return units.length > 0
    ? { ...value, value: units, type: arrayOf(unit, units.length) }
    : { ...value, value: { extents: [0], elements: [] }, type: bufferOf(unit) };
}

function checkSubscript(node: Syntax.Expression, scope: Scope): Subscript<Expression> {
  const check = (index: Syntax.Expression): Expression =>
    checkValue(index, scope, index.kind === "binary" ? I32 : undefined);
  const isRange = node.kind === "openRange" || (node.kind === "binary" && node.operator === "..");
  if (!isRange) return { kind: "index", index: check(node) };
  return { kind: "range", start: node.left && check(node.left), end: node.right && check(node.right) };
}

/** The lanes of a vector, where each can be had alone, and otherwise the vector. Those of a `u32` keep their bits. */
function asIndices(given: Expression, { element }: ArrayType, rank: number, scope: Scope): readonly Expression[] {
  const type = arrayOf(I32, rank);
  const hint = sameType(given.type, arrayOf(element, rank)) ? `convert it with \`vec${rank}i(…)\`` : undefined;
  const vector = sameType(given.type, arrayOf(U32, rank)) ? convert(given, type) : coerce(given, type, scope, hint);
  if (vector.kind === "construct") return vector.parts;
  const isPlain = vector.kind === "local" || (vector.kind === "constant" && !isInvalid(vector));
  return isPlain ? Array.from({ length: rank }, (_, lane) => partOf(vector, lane)) : [vector];
}

function reportCount(
  type: Type,
  rank: number,
  subscripts: readonly Subscript<Expression>[],
  span: Span,
  scope: Scope,
): Expression {
  const details = {
    type: spellType(type),
    expected: rank === 1 ? "1 index" : `${rank} indices`,
    actual: subscripts.length,
  };
  const written = (first: string): string => `\`g[${[first, "y", "z"].slice(0, rank).join(", ")}]\``;
  const hint =
    rank > 1
      ? `write ${written("x")} for a cell, or ${written("..")} for a row`
      : "index one level at a time: `m[c][r]`";
  return report(scope, typeProblems.indexCount, span, details, hint);
}

function slice(
  target: Expression,
  view: Reindexing<Expression>,
  rank: BufferType["rank"],
  span: Span,
  scope: Scope,
): Expression {
  const range = rangeOf(view);
  if (range && target.type.kind === "array") {
    const { length } = target.type;
    const from = range.start ? knownIndex(range.start, scope) : 0;
    const to = range.end ? knownIndex(range.end, scope) : length;
    const isOutside = from !== undefined && to !== undefined && from < to && (from < 0 || to > length);
    if (isOutside) return reportOutside(`${from}..${to}`, target.type, span, scope);
  }
  return viewOf(target, view, rank, span, scope);
}

export function viewOf(
  target: Expression,
  view: Reindexing<Expression>,
  rank: BufferType["rank"],
  span: Span,
  scope: Scope,
): Expression {
  if (isInvalid(target)) return invalid(span);
  return { kind: "view", target, view, type: checkedBuffer(elementOf(target.type) ?? ERROR, rank, span, scope), span };
}

function knownIndex(index: Expression, scope: Scope): number | undefined {
  const known = tryEvaluate(index, scope);
  return known && Number(known.value);
}

function reportOutside(index: string, type: ArrayType, span: Span, scope: Scope): Expression {
  return report(scope, typeProblems.outOfRange, span, {
    index,
    type: spellType(type),
    count: counted(type.length, "element"),
  });
}
