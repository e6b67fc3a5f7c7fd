/** How a stage reports something wrong: an entry of the catalogue, a place, and the words to fill in. */
import type { Span } from "../../grammar/source.ts";

/** `{name}` in the message and hint stands for a detail. */
export interface CatalogueEntry {
  readonly code: `NK${string}`;
  /** An error, unless it says otherwise. */
  readonly severity?: "warning";
  readonly message: string;
  readonly hint?: string;
  /** Follows the hint by putting `text` in place of the problem's span, or after it. */
  readonly fix?: { readonly title: string; readonly text: string; readonly place?: "after" };
  /** A whole program that gets this diagnostic. The docs show it and a test compiles it. */
  readonly example?: string;
}

export interface Problem {
  readonly entry: CatalogueEntry;
  readonly span: Span;
  readonly details?: Readonly<Record<string, string | number>>;
  /** Replaces the entry's hint. */
  readonly hint?: string;
  readonly fixes?: readonly Fix[];
  /** Other places that explain it, such as the way into a template, outermost first. */
  readonly related?: readonly { readonly span: Span; readonly message: string }[];
}

/** A hint, and the changes to the source that follow it. */
export interface Advice {
  readonly hint: string;
  readonly fixes?: readonly Fix[];
}

/** One with no edits is not offered. */
export interface Fix {
  readonly title: string;
  /** They do not overlap. */
  readonly edits: readonly Edit[];
}

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export function replacing(span: Span, text: string): Fix {
  return { title: `Write \`${text}\``, edits: [{ span, text }] };
}

export function isError({ entry }: Problem): boolean {
  return entry.severity !== "warning";
}

/** Thrown by a stage that cannot go on with the function in hand. */
export class ProblemError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.entry.message);
    this.problem = problem;
  }
}

/** `1 file` or `2 files`, for a message. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
