/** What keeps a place in a list from being used after the list has shrunk from under it. */
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import type { Expression, ExpressionOf, Statement, StatementOf } from "../../typed/tree.ts";
import { contains, isListType, type Type } from "../../typed/types.ts";
import { walkTyped, type TypedNode } from "../../typed/walk.ts";
import { report, type Scope } from "../context.ts";
import { hold, type LetBinding } from "../expressions/nodes.ts";
import { pathTo } from "../../typed/paths.ts";
import { quoted } from "../types/coerce.ts";
import { holdsFunction } from "../types/type-rules.ts";
import { overlapOf } from "./overlap.ts";
import { pinned } from "./places.ts";

/** A buffer or a grid, which unlike a list keeps its size. */
export function isFixedBuffer(type: Type): boolean {
  return type.kind === "buffer" && !type.list;
}

/**
 * Where an assignment may resize the list that it stores in, spells out its order, so that the store is checked last.
 *
 *     heap[i] += heap.pop()   →   const at = i;  const old = heap[at];  const value = old + heap.pop();  heap[at] = value
 */
export function checkedLast(assignment: StatementOf<"assign">): Statement[] {
  const { target, current, value, span } = assignment;
  if (!listsOn(target).some((list) => findResizing([target, value], list))) return [assignment];
  const bindings: LetBinding[] = [];
  const place = pinned(target, bindings);
  if (current) bindings.push({ local: current, value: place });
  const store: Statement = { kind: "assign", target: place, value: hold(value, bindings), span };
  return [...bindings.map((binding): Statement => ({ kind: "declare", ...binding, span })), store];
}

/** A `mut` argument is found before the later arguments run, so they may not resize a list that it lies in. */
export function checkLaterArguments({ target, arguments: passed }: ExpressionOf<"call">, scope: Scope): void {
  passed.forEach((place, i) => {
    if (target.parameters[i].mode !== "mut") return;
    const lists = listsOn(place).filter((list) => list !== place);
    const culprit = lists.map((list) => findResizing(passed.slice(i), list)).find((node) => node?.kind === "call");
    if (culprit) report(scope, statementProblems.resizedInCall, culprit.span, { place: quoted(place) });
  });
}

function listsOn(place: Expression): Expression[] {
  return pathTo(place).filter(({ type }) => isListType(type));
}

/** A call or an assignment that may resize `list`, or else a function from elsewhere, which may do anything. */
function findResizing(nodes: readonly TypedNode[], list: Expression): TypedNode | undefined {
  const reaches = (place: Expression, type: Type): boolean =>
    contains(type, isListType) && overlapOf(place, list) !== "never";
  let [certain, unknown]: (TypedNode | undefined)[] = [];
  walkTyped(nodes, (node) => {
    if (node.kind === "local" && holdsFunction(node.type)) unknown ??= node;
    if (node.kind === "assign" && reaches(node.target, node.target.type)) certain ??= node;
    if (node.kind !== "call") return;
    const { parameters } = node.target;
    if (parameters.some(({ mode, type }, i) => mode === "mut" && reaches(node.arguments[i], type))) certain ??= node;
  });
  return certain ?? unknown;
}
