/** Fields, swizzles and extents. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { EXTENT_NAMES, type ArrayType, type Type } from "../../typed/types.ts";
import { didYouMean } from "../advice/suggest.ts";
import { checkValue } from "../calls/arguments.ts";
import { calleeNamed } from "../calls/callees.ts";
import { recordName, trialScope, type Scope } from "../context.ts";
import { narrowedField } from "../narrowing.ts";
import { listed, report } from "../report.ts";
import { LANE_NAMES, membersOf, type SymbolInfo } from "../symbols.ts";
import { reportMaybeNull } from "../types/coerce.ts";
import { arrayOf, I32 } from "../types/type-rules.ts";
import { constant, construct, invalid, isInvalid, partOf } from "./nodes.ts";

type MemberNode = Syntax.ExpressionOf<"member">;

export function checkMember(node: MemberNode, scope: Scope): Expression {
  const target = checkValue(node.target, scope);
  recordAccess(node, target.type, scope);
  return narrowedField(memberOf(target, node.name, node.span, scope), scope);
}

/** For the editor, which offers the members of `type` after the dot, or the `variants` of an enum that is named there. */
export function recordAccess(
  { target, name, span }: MemberNode,
  type: Type,
  { checker }: Scope,
  variants?: () => SymbolInfo[],
): void {
  if (span.file !== checker.entry) return;
  const end = Math.max(name.span.end, span.end, target.span.end + 1);
  checker.index.accesses.set(target.span.end, { end, target: type, variants });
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
  if (type.kind === "string" && target.kind === "constant" && name === "length") {
    return constant(String(target.value).length, I32, span);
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
  if (type.kind === "enum") return "take it apart with `match`, as in `match (shape) { Sphere { radius } => … }`";
  const slip = didYouMean(name, members);
  if (slip) return slip;
  if (type.kind === "array" && type.role === "matrix") return "`m[c]` is a column, and `m[c][r]` an entry";
  if (type.kind === "buffer" && membersOf(type.element).some((member) => member.name === name.text)) {
    return `to take it from each element, write \`.map(each => each.${name.text})\``;
  }
  const isFunction = name.text !== "length" && calleeNamed(name, trialScope(scope)) !== undefined;
  if (isFunction)
    return { hint: `to call the function, write \`.${name.text}()\``, fixes: [replacing(name.span, `${name.text}()`)] };
  return members.length > 0 ? `it has ${listed(members)}` : undefined;
}
