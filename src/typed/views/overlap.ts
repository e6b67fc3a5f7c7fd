/**
 * The run-time test that two `mut` arguments overlap. It goes by the paths that lead to them from one variable, and not
 * by what that variable refers to, so the answer is the same whether or not a function is inlined.
 *
 *     exchange(g[a..b, i], g[.., j])   →   a < b && i == j && …
 *
 * Two views overlap if their ranges meet on every axis; through different reshapes, if their spans do.
 */
import type { Reindexing } from "./reindexing.ts";
import { extentsOfWindow, indicesAt, indicesInFrame, narrowWindow, positionOf, wholeWindow } from "./windows.ts";
import type { Arithmetic, Run, Window } from "./windows.ts";

/** One step from a variable towards a part of it. An element is a slice with no range. */
export type PathStep<Index> =
  | { readonly kind: "field"; readonly field: number }
  | { readonly kind: "swizzle"; readonly lanes: readonly number[]; readonly count: Index }
  /** `extents` are those of what it is taken from. */
  | { readonly kind: "view"; readonly view: Reindexing<Index>; readonly extents: readonly Index[] };

/** What a path selects from one struct or sequence. After a swizzle, the window lies in its lanes. */
interface Selection<Index> {
  readonly window: Window<Index>;
  readonly lanes?: readonly number[];
}

/** The lowest and the highest position. */
type Bounds<Index> = readonly [Index, Index];

export function pathsOverlap<Index>(
  math: Arithmetic<Index>,
  first: readonly PathStep<Index>[],
  second: readonly PathStep<Index>[],
): Index {
  const [a, b] = [first, second].map((path) => selectionsOf(math, path));
  const lengths = [...a, ...b].flatMap(({ window }) => extentsOfWindow(window));
  return math.all([
    ...a.slice(0, b.length).map((selection, level) => selectionsMeet(math, selection, b[level])),
    ...lengths.map((length) => math.compute("less", 0, length)),
  ]);
}

/** A step goes on narrowing the same selection until that is one element. */
function selectionsOf<Index>(math: Arithmetic<Index>, path: readonly PathStep<Index>[]): Selection<Index>[] {
  const selections: Selection<Index>[] = [];
  for (const step of path) {
    const last = selections.at(-1);
    const open = last && extentsOfWindow(last.window).length > 0 ? selections.pop() : undefined;
    if (step.kind === "field") selections.push(single(step.field));
    else if (step.kind === "view") {
      selections.push({ ...open, window: narrowWindow(math, open?.window ?? wholeWindow(step.extents), step.view) });
    } else {
      selections.push({ window: wholeWindow([step.count]), lanes: step.lanes.map((k) => open?.lanes?.[k] ?? k) });
    }
  }
  return selections;
}

function single<Index>(position: number): Selection<Index> {
  return { window: { frame: [], runs: [{ low: position, length: 1 }] } };
}

function selectionsMeet<Index>(math: Arithmetic<Index>, a: Selection<Index>, b: Selection<Index>): Index {
  if (!a.lanes) return b.lanes ? selectionsMeet(math, b, a) : windowsMeet(math, a.window, b.window);
  const isSelected = (k: number): Index => windowsMeet(math, a.window, single<Index>(k).window);
  return math.any(a.lanes.map((lane, k) => math.all([isSelected(k), selectionsMeet(math, single(lane), b)])));
}

function windowsMeet<Index>(math: Arithmetic<Index>, a: Window<Index>, b: Window<Index>): Index {
  const rangesMeet = (): Index => math.all(a.runs.map((run, axis) => runsMeet(math, run, b.runs[axis])));
  if (!a.reshaped && !b.reshaped) return rangesMeet();
  const [[lowA, highA], [lowB, highB]] = [a, b].map((window) => spanOf(math, window));
  const spansMeet = math.all([isAtMost(math, lowA, highB), isAtMost(math, lowB, highA)]);
  const sameFrame = comparisonsOfFrames(math, a, b);
  if (!sameFrame) return spansMeet;
  // Ranges that meet share an element, so their spans meet too.
  const differs = sameFrame.flatMap(([x, y]) => [math.compute("less", x, y), math.compute("less", y, x)]);
  return math.all([spansMeet, math.any([...differs, rangesMeet()])]);
}

function runsMeet<Index>(math: Arithmetic<Index>, a: Run<Index>, b: Run<Index>): Index {
  if (a.axis === undefined && b.axis === undefined) return math.compute("equal", a.low, b.low);
  const startsBeforeEnd = (one: Run<Index>, other: Run<Index>): Index =>
    math.compute("less", one.low, math.compute("add", other.low, other.length));
  return math.all([startsBeforeEnd(a, b), startsBeforeEnd(b, a)]);
}

function isAtMost<Index>(math: Arithmetic<Index>, a: Index, b: Index): Index {
  return math.compute("less", a, math.compute("add", b, 1));
}

type Pair<Index> = readonly [Index | number, Index | number];

/** The numbers that are equal if two windows come through the same reshapes. Undefined if they cannot. */
function comparisonsOfFrames<Index>(
  math: Arithmetic<Index>,
  a: Window<Index>,
  b: Window<Index>,
): Pair<Index>[] | undefined {
  const [first, second] = [a.reshaped, b.reshaped];
  if (!first || !second) return first === second ? [] : undefined;
  const earlier = comparisonsOfFrames(math, first, second);
  const isAlike = (run: Run<Index>, axis: number): boolean =>
    run.axis === second.runs[axis].axis && !run.backwards === !second.runs[axis].backwards;
  if (!earlier || a.frame.length !== b.frame.length || !first.runs.every(isAlike)) return undefined;
  return [
    ...earlier,
    ...a.frame.map((extent, axis): Pair<Index> => [extent, b.frame[axis]]),
    ...first.runs.flatMap(({ low, length }, axis): Pair<Index>[] => [
      [low, second.runs[axis].low],
      [length, second.runs[axis].length],
    ]),
  ];
}

/** In the sequence, of all the window's elements, or of those at the positions `within` the window. */
function spanOf<Index>(math: Arithmetic<Index>, window: Window<Index>, within?: Bounds<Index>): Bounds<Index> {
  const { frame, runs, reshaped } = window;
  const extents = extentsOfWindow(window);
  const axes = runs.flatMap(({ axis }) => axis ?? []);
  // The elements of a transposed window go to and fro in its frame, so any two of them bound nothing.
  const isInOrder = axes.every((axis, k) => axis === k);
  const corners =
    within && isInOrder
      ? within.map((position) => indicesAt(math, extents, position))
      : [extents.map(() => 0), extents.map((extent) => math.compute("subtract", extent, 1))];
  const [first, last] = corners.map((indices) => positionOf(math, frame, indicesInFrame(math, window, indices)));
  const span: Bounds<Index> = runs.some((run) => run.backwards) ? [last, first] : [first, last];
  return reshaped ? spanOf(math, reshaped, span) : span;
}
