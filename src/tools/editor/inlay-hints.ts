/** Each loop's SIMD verdict, at the end of the line where the loop begins. */
import type { InlayHint, Position, Range } from "vscode-languageserver-types";
import type { Note, ReportKind } from "../../report.ts";
import { toPosition } from "./positions.ts";
import type { Snapshot } from "./snapshot.ts";

const verdicts: Partial<Record<ReportKind, string>> = {
  vectorized: "SIMD",
  "not-vectorized": "no SIMD",
  parallel: "threads",
};

const longestLabel = 80;

export function inlayHints(snapshot: Snapshot, range: Range): InlayHint[] {
  const hints = new Map<string, InlayHint>();
  for (const note of snapshot.analysis.notes) {
    const verdict = verdicts[note.kind];
    const position = verdict === undefined ? undefined : placeFor(note, snapshot);
    if (!position || position.line < range.start.line || position.line > range.end.line) continue;
    const text = `${verdict}: ${note.message}`;
    const label = text.length > longestLabel ? `${text.slice(0, longestLabel - 1)}…` : text;
    const tooltip = `In ${note.function}: ${note.message}`;
    hints.set(`${position.line} ${text}`, { position, label, tooltip, paddingLeft: true });
  }
  return [...hints.values()];
}

/** A loop that was inlined from another file is shown on the export that it is now part of. */
function placeFor(note: Note, { file, analysis }: Snapshot): Position | undefined {
  const owner = analysis.checked?.program.exports.find(({ name }) => name === note.function);
  const span = [note.span, owner?.span].find((each) => each?.file.path === file.path);
  if (!span) return undefined;
  const rest = file.text.slice(span.start).search(/[\r\n]|$/);
  return toPosition(file, span.start + rest);
}
