/**
 * A holder is a list or an optional that a place lies in. The place is gone once that list shrinks, or that optional is
 * set to null. These are the rules for one statement; `stale-places.ts` has those for a `mut` name, which outlasts it.
 */
import { placeProblems } from "../../diagnostics/catalogue/places.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { pathTo } from "../../typed/paths.ts";
import type { Expression, ExpressionOf, Statement, StatementOf } from "../../typed/tree.ts";
import { contains, holdsMemory, isFixedBuffer, isListType, withoutOptional, type Type } from "../../typed/types.ts";
import { mutArguments, placesWritten, walkTyped, type TypedNode } from "../../typed/walk.ts";
import type { Scope } from "../context.ts";
import { declarations, hold, isPresent, when, type LetBinding } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";
import { holdsFunction } from "../types/type-rules.ts";
import { overlapOf, type Overlap } from "./overlap.ts";
import { pinned } from "./places.ts";

/** Outermost first. */
export function holdersOf(place: Expression): Expression[] {
  return pathTo(place)
    .slice(0, -1)
    .filter(({ type }) => isListType(type) || type.kind === "optional");
}

/** Whether writing a whole value of `type` to `place` replaces `holder`. */
export function replaces(place: Expression, type: Type, holder: Expression): Overlap {
  const isAlike = (part: Type): boolean => (isListType(holder.type) ? isListType(part) : part.kind === "optional");
  return pathTo(place).length <= pathTo(holder).length && contains(type, isAlike) ? overlapOf(place, holder) : "never";
}

/**
 * Where an assignment may change a holder of its own target, spells out its order, so that the store is checked last.
 * A store in an optional that has become null is lost with the rest of it.
 *
 *     heap[i] += heap.pop()   →   const at = i;  const old = heap[at];  const value = old + heap.pop();  heap[at] = value
 *     hit.t = forget(hit)     →   const value = forget(hit);  if (hit != null) hit.t = value
 */
export function checkedLast(assignment: StatementOf<"assign">): Statement[] {
  const { target, current, value, span } = assignment;
  const mayChange = (holder: Expression): boolean => findChange([target, value], holder) !== undefined;
  if (![...holdersOf(target), ...(isListType(target.type) ? [target] : [])].some(mayChange)) return [assignment];

  const bindings: LetBinding[] = [];
  const place = pinned(target, bindings);
  if (current) bindings.push({ local: current, value: place });
  let store: Statement = { kind: "assign", target: place, value: hold(value, bindings), span };
  for (const holder of holdersOf(place).reverse()) {
    if (holder.type.kind === "optional") store = when(isPresent(holder, span), [store], span);
  }
  return [...declarations(bindings, span), store];
}

/** A `mut` argument is found before the later arguments run, so they may not take away the memory that it lies in. */
export function checkLaterArguments({ target, arguments: passed }: ExpressionOf<"call">, scope: Scope): void {
  passed.forEach((place, i) => {
    if (target.parameters[i].mode !== "mut") return;
    for (const holder of holdersOf(place).filter(mayLoseMemory)) {
      const culprit = findChange(passed.slice(i), holder);
      if (culprit?.kind !== "call") continue;
      const change = isListType(holder.type) ? "resize the list" : "leave null in the optional";
      return void report(scope, statementProblems.resizedInCall, culprit.span, { change, place: quoted(place) });
    }
  });
}

/** A variable that is an optional buffer stays as it starts, null or not. */
function mayLoseMemory({ kind, type }: Expression): boolean {
  return holdsMemory(type) && !(kind === "local" && isFixedBuffer(withoutOptional(type)));
}

/** The run-time test for overlap would let an empty slice through, which the callee could then make part of the list. */
export function checkPartsBesideLists(call: ExpressionOf<"call">, scope: Scope): void {
  const outputs = mutArguments(call);
  for (const { place } of outputs) {
    const lists = holdersOf(place).filter(({ type }) => isListType(type));
    const whole = outputs.find((other) => lists.some((list) => replaces(other.place, other.type, list) === "always"));
    // A certain overlap has an error of its own.
    if (!whole || overlapOf(whole.place, place) === "always") continue;
    report(scope, placeProblems.partBesideList, place.span, { part: quoted(place), whole: quoted(whole.place) });
  }
}

/**
 * A call or an assignment that may replace `holder`, or else a function from elsewhere, which may resize any list. An
 * optional that such a function may set to null is never narrowed, and so holds no place.
 */
function findChange(nodes: readonly TypedNode[], holder: Expression): TypedNode | undefined {
  let [certain, unknown]: (TypedNode | undefined)[] = [];
  walkTyped(nodes, (node) => {
    if (node.kind === "local" && holdsFunction(node.type) && isListType(holder.type)) unknown ??= node;
    if (placesWritten(node).some(({ place, type }) => replaces(place, type, holder) !== "never")) certain ??= node;
  });
  return certain ?? unknown;
}
