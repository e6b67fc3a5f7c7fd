/** Fields, swizzles, extents, indices and slices. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { counted, replacing, type Advice } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { EXTENT_NAMES, type ArrayType, type Type } from "../../typed/types.ts";
import { checkValue } from "../calls/arguments.ts";
import { asIndex } from "../builtins/sequences.ts";
import { calleeNamed } from "../calls/callees.ts";
import { quoted, reportMaybeNull, settle } from "../types/coerce.ts";
import { tryEvaluate } from "./compile-time.ts";
import { recordName, report, trialScope, type Scope } from "../context.ts";
import { constant, construct, invalid, isInvalid, partOf } from "./nodes.ts";
import { checkedBuffer } from "../types/resolve-type.ts";
import { didYouMean } from "../advice/suggest.ts";
import { LANE_NAMES, membersOf, type SymbolInfo } from "../symbols.ts";
import { arrayOf, elementOf, ERROR, I32 } from "../types/type-rules.ts";

type MemberNode = Extract<Syntax.Expression, { kind: "member" }>;

export function checkMember(node: MemberNode, scope: Scope): Expression {
  const target = checkValue(node.target, scope);
  recordAccess(node, target.type, scope);
  return memberOf(target, node.name, node.span, scope);
}

export function recordAccess({ target, name, span }: MemberNode, type: Type, { checker }: Scope): void {
  if (span.file !== checker.entry) return;
  checker.index.accesses.set(target.span.end, {
    end: Math.max(name.span.end, span.end, target.span.end + 1),
    target: type,
  });
}

export function memberOf(target: Expression, name: Syntax.Name, span: Span, scope: Scope): Expression {
  const { type } = target;
  if (isInvalid(target) || name.text === "") return invalid(span);
  if (type.kind === "optional") return reportMaybeNull(target, scope);
  const member = findMember(target, name.text, span, scope);
  if (!member) {
    return report(
      scope,
      nameProblems.unknownMember,
      name.span,
      { name: name.text, type: spellType(type) },
      adviceFor(type, name, scope),
    );
  }
  recordMember(type, name, member.type, scope);
  return member;
}

export function recordMember(owner: Type, name: Syntax.Name, type: Type, scope: Scope): void {
  recordName(scope, name.span, () => describeMember(owner, name.text, type, scope));
}

/** In `Body { pos }` and `const { pos } = body`, one word names both a field and a variable. */
export function recordShorthand(owner: Type, { text, span }: Syntax.Name, type: Type, scope: Scope): void {
  const { entry, index } = scope.checker;
  if (span.file === entry) index.shorthands.set(span.start, { span, symbol: describeMember(owner, text, type, scope) });
}

function describeMember(owner: Type, name: string, type: Type, { checker }: Scope): SymbolInfo {
  const declaration = owner.kind === "struct" ? checker.structs.get(owner)?.entity.declaration : undefined;
  const field = declaration?.fields.find((each) => each.name.text === name);
  return { name, kind: "field", detail: `${name}: ${spellType(type)}`, doc: field?.doc, definition: field?.name.span };
}

function findMember(target: Expression, name: string, span: Span, scope: Scope): Expression | undefined {
  const { type } = target;
  if (type.kind === "struct") {
    const position = type.fields.findIndex((field) => field.name === name);
    return position < 0 ? undefined : partOf(target, position, span);
  }
  if (type.kind === "buffer") {
    const axis = (EXTENT_NAMES[type.rank] as readonly string[]).indexOf(name);
    return axis < 0 ? undefined : { kind: "extent", target, axis, type: I32, span };
  }
  if (type.kind !== "array") return undefined;
  if (name === "length") {
    // In a template, the length may well be a generic size.
    if (scope.frame.unit.template) scope.frame.unit.templateReads++;
    return constant(type.length, I32, span);
  }
  const lanes = lanesOf(type, name);
  if (!lanes || lanes.length === 1) return lanes && partOf(target, lanes[0], span);
  const result = arrayOf(type.element, lanes.length);
  if (target.kind !== "constant") return { kind: "swizzle", target, lanes, type: result, span };
  return construct(
    lanes.map((lane) => partOf(target, lane, span)),
    result,
    span,
  );
}

