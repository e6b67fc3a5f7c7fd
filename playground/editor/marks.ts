/** The compiler's diagnostics as the editor's underlines, each with a tooltip that offers its fixes. */
import type { Diagnostic as Mark } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { Diagnostic, SourceRange } from "../../src/diagnostics/diagnostic.ts";
import { element, prose } from "../dom.ts";
import { FILENAME } from "../workers/messages.ts";
import { offsetOf } from "./positions.ts";

export function marksOf(text: Text, diagnostics: readonly Diagnostic[]): Mark[] {
  const rangeOf = ({ line, column, endLine, endColumn }: SourceRange): { from: number; to: number } => ({
    from: offsetOf(text, line, column),
    to: offsetOf(text, endLine, endColumn),
  });
  const own = diagnostics.filter(({ file }) => file === FILENAME);
  return own.map(({ severity, message, hint, fixes = [], ...place }) => ({
    ...rangeOf(place),
    severity,
    message,
    renderMessage: () => element("div", "", ...prose(message), element("span", "hint", ...prose(hint ?? ""))),
    actions: fixes.map(({ title, edits }) => ({
      // CodeMirror takes a button's name only as plain text.
      name: title.replaceAll("`", ""),
      apply(view) {
        const changes = edits.map((edit) => ({ ...rangeOf(edit), insert: edit.text }));
        if (view.state.doc.eq(text)) view.dispatch({ changes });
      },
    })),
  }));
}
