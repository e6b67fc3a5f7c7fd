/** What can be told at compile time about two places overlapping. `typed/views/overlap.ts` tests the rest at run time. */
import { pathTo, rootOf } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Subscript } from "../../typed/views/reindexing.ts";
import { childrenOf, type TypedNode } from "../../typed/walk.ts";

export type Overlap = "never" | "maybe" | "always";

/** What a step takes along one axis: all of it, an index that is computed, or half-open runs of known positions. */
type Selection = "all" | "unknown" | { readonly index: Expression } | { readonly runs: readonly Run[] };
type Run = readonly [start: number, end: number];

export function overlapOf(a: Expression, b: Expression): Overlap {
  if (rootOf(a) !== rootOf(b)) return "never";
  const [first, second] = [a, b].map((place) => pathTo(place).filter((step) => step.kind !== "unwrap"));
  let result: Overlap = "always";
  for (let i = 1; i < Math.max(first.length, second.length); i++) {
    const [one, other] = [first.at(i), second.at(i)];
    if (!one || !other) return [...first.slice(i), ...second.slice(i)].some(mayBeEmpty) ? "maybe" : result;
    const step = overlapOfSteps(one, other);
    if (step === "never") return step;
    if (step === "maybe") result = step;
    // Positions inside a view or a swizzle count from another start.
    const isWindow = [one, other].some(({ kind }) => kind === "view" || kind === "swizzle");
    if (isWindow) return i + 1 === first.length && i + 1 === second.length ? result : "maybe";
  }
  return result;
}

function mayBeEmpty(step: Expression): boolean {
  return step.kind === "view" && selectionsOf(step).includes("unknown");
}

function overlapOfSteps(a: Expression, b: Expression): Overlap {
  const [first, second] = [selectionsOf(a), selectionsOf(b)];
  const axes = first.map((selection, axis) => overlapOfSelections(selection, second[axis]));
  return axes.includes("never") ? "never" : axes.includes("maybe") ? "maybe" : "always";
}

function overlapOfSelections(a: Selection, b: Selection): Overlap {
  if (a === "unknown" || b === "unknown") return "maybe";
  if (a === "all" || b === "all") return "always";
  if ("index" in a || "index" in b)
    return "index" in a && "index" in b && isSameValue(a.index, b.index) ? "always" : "maybe";
  return a.runs.some(([start, end]) => b.runs.some((other) => start < other[1] && other[0] < end)) ? "always" : "never";
}

/** One for each axis of the step's target. */
function selectionsOf(step: Expression): Selection[] {
  if (step.kind === "field") return [{ runs: [single(step.field)] }];
  if (step.kind === "swizzle") return [{ runs: step.lanes.map(single) }];
  if (step.kind !== "index" && step.kind !== "view") return [];
  const { type } = step.target;
  const axes = Array.from({ length: type.kind === "buffer" ? type.rank : 1 }, (_, axis) => axis);
  if (step.kind === "view")
    return step.view.kind === "slice" ? step.view.subscripts.map(selectionOf) : axes.map(() => "all");
  // A vector stands for every axis.
  return axes.map((axis) => selectionOf({ kind: "index", index: step.indices[axis] ?? step.indices[0] }));
}

function selectionOf(subscript: Subscript<Expression>): Selection {
  if (subscript.kind === "index") {
    const { index } = subscript;
    return index.kind === "constant" ? { runs: [single(Number(index.value))] } : { index };
  }
  if (!subscript.start && !subscript.end) return "all";
  const known = (bound?: Expression): number => (bound?.kind === "constant" ? Number(bound.value) : NaN);
  const [start, end] = [subscript.start ? known(subscript.start) : 0, known(subscript.end)];
  return start < end ? { runs: [[start, end]] } : "unknown";
}

function single(position: number): Run {
  return [position, position + 1];
}

/** Whether two expressions are one computation on the same names. */
function isSameValue(a: TypedNode, b: TypedNode): boolean {
  const [first, second] = [a, b].map(childrenOf);
  return isSameStep(a, b) && first.length === second.length && first.every((part, i) => isSameValue(part, second[i]));
}

function isSameStep(a: TypedNode, b: TypedNode): boolean {
  switch (a.kind) {
    case "constant":
      return b.kind === a.kind && a.value === b.value;
    case "local":
      return b.kind === a.kind && a.local === b.local;
    case "elementwise":
      return b.kind === a.kind && a.operation === b.operation;
    case "field":
      return b.kind === a.kind && a.field === b.field;
    case "extent":
      return b.kind === a.kind && a.axis === b.axis;
    default:
      return a.kind === "index" && b.kind === "index";
  }
}
