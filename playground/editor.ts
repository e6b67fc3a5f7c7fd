/** The source pane: CodeMirror, with diagnostics and lit lines. */
import { indentWithTab, isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { Prec, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, type DecorationSet } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Diagnostic } from "../src/diagnostics/diagnostic.ts";
import { nk } from "./language.ts";

export interface EditorEvents {
  /** `byUser` is false for `replace`. */
  changed(source: string, byUser: boolean): void;
  /** The line under the pointer, or that the cursor has moved to. */
  pointed(line: number | undefined): void;
  race(): void;
}

export interface Editor {
  source(): string;
  /** One undo brings back what was there. */
  replace(source: string): void;
  mark(diagnostics: readonly Diagnostic[]): void;
  light(lines: readonly number[], reveal: boolean): void;
  goTo(line: number, column: number): void;
}

const setLit = StateEffect.define<DecorationSet>();
const litLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (lit, change) =>
    change.effects.find((effect) => effect.is(setLit))?.value ?? (change.docChanged ? Decoration.none : lit),
  provide: (field) => EditorView.decorations.from(field),
});

const theme = EditorView.theme({
  "&": { height: "100%" },
  ".cm-scroller": { font: "var(--code)" },
  "&.cm-focused, .cm-content:focus-visible": { outline: "none" },
  // What wraps hangs below the start of its line.
  ".cm-line": { paddingLeft: "calc(6px + 4ch)", textIndent: "-4ch" },
  ".cm-cursor": { borderLeftColor: "var(--text)" },
  ".cm-gutters": { border: "none", background: "var(--pane)", color: "var(--dim)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  ".cm-selectionBackground": { background: "var(--selected) !important" },
  ".cm-tooltip, .cm-panels": { border: "1px solid var(--line)", background: "var(--page)", color: "var(--text)" },
});

export function createEditor(parent: HTMLElement, source: string, events: EditorEvents): Editor {
  const view: EditorView = new EditorView({
    parent,
    doc: source,
    extensions: [
      Prec.high(keymap.of([{ key: "Mod-Enter", run: () => (events.race(), true) }])),
      basicSetup,
      keymap.of([indentWithTab]),
      nk,
      theme,
      EditorView.lineWrapping,
      litLines,
      EditorView.contentAttributes.of({ "aria-label": "nk source. Press Escape and then Tab to leave." }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state, transactions }) => {
        if (docChanged)
          events.changed(state.doc.toString(), !transactions.some((change) => change.isUserEvent("open")));
        else if (selectionSet) queueMicrotask(() => events.pointed(state.doc.lineAt(state.selection.main.head).number));
      }),
    ],
  });
  parent.addEventListener("mousemove", ({ clientX: x, clientY: y }) => {
    events.pointed(view.state.doc.lineAt(view.posAtCoords({ x, y }, false)).number);
  });
  parent.addEventListener("mouseleave", () => events.pointed(undefined));

  const offsetOf = (line: number, column: number): number => {
    const { from, to } = view.state.doc.line(Math.min(line, view.state.doc.lines));
    return Math.min(from + column - 1, to);
  };
  return {
    source: () => view.state.doc.toString(),
    replace(insert) {
      const changes = { from: 0, to: view.state.doc.length, insert };
      view.dispatch({
        changes,
        selection: { anchor: 0 },
        scrollIntoView: true,
        userEvent: "open",
        annotations: isolateHistory.of("full"),
      });
    },
    mark(diagnostics) {
      const marks = diagnostics.map(({ line, column, endLine, endColumn, severity, message, hint }) => ({
        from: offsetOf(line, column),
        to: offsetOf(endLine, endColumn),
        severity,
        message: hint ? `${message}\n${hint}` : message,
      }));
      view.dispatch(setDiagnostics(view.state, marks));
    },
    light(lines, reveal) {
      const starts = lines.map((line) => offsetOf(line, 1));
      const lit = setLit.of(
        Decoration.set(
          starts.map((start) => Decoration.line({ class: "lit" }).range(start)),
          true,
        ),
      );
      view.dispatch({ effects: reveal && starts.length > 0 ? [lit, EditorView.scrollIntoView(starts[0])] : lit });
    },
    goTo(line, column) {
      view.dispatch({ selection: { anchor: offsetOf(line, column) }, scrollIntoView: true });
      view.focus();
    },
  };
}
