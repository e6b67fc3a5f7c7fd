/** Turns the passes' report into a short account of each source line. */
import type { SourceFile } from "../../../grammar/source.ts";
import { toReport } from "../../diagnostics/publish.ts";
import type { Note, ReportKind } from "../../report.ts";

/** This shape is public: `nkc inspect --json` prints it. */
export interface AccountLine {
  /** From the entry file's folder, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly source: string;
  readonly remarks: readonly Remark[];
}

export interface Remark {
  readonly kind: ReportKind;
  readonly message: string;
  /** The exports, or outlined functions, in which it happened. */
  readonly functions: readonly string[];
}

export type Verdict = "gain" | "neutral" | "cost";

/** How each kind is named and coloured, in the order that a line's remarks are given. */
export const KINDS: Readonly<Record<ReportKind, { readonly label: string; readonly verdict: Verdict }>> = {
  inlined: { label: "inlined", verdict: "gain" },
  outlined: { label: "stays a call", verdict: "neutral" },
  fused: { label: "fused", verdict: "gain" },
  unrolled: { label: "unrolled", verdict: "gain" },
  restructured: { label: "restructured", verdict: "gain" },
  "not-restructured": { label: "kept in order", verdict: "neutral" },
  "test-hoisted": { label: "test hoisted", verdict: "gain" },
  hoisted: { label: "hoisted", verdict: "gain" },
  "border-split": { label: "border split", verdict: "gain" },
  "check-removed": { label: "check removed", verdict: "gain" },
  "check-hoisted": { label: "check hoisted", verdict: "gain" },
  "check-kept": { label: "check kept", verdict: "cost" },
  allocation: { label: "allocation", verdict: "cost" },
  vectorized: { label: "SIMD", verdict: "gain" },
  "not-vectorized": { label: "no SIMD", verdict: "cost" },
  parallel: { label: "threads", verdict: "gain" },
};

export const NOTHING_TO_REPORT = "There is no loop, call, check or allocation to report on.";

/** The entry file's lines come first. What is said of a line several times, or in several functions, is said once. */
export function accountOf(notes: readonly Note[], entry: SourceFile): AccountLine[] {
  const files = new Map([entry, ...notes.map((note) => note.span.file)].map((file) => [file.path, file]));
  const report = toReport(notes);
  const order = Object.keys(KINDS);
  return [...files.values()].flatMap((file) => {
    const sourceLines = linesOf(file.text);
    const entries = report.filter((entry) => entry.file === file.path);
    return groupBy(entries, (entry) => entry.line).map((onLine) => ({
      file: file.name,
      line: onLine[0].line,
      source: sourceLines[onLine[0].line - 1].trim(),
      remarks: groupBy(onLine, ({ kind, message }) => `${kind} ${message}`)
        .map((same) => ({
          kind: same[0].kind,
          message: same[0].message,
          functions: [...new Set(same.map((entry) => entry.function))],
        }))
        .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)),
    }));
  });
}

/** How many remarks there are of each kind that occurs. */
export function totalsOf(account: readonly AccountLine[]): [ReportKind, number][] {
  const remarks = account.flatMap((line) => line.remarks);
  return (Object.keys(KINDS) as ReportKind[])
    .map((kind): [ReportKind, number] => [kind, remarks.filter((remark) => remark.kind === kind).length])
    .filter(([, count]) => count > 0);
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}
