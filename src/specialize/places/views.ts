/**
 * Slices, reshapes, transposes and reversals. Each checks its bounds once, where it is made, and is index arithmetic
 * from then on (`typed/views/windows.ts`).
 *
 *     g[a..b, y][i]   →   check a..b and y;  check i < b - a;  g[a + i, y]
 */
import { inSource, type Span } from "../../../grammar/source.ts";
import { sameOperand, ZERO, type Operand } from "../../ir/ir.ts";
import { EXTENT_NAMES, type BufferType } from "../../typed/types.ts";
import type { Reindexing, Subscript } from "../../typed/views/reindexing.ts";
import { extentsOfWindow, indicesThrough, narrowWindow, productOf, wholeWindow } from "../../typed/views/windows.ts";
import type { Run, Window } from "../../typed/views/windows.ts";
import type { Builder } from "../builder.ts";
import { checkIndices } from "../sequences/indexing.ts";
import type { Place, Region, Staged, View } from "../values/staged.ts";
import { frozenView } from "./transfer.ts";

/** `extents` are those of the source. */
export function checkView(builder: Builder, view: Reindexing<Operand>, extents: readonly Operand[], span: Span): void {
  if (view.kind === "slice")
    view.subscripts.forEach((each, axis) => checkSubscript(builder, each, extents[axis], span));
  if (view.kind !== "grid") return;
  // In doubles, since the product of two `i32`s may wrap round to the length.
  const [length, ...sizes] = [extents[0], ...view.extents].map((extent) => builder.convert("f64", extent));
  const message = `the grid's size does not match the buffer's length${inSource(span)}`;
  for (const size of view.extents) builder.check(builder.compute("greaterOrEqual", size, ZERO), "length", message);
  builder.check(builder.compute("equal", productOf(builder, sizes), length), "length", message);
}

function checkSubscript(builder: Builder, subscript: Subscript<Operand>, extent: Operand, span: Span): void {
  if (subscript.kind === "index") return checkIndices(builder, [subscript.index], [extent], span);
  const { start, end } = subscript;
  const within = builder.all([
    ...(start ? [builder.compute("greaterOrEqual", start, ZERO)] : []),
    ...(end ? [builder.compute("lessOrEqual", end, extent)] : []),
  ]);
  const empty = builder.compute("lessOrEqual", end ?? extent, start ?? ZERO);
  const values = [start, end].flatMap((bound) => (bound ? [bound, extent] : []));
  builder.check(builder.any([empty, within]), "index", `slice out of range${inSource(span)}`, {
    kind: "bounds",
    values,
  });
}

/** A view of a place that has these extents. */
export function viewPlace(
  builder: Builder,
  place: Place,
  extents: readonly Operand[],
  view: Reindexing<Operand>,
): Place {
  const { base, window } = place.kind === "window" ? place : { base: place, window: wholeWindow(extents) };
  if (base.kind !== "region") return { kind: "window", base, window: narrowWindow(builder, window, view) };
  // Memory with no gaps takes another shape for nothing, and its accesses keep an index for each axis.
  if (view.kind === "grid" && isWhole(window)) return { ...base, extents: view.extents, isReshaped: true };
  if (view.kind === "flatten" && isWholeRows(window)) return flattened(builder, base, window);
  const narrowed = narrowWindow(builder, window, view);
  nameExtents(builder, extentsOfWindow(narrowed));
  return isWhole(narrowed) ? base : { kind: "window", base, window: narrowed };
}

function nameExtents(builder: Builder, extents: readonly Operand[]): void {
  const names = EXTENT_NAMES[extents.length as BufferType["rank"]];
  extents.forEach((extent, axis) => {
    if (extent.kind === "value" && extent.name === undefined) builder.suggest(extent, names[axis]);
  });
}

function isWhole(window: Window<Operand>): boolean {
  return isWholeRows(window) && window.runs.every((run, axis) => covers(run, window.frame[axis]));
}

/** Whether all axes are there and in order, and only the last may be cut short. */
function isWholeRows({ frame, runs, reshaped }: Window<Operand>): boolean {
  const isUncut = (run: Run<Operand>, axis: number): boolean => axis === runs.length - 1 || covers(run, frame[axis]);
  return !reshaped && runs.every((run, axis) => run.axis === axis && !run.backwards && isUncut(run, axis));
}

function covers({ low, length }: Run<Operand>, extent: Operand): boolean {
  const isFromStart = typeof low === "number" ? low === 0 : sameOperand(low, ZERO);
  return isFromStart && typeof length !== "number" && sameOperand(length, extent);
}

function flattened(builder: Builder, region: Region, window: Window<Operand>): Place {
  const base = { ...region, extents: [productOf(builder, region.extents)] };
  if (isWhole(window)) return base;
  const low = builder.compute("multiply", window.runs.at(-1)!.low, productOf(builder, region.extents.slice(0, -1)));
  const length = productOf(builder, extentsOfWindow(window));
  return { kind: "window", base, window: { frame: base.extents, runs: [{ low, length, axis: 0 }] } };
}

/** A view of a value. It has no border, even if its source has. */
export function viewValue(builder: Builder, whole: View, view: Reindexing<Operand>): View {
  const { element, touch, asOf } = whole;
  if (!whole.source) {
    const window = narrowWindow(builder, wholeWindow(whole.extents), view);
    const at = (indices: readonly Operand[]): Staged => whole.at(indicesThrough(builder, window, indices));
    return { kind: "view", element, extents: extentsOfWindow(window), at, depth: whole.depth };
  }
  const source = viewPlace(builder, whole.source, whole.extents, view);
  const extents = source.kind === "window" ? extentsOfWindow(source.window) : (source as Region).extents;
  const direct = frozenView(builder, source, element, extents);
  return asOf ? { ...direct, touch, asOf, at: (indices) => asOf(() => direct.at(indices)) } : direct;
}
