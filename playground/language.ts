/** nk highlighting for CodeMirror, with the classes that the listings use. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { tokenAt } from "../src/tools/inspect/highlight.ts";

interface State {
  inComment: boolean;
}

const language = StreamLanguage.define<State>({
  name: "nk",
  startState: () => ({ inComment: false }),
  token,
  tokenTable: { type: tags.typeName },
  languageData: { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } },
});

const classes = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.typeName, class: "type" },
  { tag: tags.number, class: "number" },
  { tag: tags.string, class: "string" },
  { tag: tags.comment, class: "comment" },
]);

export const nk: Extension = [language, syntaxHighlighting(classes)];

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  const { kind, length } = tokenAt(stream.string, stream.pos);
  stream.pos += length;
  return kind ?? null;
}
