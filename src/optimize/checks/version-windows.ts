/**
 * Gives a slice of a fixed width, such as `xs[i..i + 3]`, that width. It is empty instead where `i + 3` wraps, so its
 * length is not known, and its check cannot move. One test of the whole nest rules that out.
 *
 *     for (i of 0..n) { check(i + 3 <= i || i + 3 <= m); A(max(i + 3, i) - i) }
 *       →   if (n + 2 <= m) { for (i of 0..n) A(3) } else the loop as it was, marked cold
 */
import { sizeOf } from "../../analysis/cost.ts";
import { minus, modularFormOf, offset, type IndexForm } from "../../analysis/index-form.ts";
import { exitsEarly, walkHot, type For } from "../../analysis/loops.ts";
import { computeCondition, createRestater, essential } from "../../analysis/ranges/conditions.ts";
import { conditionsOf, type Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder } from "../../ir/builder.ts";
import { definitionsIn, match, type Definitions } from "../../ir/definitions.ts";
import { int, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import { mapOperands, walk } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

/** The check that `start..end` is empty or lies within `extent`. */
interface Window {
  readonly start: Operand;
  readonly end: Operand;
  readonly extent: Operand;
  readonly width: number;
}

export function versionWindows(fn: IrFunction, context: PassContext): IrFunction {
  const definitions = definitionsIn(fn.body);
  const windows = new Map<Statement, Window>();
  const around = new Set<For["label"]>();
  walkHot(fn.body, (statement, loops) => {
    const window = statement.kind === "check" && windowOf(statement.condition, definitions);
    if (!window || loops.length === 0) return;
    windows.set(statement, window);
    for (const { label } of loops) around.add(label);
  });
  if (windows.size === 0) return fn;
  // Outer loops come first, so that one test serves as much of a nest as it can.
  return rewriteWithFacts(fn, {
    statement: (loop, facts) =>
      loop.kind === "for" && around.has(loop.label) ? version(loop, windows, facts, context) : undefined,
  });
}

function windowOf(condition: Operand, definitions: Definitions): Window | undefined {
  const [isEmpty, isWithin] = match(definitions, condition, "or") ?? [];
  const [end, start] = (isEmpty && match(definitions, isEmpty, "lessOrEqual")) ?? [];
  // A check that has left an inner loop also passes if that loop is empty.
  const inner = isWithin && windowOf(isWithin, definitions);
  if (inner || !end || end.type !== "i32") return inner;
  const { terms, constant: width } = minus(modularFormOf(definitions, end), modularFormOf(definitions, start));
  if (terms.size > 0 || width <= 0 || width !== (width | 0)) return undefined;
  // The test of the start is gone if it has been proven.
  const [low, high] = match(definitions, isWithin, "and") ?? [];
  const [first, zero] = (low && match(definitions, low, "greaterOrEqual")) ?? [];
  const [last, extent] = match(definitions, high ?? isWithin, "lessOrEqual") ?? [];
  const startsAtZero = !low || (first === start && zero.kind === "literal" && zero.value === 0);
  return last === end && startsAtZero ? { start, end, extent, width } : undefined;
}

function version(
  loop: For,
  windows: ReadonlyMap<Statement, Window>,
  facts: Facts,
  { budget, report }: PassContext,
): Body | undefined {
  walk(loop.body, facts.define);
  const restater = createRestater(loop, facts);

  const covered = new Map<Statement, Window>();
  const conditions: IndexForm[] = [];
  eachCertain(loop, [], (statement, inner) => {
    const window = windows.get(statement);
    if (!window || !restater.isInvariant(window.extent)) return;
    // Both ends then lie within an `i32`, so their forms are exact.
    const start = restater.formOf(window.start);
    const end = offset(start, window.width);
    const inside = [start, ...conditionsOf("lessOrEqual", end, restater.formOf(window.extent))];
    const needed = restater.restateBefore(inside, inner);
    if (!needed) return;
    covered.set(statement, window);
    conditions.push(...needed);
  });
  if (covered.size === 0 || !budget.spend(sizeOf(loop))) return undefined;

  const build = new Builder({ span: loop.span }, facts.definitions);
  const condition = build.all(essential(conditions, loop, facts).map((form) => computeCondition(form, facts, build)));
  const withWidths = (operand: Operand): Operand => {
    const window = [...covered.values()].find((each) => isLengthOf(each, operand, facts.definitions));
    return window ? int(window.width) : operand;
  };
  const unchecked = rewriteStatements([loop], (statement) =>
    covered.has(statement) ? [] : [windows.has(statement) ? statement : mapOperands(statement, withWidths)],
  );
  const checked = rewriteStatements(cloneBody([loop]), (statement) =>
    "hints" in statement ? [{ ...statement, hints: { ...statement.hints, cold: true } }] : undefined,
  );
  for (const { span } of covered.keys()) {
    report("check-hoisted", span, "one test of the whole range picks a copy of the loop where this slice has no check");
  }
  return [...build.statements, { kind: "if", span: loop.span, condition, then: unchecked, otherwise: checked }];
}

/** Visits what every iteration runs, so that the cold copy is taken only on the way to an error, or to a wrapped end. */
function eachCertain(
  loop: For,
  inner: readonly For[],
  visit: (statement: Statement, inner: readonly For[]) => void,
): void {
  if (exitsEarly(loop)) return;
  for (const statement of loop.body) {
    if (statement.kind === "for") eachCertain(statement, [...inner, statement], visit);
    else visit(statement, inner);
  }
}

/** Whether an operand is `max(end, start) - start`. */
function isLengthOf({ start, end }: Window, operand: Operand, definitions: Definitions): boolean {
  const [top, bottom] = match(definitions, operand, "subtract") ?? [];
  const bounds = bottom === start ? match(definitions, top, "max") : undefined;
  return bounds !== undefined && bounds.includes(start) && bounds.includes(end);
}
