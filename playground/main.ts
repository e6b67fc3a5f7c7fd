/** The playground's page: wires the open source, the editor, the compiler and the output pane together. */
import { Compiler, type Compiled } from "./compiler.ts";
import { DocumentControls } from "./documents/controls.ts";
import { Documents } from "./documents/documents.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { showProblems, showStatus } from "./editor/problems.ts";
import { OutputPane } from "./output/output-pane.ts";
import { RunPanel } from "./run/run-panel.ts";

const compiler = new Compiler(finished);
const output = new OutputPane(compiler, (lines) => editor.light(lines, true));
const runPanel = new RunPanel(compiler);
const editor = new Editor(byId("editor"), { changed, pointed });
const documents = new Documents({
  opened,
  followed: (source) => editor.follow(source),
  updated: () => controls.update(),
});
const controls = new DocumentControls(documents);

byId("new").addEventListener("click", () => editor.focus());
byId("format").addEventListener("click", () => editor.format());
byId("race").addEventListener("click", race);
window.addEventListener("keydown", raceOnShortcut, { capture: true });
void documents.start();

function opened(source: string): void {
  editor.open(source);
  output.reset();
  runPanel.reset();
  byId("problems").replaceChildren();
  changed(editor.source(), false);
  void compiler.result();
}

function changed(source: string, byUser: boolean): void {
  if (byUser) documents.edit(source);
  output.outdate();
  runPanel.outdate();
  showStatus("Compiling…");
  compiler.take(source);
}

function finished(compiled: Compiled): void {
  editor.mark(compiled.diagnostics);
  showProblems(compiled, (line, column) => editor.goTo(line, column));
  output.update(compiled);
  runPanel.update(compiled);
}

function pointed(line: number | undefined): void {
  editor.light(line === undefined ? [] : [line], false);
  output.light(line);
}

function race(): void {
  output.choose("run");
  runPanel.toggleRace();
}

/** It sees the keys before the editor, the find panel or a focused button can act on them. */
function raceOnShortcut(event: KeyboardEvent): void {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat) race();
}
