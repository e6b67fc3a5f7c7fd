/** `nkc/prettier`: the formatter as a Prettier plugin. */
import type { Parser, Plugin, Printer } from "prettier";
import type { SourceFile } from "../../../grammar/source.ts";
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import { toDiagnostics } from "../../diagnostics/publish.ts";
import { verbatim } from "../format/comments.ts";
import { format } from "../format/format.ts";
import { knownOptions } from "../format/options.ts";

/** Prettier is shown a file as one node, since the formatter places comments and checks its result by itself. */
interface Root {
  readonly length: number;
  readonly formatted: string;
}

const parser: Parser<Root> = {
  astFormat: "nk",
  locStart: () => 0,
  locEnd: (root) => root.length,
  parse(text, options) {
    const file = { path: options.filepath ?? "source.nk", name: "source.nk", text, library: false };
    refuseLostBytes(file);
    const { text: formatted, problems } = format(file, { ...knownOptions(options), endOfLine: "lf" });
    if (problems.length > 0) throw toSyntaxError(problems[0]);
    return { length: text.length, formatted };
  },
};

const printer: Printer<Root> = { print: ({ node }) => verbatim(node.formatted) };

export const languages: Plugin["languages"] = [
  { name: "nk", parsers: ["nk"], extensions: [".nk"], tmScope: "source.nk", vscodeLanguageIds: ["nk"] },
];
export const parsers: Plugin["parsers"] = { nk: parser };
export const printers: Plugin["printers"] = { nk: printer };

const plugin: Plugin = { languages, parsers, printers };
export default plugin;

/** Prettier reads every file as UTF-8, and would write U+FFFD over each byte that is not. */
function refuseLostBytes(file: SourceFile): void {
  const start = file.text.indexOf("\uFFFD");
  if (start >= 0) throw toSyntaxError({ entry: commandProblems.notUtf8, span: { file, start, end: start + 1 } });
}

/** Prettier shows the source around an error's `loc`. */
function toSyntaxError(problem: Problem): SyntaxError {
  const [{ code, message, hint, line, column, endLine, endColumn }] = toDiagnostics([problem]);
  const error = new SyntaxError(`${code}: ${message}${hint ? `; ${hint}` : ""} (${line}:${column})`);
  return Object.assign(error, { loc: { start: { line, column }, end: { line: endLine, column: endColumn } } });
}