function lanesOf({ length, role }: ArrayType, name: string): number[] | undefined {
  if (length > 4 || role === "matrix" || name.length > 4) return undefined;
  const readings = LANE_NAMES.map((names) => [...name].map((letter) => names.indexOf(letter)));
  return readings.find((lanes) => lanes.every((lane) => lane >= 0 && lane < length));
}

function adviceFor(type: Type, name: Syntax.Name, scope: Scope): Advice | string | undefined {
  const members = membersOf(type).map((member) => member.name);
  const slip = didYouMean(name, members);
  if (slip) return slip;
  if (type.kind === "array" && type.role === "matrix") return "`m[c]` is a column, and `m[c][r]` an entry";
  if (type.kind === "buffer" && membersOf(type.element).some((member) => member.name === name.text)) {
    return `to take it from each element, write \`.map(each => each.${name.text})\``;
  }
  const isFunction = name.text !== "length" && calleeNamed(name, trialScope(scope)) !== undefined;
  if (isFunction)
    return { hint: `to call the function, write \`.${name.text}()\``, fixes: [replacing(name.span, `${name.text}()`)] };
  return members.length > 0
    ? `it has ${members
        .slice(0, 12)
        .map((member) => `\`${member}\``)
        .join(", ")}`
    : undefined;
}

export function checkIndex(node: Extract<Syntax.Expression, { kind: "index" }>, scope: Scope): Expression {
  const { span } = node;
  const target = checkValue(node.target, scope);
  const [first] = node.indices;
  const isSlice = node.indices.length === 1 && first.kind === "binary" && first.operator === "..";
  const given = (isSlice ? [first.left, first.right] : node.indices).map((index) =>
    checkValue(index, scope, index.kind === "binary" ? I32 : undefined),
  );
  const { type } = target;
  if (isInvalid(target)) return invalid(span);
  if (type.kind === "optional") return reportMaybeNull(target, scope);
  if (type.kind !== "array" && type.kind !== "buffer") {
    const details = {
      name: "[…]",
      needs: "an array, a buffer or a grid",
      value: quoted(target),
      type: spellType(type),
    };
    return report(scope, typeProblems.operand, target.span, details);
  }
  const rank = type.kind === "buffer" ? type.rank : 1;
  if (node.indices.length !== rank) {
    const details = {
      type: spellType(type),
      expected: rank === 1 ? "1 index" : `${rank} indices`,
      actual: node.indices.length,
    };
    const hint =
      rank > 1 ? `write \`g[${["x", "y", "z"].slice(0, rank).join(", ")}]\`` : "index one level at a time: `m[c][r]`";
    return report(scope, typeProblems.indexCount, span, details, hint);
  }
  const range = given.find(({ kind }) => kind === "range");
  if (range && rank > 1) {
    const hint = "a grid has no slices: copy a part with `generate(w, h, (x, y) => g[left + x, top + y])`";
    return report(scope, typeProblems.mismatch, range.span, { expected: "an index", actual: "a range" }, hint);
  }
  const indices = given.map((index) => asIndex(index, scope));
  if (indices.some(isInvalid)) return invalid(span);
  if (isSlice) return slice(settle(target, scope), indices, span, scope);
  const position = type.kind === "array" ? knownIndex(indices[0], scope) : undefined;
  if (type.kind === "buffer" || position === undefined) {
    return { kind: "index", target, indices, type: type.element, span };
  }
  return position >= 0 && position < type.length
    ? partOf(target, position, span)
    : reportOutside(String(position), type, first.span, scope);
}

function slice(target: Expression, [start, end]: readonly Expression[], span: Span, scope: Scope): Expression {
  if (target.type.kind === "array") {
    const [from, to] = [knownIndex(start, scope), knownIndex(end, scope)];
    const isOutside = from !== undefined && to !== undefined && from < to && (from < 0 || to > target.type.length);
    if (isOutside) return reportOutside(`${from}..${to}`, target.type, span, scope);
  }
  return {
    kind: "slice",
    target,
    start,
    end,
    type: checkedBuffer(elementOf(target.type) ?? ERROR, 1, span, scope),
    span,
  };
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
