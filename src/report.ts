/** What the stages did to each export, or why they could not. */
import type { Span } from "../grammar/source.ts";
import type { SourceRange } from "./diagnostics/diagnostic.ts";

export type ReportKind =
  | "inlined"
  | "outlined"
  | "fused"
  | "unrolled"
  | "restructured"
  | "not-restructured"
  | "test-hoisted"
  | "hoisted"
  | "border-split"
  | "check-removed"
  | "check-hoisted"
  | "check-kept"
  | "allocation"
  | "vectorized"
  | "not-vectorized"
  | "parallel";

/** One line of `report` in the API. This shape is public. */
export interface ReportEntry extends SourceRange {
  /** The export, or the outlined function, that it happened in. */
  readonly function: string;
  readonly kind: ReportKind;
  readonly message: string;
}

export interface Note {
  readonly function: string;
  readonly kind: ReportKind;
  readonly span: Span;
  readonly message: string;
}

/** Records a note about the function in hand. */
export type Report = (kind: ReportKind, span: Span, message: string) => void;
