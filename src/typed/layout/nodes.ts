/** What a layout is made of. `layout.ts` makes them and finds places in them. */
import type { ArrayType, EnumType, ScalarName, ScalarType, StructType } from "../types.ts";

export type Layout = { readonly columns: readonly Column[] } & (
  | { readonly kind: "scalar"; readonly type: ScalarType }
  /** Item `i` starts `i` strides into each of the item's columns, which are also the array's. */
  | { readonly kind: "array"; readonly type: ArrayType; readonly item: Layout }
  | { readonly kind: "struct"; readonly type: StructType; readonly fields: readonly FieldLayout[] }
  | {
      readonly kind: "enum";
      readonly type: EnumType;
      readonly tag: FieldLayout;
      /** `spare` is what only other variants use. It is zeroed, so that equal values have equal bytes. */
      readonly variants: readonly { readonly fields: FieldLayout; readonly spare: readonly FieldLayout[] }[];
    }
);

/** One typed array. */
export interface Column {
  readonly scalar: ScalarName;
  /** How many of its numbers one value takes up. */
  readonly stride: number;
  /** The fields that lead to it in the object that TypeScript sees. With none, TypeScript sees the array itself. */
  readonly path: readonly string[];
  /** For a column of bytes that hold wider scalars: the struct or enum that it repeats, and the size of its widest. */
  readonly bytes?: { readonly unit: Layout; readonly widest: number };
}

export interface FieldLayout {
  readonly layout: Layout;
  /** For each column of the field, which column of the struct that is, and where in it the field starts. */
  readonly starts: readonly { readonly column: number; readonly offset: number }[];
}
