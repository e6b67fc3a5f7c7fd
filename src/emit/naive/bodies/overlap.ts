/** The run-time test for two `mut` arguments that are parts of one variable, and may be the same part. */
import * as js from "../../tree/js.ts";
import { NUMBER } from "../classes/classes.ts";

/** What a place selects at one level below its variable. */
export type Selection =
  /** A field or an element, with an index for each axis. */
  | { readonly kind: "one"; readonly indices: readonly js.Expression[] }
  | { readonly kind: "lanes"; readonly lanes: readonly js.Expression[] }
  | { readonly kind: "slice"; readonly start: js.Expression; readonly end: js.Expression };

/** Tests that must all hold. With none, the thing is certain. */
type Conditions = readonly js.Expression[];

/** Adds a selection to a path. Selecting from a slice or a swizzle stays on its level. */
export function narrowed(path: readonly Selection[], next: Selection): Selection[] {
  const last = path.at(-1);
  if (!last || last.kind === "one") return [...path, next];
  const shift = (index: js.Expression): js.Expression =>
    last.kind === "slice" ? js.binary(last.start, "+", index) : js.element(js.array(last.lanes), index);
  const merged: Selection =
    next.kind === "slice"
      ? { kind: "slice", start: shift(next.start), end: shift(next.end) }
      : next.kind === "lanes"
        ? { kind: "lanes", lanes: next.lanes.map(shift) }
        : { kind: "one", indices: next.indices.map(shift) };
  return [...path.slice(0, -1), merged];
}

/** The test for two paths from one variable meeting, or undefined if they cannot. */
export function overlapOf(a: readonly Selection[], b: readonly Selection[]): js.Expression | undefined {
  const tests: js.Expression[] = [];
  for (let level = 0; level < Math.min(a.length, b.length); level++) {
    const ways = waysToMeet(a[level], b[level]);
    if (ways.length === 0) return undefined;
    const isCertain = ways.some((conditions) => conditions.length === 0);
    if (!isCertain) tests.push(ways.map(allOf).reduce((left, right) => js.binary(left, "||", right)));
  }
  for (const last of [a.at(-1), b.at(-1)]) if (last?.kind === "slice") tests.push(js.binary(last.start, "<", last.end));
  return allOf(tests);
}

export function allOf(tests: Conditions): js.Expression {
  return tests.length === 0 ? js.literal(true) : tests.reduce((left, right) => js.binary(left, "&&", right));
}

function waysToMeet(a: Selection, b: Selection): Conditions[] {
  if (a.kind === "slice") {
    if (b.kind === "slice") return [[js.binary(a.start, "<", b.end), js.binary(b.start, "<", a.end)]];
    return choicesOf(b).map(([index]) => [js.binary(a.start, "<=", index), js.binary(index, "<", a.end)]);
  }
  if (b.kind === "slice") return waysToMeet(b, a);
  return choicesOf(a).flatMap((left) => choicesOf(b).flatMap((right) => waysToEqual(left, right)));
}

function choicesOf(selection: Exclude<Selection, { kind: "slice" }>): (readonly js.Expression[])[] {
  return selection.kind === "one" ? [selection.indices] : selection.lanes.map((lane) => [lane]);
}

/** One way, or none if two of the indices are different numbers. */
function waysToEqual(left: readonly js.Expression[], right: readonly js.Expression[]): Conditions[] {
  const tests: js.Expression[] = [];
  for (const [axis, index] of left.entries()) {
    const [x, y] = [js.numberIn(index), js.numberIn(right[axis])];
    if (x === undefined || y === undefined) tests.push(js.binary(js.cast(index, NUMBER), "===", right[axis]));
    else if (x !== y) return [];
  }
  return [tests];
}
