/** Hover, completion and formatting. Their worker is loaded when one is first wanted, and never waits for a compile. */
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { isolateHistory } from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { hoverTooltip, keymap, type EditorView, type Tooltip } from "@codemirror/view";
import { notify } from "../notice.ts";
import { connect, type Channel } from "../workers/channel.ts";
import type { LanguageCalls } from "../workers/messages.ts";
import { renderMarkdown } from "./markdown.ts";
import { changeTo, offsetAfterLayout, offsetOf } from "./positions.ts";

/** The part of a name that is before the cursor, and the `@` or `.` before that. The `..` of a range is no such dot. */
const BEING_TYPED = /(?:@|(?<!\.)\.)?([\p{ID_Continue}$]*)$/u;

let channel: Channel<LanguageCalls> | undefined;
const language = (): Channel<LanguageCalls> => (channel ??= connect("language-worker.js"));

export const assistance: Extension = [
  hoverTooltip(hover, { hideOnChange: true }),
  autocompletion({ override: [complete], icons: false }),
  keymap.of([{ key: "Shift-Alt-f", run: (view) => (void formatSource(view), true), preventDefault: true }]),
];

export async function formatSource(view: EditorView): Promise<void> {
  const { doc } = view.state;
  const source = doc.toString();
  const { text, problem } = await language()
    .call("format", source)
    .catch((failure: Error) => ({ text: source, problem: failure.message }));
  if (view.state.doc !== doc) return;
  if (problem) return notify(`Not formatted: ${problem}.`);
  if (text === source) return notify("The source is already formatted.");
  view.dispatch({
    changes: changeTo(doc, text),
    selection: { anchor: offsetAfterLayout(source, view.state.selection.main.head, text) },
    annotations: isolateHistory.of("full"),
  });
}

async function hover({ state: { doc } }: EditorView, offset: number): Promise<Tooltip | null> {
  const found = await language().call("hover", doc.toString(), offset);
  if (!found) return null;
  const [pos, end] = [found.range.start, found.range.end].map((at) => offsetOf(doc, at.line + 1, at.character + 1));
  return { pos, end, above: true, create: () => ({ dom: renderMarkdown(found.markdown) }) };
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const line = context.state.doc.lineAt(context.pos);
  const before = line.text.slice(0, context.pos - line.from);
  const [begun, typed] = BEING_TYPED.exec(before)!;
  const mayBeDecimal = /\b\d+\.$/.test(before);
  if (!context.explicit && (begun === "" || mayBeDecimal)) return null;
  const { suggestions, isIncomplete } = await language().call("complete", context.state.doc.toString(), context.pos);
  const options = suggestions.map(({ label, kind, markdown }, rank): Completion => ({
    label,
    detail: kind,
    sortText: `${rank}`.padStart(6, "0"),
    info: markdown ? () => renderMarkdown(markdown) : undefined,
  }));
  return { from: context.pos - typed.length, options, validFor: isIncomplete ? undefined : /^[\p{ID_Continue}$]+$/u };
}
