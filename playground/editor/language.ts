/** nk for CodeMirror: highlighting with the classes that the listings use, and indentation by the open brackets. */
import {
  HighlightStyle,
  StreamLanguage,
  syntaxHighlighting,
  type IndentContext,
  type StringStream,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { tokenAt } from "../../src/tools/inspect/highlight.ts";

interface State {
  inComment: boolean;
  /** The indentation of the line on which the present construct began. */
  margin: number;
  /** The margin of each bracket that is open. */
  margins: number[];
  /** The last token was `=` or `=>`, so what follows continues its line. */
  awaitsValue: boolean;
}

const language = StreamLanguage.define<State>({
  name: "nk",
  startState: () => ({ inComment: false, margin: 0, margins: [], awaitsValue: false }),
  token,
  indent,
  tokenTable: { type: tags.typeName },
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    indentOnInput: /^\s*[)\]}]$/,
  },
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
  if (stream.sol()) state.margin = stream.indentation();
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  const { kind, length } = stream.match("=>", false)
    ? { kind: undefined, length: 2 }
    : tokenAt(stream.string, stream.pos);
  stream.pos += length;
  const text = stream.current();
  if (kind !== "comment") state.awaitsValue = text === "=" || text === "=>";
  if (text === "(" || text === "[" || text === "{") state.margins.push(state.margin);
  if (text === ")" || text === "]" || text === "}") state.margin = state.margins.pop() ?? 0;
  return kind ?? null;
}

function indent(
  { inComment, margin, margins, awaitsValue }: State,
  after: string,
  { unit }: IndentContext,
): number | null {
  if (inComment) return null;
  if (awaitsValue) return margin + unit;
  const open = margins.at(-1);
  if (open === undefined) return 0;
  return /^[)\]}]/.test(after) ? open : open + unit;
}
