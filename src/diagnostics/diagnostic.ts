/** A problem as users and tools get it. This shape is public: `compile` returns it and `--json` prints it. */

/** Lines and columns count from 1, columns in UTF-16 units; the end is just past the last character. */
export interface SourceRange {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Diagnostic extends SourceRange {
  readonly severity: "error" | "warning";
  /** Such as `NK0212`. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** Ways to follow the hint without a person's help. The edits of one do not overlap, and are made together. */
  readonly fixes?: readonly {
    readonly title: string;
    readonly edits: readonly (SourceRange & { readonly text: string })[];
  }[];
  /** The source line with the span marked, as plain text. */
  readonly frame: string;
  /** Other places that explain it, such as the way into a template. */
  readonly related: readonly (SourceRange & { readonly message: string })[];
}
