/**
 * What a chain of views comes to: where each of its elements lies in the sequence that the chain starts from. Slices,
 * transposes and reversals merge into one run for each axis, however many there are. Only a reshape adds a layer.
 *
 *     reversed(transpose(g)[.., 3])[1..]   →   x: just 3;  y: the first `height - 1`, backwards
 *
 * Nothing here checks a bound.
 */
import type { Reindexing, Subscript } from "./reindexing.ts";

/** Integers and truths, as the user of a window computes with them. */
export interface Arithmetic<Index> {
  compute(operation: IndexOperation, a: Index | number, b: Index | number): Index;
  all(conditions: readonly Index[]): Index;
  any(conditions: readonly Index[]): Index;
}

export type IndexOperation = "add" | "subtract" | "multiply" | "quotient" | "remainder" | "max" | "less" | "equal";

export interface Window<Index> {
  /** The extents of what `runs` lie in. */
  readonly frame: readonly Index[];
  /** One for each axis of the frame. */
  readonly runs: readonly Run<Index>[];
  /** If the frame is not the sequence itself: the window whose elements it has, in the same order. */
  readonly reshaped?: Window<Index>;
}

/** The indices from `low` up to `low + length`. */
export interface Run<Index> {
  readonly low: Index | number;
  readonly length: Index | number;
  /** The window's own axis that goes along it. With none, it is a single index. */
  readonly axis?: number;
  /** Only in a window that has one axis. */
  readonly backwards?: boolean;
}

export function wholeWindow<Index>(frame: readonly Index[], reshaped?: Window<Index>): Window<Index> {
  return { frame, runs: frame.map((length, axis) => ({ low: 0, length, axis })), reshaped };
}

export function extentsOfWindow<Index>({ runs }: Window<Index>): Index[] {
  const extents: Index[] = [];
  for (const { axis, length } of runs) if (axis !== undefined) extents[axis] = length as Index;
  return extents;
}

/** The window of one more view. */
export function narrowWindow<Index>(
  math: Arithmetic<Index>,
  window: Window<Index>,
  view: Reindexing<Index>,
): Window<Index> {
  const eachAxis = (change: (run: Run<Index>, axis: number) => Run<Index>): Window<Index> => ({
    ...window,
    runs: window.runs.map((run) => (run.axis === undefined ? run : change(run, run.axis))),
  });
  switch (view.kind) {
    case "slice":
      return eachAxis((run, axis) => {
        const keptBefore = view.subscripts.slice(0, axis).filter(({ kind }) => kind === "range").length;
        return narrowRun(math, run, view.subscripts[axis], keptBefore);
      });
    case "transpose":
      return eachAxis((run, axis) => ({ ...run, axis: 1 - axis }));
    case "reversed":
      return eachAxis((run) => ({ ...run, backwards: !run.backwards }));
    case "grid":
      return wholeWindow(view.extents, window);
    case "flatten":
      return wholeWindow([productOf(math, extentsOfWindow(window))], window);
  }
}

function narrowRun<Index>(
  math: Arithmetic<Index>,
  run: Run<Index>,
  subscript: Subscript<Index>,
  axis: number,
): Run<Index> {
  if (subscript.kind === "index") return { low: indexAlong(math, run, subscript.index), length: 1 };
  if (subscript.start === undefined && subscript.end === undefined) return { ...run, axis };
  const { start = 0, end = run.length } = subscript;
  const length = math.compute("subtract", start === end ? end : math.compute("max", end, start), start);
  const skipped = run.backwards ? math.compute("subtract", run.length, end) : start;
  return { ...run, low: math.compute("add", skipped, run.low), length, axis };
}

/** Where the element of a window at `indices` is in the sequence. */
export function indicesThrough<Index>(
  math: Arithmetic<Index>,
  window: Window<Index>,
  indices: readonly (Index | number)[],
): Index[] {
  const { frame, reshaped } = window;
  const inFrame = indicesInFrame(math, window, indices);
  if (!reshaped) return inFrame;
  return indicesThrough(math, reshaped, indicesAt(math, extentsOfWindow(reshaped), positionOf(math, frame, inFrame)));
}

export function indicesInFrame<Index>(
  math: Arithmetic<Index>,
  { runs }: Window<Index>,
  indices: readonly (Index | number)[],
): Index[] {
  return runs.map((run) => indexAlong(math, run, run.axis === undefined ? 0 : indices[run.axis]));
}

function indexAlong<Index>(math: Arithmetic<Index>, run: Run<Index>, index: Index | number): Index {
  if (!run.backwards) return math.compute("add", index, run.low);
  const last = math.compute("subtract", math.compute("add", run.low, run.length), 1);
  return math.compute("subtract", last, index);
}

/** How many elements come before the one at `indices`, x fastest. */
export function positionOf<Index>(
  math: Arithmetic<Index>,
  extents: readonly Index[],
  indices: readonly Index[],
): Index {
  return indices.reduceRight((outer, index, axis) =>
    math.compute("add", math.compute("multiply", outer, extents[axis]), index),
  );
}

/** Undoes `positionOf`. */
export function indicesAt<Index>(math: Arithmetic<Index>, extents: readonly Index[], position: Index): Index[] {
  const [first, ...rest] = extents;
  if (rest.length === 0) return [position];
  const index = math.compute("remainder", position, first);
  return [index, ...indicesAt(math, rest, math.compute("quotient", position, first))];
}

export function productOf<Index>(math: Arithmetic<Index>, extents: readonly Index[]): Index {
  return extents.reduce((product, extent) => math.compute("multiply", product, extent));
}
