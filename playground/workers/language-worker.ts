/** Answers the editor with the language server's own code. It has the checker and the formatter, and no emitter. */
import { CompletionItemKind, MarkupKind, type CompletionItem, type MarkupContent } from "vscode-languageserver-types";
import type { SourceFile } from "../../grammar/source.ts";
import { analyzeNames } from "../../src/analyze.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { completionsAt } from "../../src/tools/editor/completion.ts";
import { hoverAt } from "../../src/tools/editor/hover.ts";
import type { Snapshot } from "../../src/tools/editor/snapshot.ts";
import { format } from "../../src/tools/format/format.ts";
import { serve } from "./channel.ts";
import { FILENAME, type LanguageCalls, type Suggestion } from "./messages.ts";

/** As the examples are laid out, so that formatting one changes nothing. */
const LAYOUT = { printWidth: 120, arrowParens: "avoid" } as const;

const KIND_NAMES: Partial<Record<CompletionItemKind, string>> = {
  [CompletionItemKind.Variable]: "variable",
  [CompletionItemKind.Constant]: "constant",
  [CompletionItemKind.Function]: "function",
  [CompletionItemKind.Struct]: "type",
  [CompletionItemKind.Field]: "field",
  [CompletionItemKind.Keyword]: "keyword",
};

let latest: Snapshot | undefined;

serve<LanguageCalls>({
  hover(source, offset) {
    const found = hoverAt(snapshotOf(source), offset, MarkupKind.Markdown);
    return found?.range && { range: found.range, markdown: (found.contents as MarkupContent).value };
  },
  complete(source, offset) {
    const { items, isIncomplete } = completionsAt(snapshotOf(source), offset, MarkupKind.Markdown);
    return { suggestions: items.map(suggestionOf), isIncomplete };
  },
  format(source) {
    const { text, problems } = format(fileOf(source), LAYOUT);
    const first = toDiagnostics([...problems]).at(0);
    return { text, problem: first && `at line ${first.line}, ${first.message}` };
  },
});

function snapshotOf(source: string): Snapshot {
  const [file, options] = [fileOf(source), { filename: FILENAME }];
  if (latest?.file.text !== file.text) latest = { file, analysis: analyzeNames(file.text, options), options };
  return latest;
}

/** The compiler drops a byte-order mark. As a space, it keeps the editor's offsets right. */
function fileOf(source: string): SourceFile {
  return { path: FILENAME, name: FILENAME, text: source.replace(/^\uFEFF/, " "), library: false };
}

function suggestionOf({ label, kind, detail, documentation }: CompletionItem): Suggestion {
  const paragraphs = [detail && `\`\`\`nk\n${detail}\n\`\`\``, (documentation as MarkupContent | undefined)?.value];
  return { label, kind: kind && KIND_NAMES[kind], markdown: paragraphs.filter(Boolean).join("\n\n") };
}
