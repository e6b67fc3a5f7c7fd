/**
 * What `print` and a failed `assert` show. The checker takes each value apart into scalars and buffers, which is all that
 * a back end has to compute, and a `Shown` says how to put them together as TypeScript sees a new result.
 *
 *     print("hit", hit)   →   "hit", { t: scalar 0, id: scalar 1 }   with the scalars [hit.t, hit.id]
 */
export type Shown =
  | { readonly kind: "literal"; readonly value: string | null }
  /** A position among the scalars. */
  | { readonly kind: "scalar"; readonly leaf: number }
  | { readonly kind: "array"; readonly items: readonly Shown[] }
  | { readonly kind: "object"; readonly fields: readonly (readonly [name: string, value: Shown])[] }
  /** `test` is the position of a `bool` among the scalars. */
  | { readonly kind: "choice"; readonly test: number; readonly then: Shown; readonly otherwise: Shown }
  | {
      /** A copy of one typed array, counted through the columns of all the buffers. */
      readonly kind: "column";
      readonly column: number;
      /** Its length is `stride` times the product of these scalars. */
      readonly extents: readonly number[];
      readonly stride: number;
      readonly isPlainArray: boolean;
    };

/** An `assert` that shows more scalars than this, or any buffer, fails by way of TypeScript, as a `print` runs. */
export const MOST_SHOWN_BY_CHECK = 64;
