/** Follows a diagnostic's advice as an editor would. */
import { diagnosticsOf } from "../support/harness.ts";

function withEdits(source, edits) {
  const lines = source.split("\n");
  const offset = (line, column) => lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
  return edits
    .map((edit) => ({ ...edit, start: offset(edit.line, edit.column), end: offset(edit.endLine, edit.endColumn) }))
    .sort((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source);
}

/** The source after the first diagnostic's first fix. It throws unless that leaves nothing to report. */
export function fixed(source) {
  const [first] = diagnosticsOf(source);
  if (!first?.fixes) throw new Error(`There is no fix for: ${first?.message} (${first?.hint})`);
  const result = withEdits(source, first.fixes[0].edits);
  const [left] = diagnosticsOf(result);
  if (left) throw new Error(`${left.message}, in:\n${result}`);
  return result;
}
