/**
 * The ways in which a view renumbers the elements of its source. `Index` is whatever its user holds an integer in: an
 * expression in the typed tree, an operand in the specializer, TypeScript in the naive style.
 */

export type Reindexing<Index> =
  /** `g[a..b, y]`: a subscript for each axis of the source. */
  | { readonly kind: "slice"; readonly subscripts: readonly Subscript<Index>[] }
  /** `grid(xs, w, h)`, of a buffer. No extent is negative, and their product is the buffer's length. */
  | { readonly kind: "grid"; readonly extents: readonly Index[] }
  /** `flatten` takes any grid, `transpose` one with two axes, and `reversed` a buffer. */
  | { readonly kind: "flatten" | "transpose" | "reversed" };

/** An index drops its axis. A range keeps it, and is empty and unchecked if `end <= start`. */
export type Subscript<Index> =
  | { readonly kind: "index"; readonly index: Index }
  | { readonly kind: "range"; readonly start?: Index; readonly end?: Index };

/** Calls `change` in the order of evaluation. */
export function mapIndices<From, To>(view: Reindexing<From>, change: (index: From) => To): Reindexing<To> {
  if (view.kind === "grid") return { kind: "grid", extents: view.extents.map((extent) => change(extent)) };
  if (view.kind !== "slice") return view;
  const bound = (index: From | undefined): To | undefined => (index === undefined ? undefined : change(index));
  const subscripts = view.subscripts.map((subscript): Subscript<To> =>
    subscript.kind === "index"
      ? { kind: "index", index: change(subscript.index) }
      : { kind: "range", start: bound(subscript.start), end: bound(subscript.end) },
  );
  return { kind: "slice", subscripts };
}

/** In the order of evaluation. */
export function indicesOf<Index>(view: Reindexing<Index>): Index[] {
  const indices: Index[] = [];
  mapIndices(view, (index) => indices.push(index));
  return indices;
}

/** The slice that drops every axis, and leaves one element. */
export function sliceAt<Index>(indices: readonly Index[]): Reindexing<Index> {
  return { kind: "slice", subscripts: indices.map((index) => ({ kind: "index", index })) };
}

/** The range of a view that is one run of a buffer or a fixed array, as `xs[a..b]` is. */
export function rangeOf<Index>(view: Reindexing<Index>): Extract<Subscript<Index>, { kind: "range" }> | undefined {
  const only = view.kind === "slice" && view.subscripts.length === 1 ? view.subscripts[0] : undefined;
  return only?.kind === "range" ? only : undefined;
}
