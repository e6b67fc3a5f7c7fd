/** The source pane: CodeMirror, with diagnostics and lit lines. */
import { indentWithTab } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, StateEffect, StateField, type Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, placeholder, type DecorationSet, type ViewUpdate } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import { assistance, formatSource } from "./assistance.ts";
import { nk } from "./language.ts";
import { marksOf } from "./marks.ts";
import { changeTo, offsetOf } from "./positions.ts";
import { theme } from "./theme.ts";

export interface EditorEvents {
  /** `byUser` is false for `follow`. */
  changed(source: string, byUser: boolean): void;
  /** The line under the pointer, or that the cursor has moved to. */
  pointed(line: number | undefined): void;
}

const fromAnotherTab = Annotation.define<true>();
const setLit = StateEffect.define<DecorationSet>();
const litLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (lit, change) =>
    change.effects.find((effect) => effect.is(setLit))?.value ?? (change.docChanged ? Decoration.none : lit),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly events: EditorEvents;
  private readonly extensions: Extension = [
    basicSetup,
    keymap.of([indentWithTab]),
    nk,
    assistance,
    theme,
    litLines,
    placeholder("export fn halve(v: vec3): vec3 = v / 2;"),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "nk source. Press Escape and then Tab to leave." }),
    EditorView.updateListener.of((update) => this.report(update)),
  ];

  constructor(parent: HTMLElement, events: EditorEvents) {
    this.events = events;
    const view = (this.view = new EditorView({ parent }));
    view.scrollDOM.addEventListener("mousemove", ({ clientX: x, clientY: y }) => {
      events.pointed(view.state.doc.lineAt(view.posAtCoords({ x, y }, false)).number);
    });
    view.scrollDOM.addEventListener("mouseleave", () => events.pointed(undefined));
  }

  source(): string {
    return this.view.state.doc.toString();
  }

  /** It starts a new history, so that undo cannot put one source's text into another. */
  open(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Takes the edits that another tab made to the same source. */
  follow(source: string): void {
    this.view.dispatch({ changes: changeTo(this.view.state.doc, source), annotations: fromAnotherTab.of(true) });
  }

  format(): void {
    void formatSource(this.view);
  }

  focus(): void {
    this.view.focus();
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    this.view.dispatch(setDiagnostics(this.view.state, marksOf(this.view.state.doc, diagnostics)));
  }

  light(lines: readonly number[], reveal: boolean): void {
    const starts = lines.map((line) => offsetOf(this.view.state.doc, line, 1));
    const ranges = starts.map((start) => Decoration.line({ class: "lit" }).range(start));
    const lit = setLit.of(Decoration.set(ranges, true));
    this.view.dispatch({ effects: reveal && starts.length > 0 ? [lit, EditorView.scrollIntoView(starts[0])] : lit });
  }

  goTo(line: number, column: number): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, line, column) }, scrollIntoView: true });
    this.view.focus();
  }

  private report({ docChanged, selectionSet, state, transactions }: ViewUpdate): void {
    if (docChanged) {
      this.events.changed(state.doc.toString(), !transactions.some((change) => change.annotation(fromAnotherTab)));
    } else if (selectionSet) {
      // Lighting a line is a change of its own, which cannot start inside this one.
      queueMicrotask(() => this.events.pointed(state.doc.lineAt(state.selection.main.head).number));
    }
  }
}
