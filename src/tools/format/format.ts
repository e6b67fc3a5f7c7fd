/**
 * The formatter: source text in, the same program out, laid out as Prettier lays out TypeScript. It does no I/O.
 * Each family of nodes has a file in `nodes/` that turns it into a document of Prettier's, with the help of `printer.ts`.
 */
import { printer as documents } from "prettier/doc";
import { parse } from "../../../grammar/parse.ts";
import type { SourceFile } from "../../../grammar/source.ts";
import type { Module } from "../../../grammar/syntax.ts";
import { commandProblems } from "../../diagnostics/catalogue/commands.ts";
import { problemFromFailure } from "../../diagnostics/failure.ts";
import { ProblemError, type Problem } from "../../diagnostics/problem.ts";
import { problemFromSyntax } from "../../diagnostics/syntax.ts";
import { printModule } from "./nodes/declarations.ts";
import { printExpression } from "./nodes/expressions.ts";
import { defaultOptions, type FormatOptions } from "./options.ts";
import { printPattern } from "./nodes/patterns.ts";
import { Printer, type Families } from "./printer.ts";
import { isSameProgram } from "./same-program.ts";
import { printStatement } from "./nodes/statements.ts";
import { printType } from "./nodes/types.ts";

export interface Formatted {
  /** The text as it was given, if there are problems. */
  readonly text: string;
  readonly problems: readonly Problem[];
}

const families: Families = {
  expression: printExpression,
  statement: printStatement,
  type: printType,
  pattern: printPattern,
};

const lineEndings = { lf: "\n", crlf: "\r\n", cr: "\r" };

/** Most files need one pass, and a second that changes nothing. */
const MOST_PASSES = 8;

export function format(file: SourceFile, given: Partial<FormatOptions> = {}): Formatted {
  const options = { ...defaultOptions, ...given };
  try {
    const { module, problems } = parse(file);
    if (problems.length > 0) return { text: file.text, problems: problems.map(problemFromSyntax) };
    const withLf = file.text.includes("\r")
      ? parse({ ...file, text: file.text.replace(/\r\n?/g, "\n") }).module
      : module;
    const { endOfLine } = options;
    const ending = endOfLine === "auto" ? (file.text.match(/\r\n?|\n/)?.[0] ?? "\n") : lineEndings[endOfLine];
    return { text: settle(withLf, options).replaceAll("\n", ending), problems: [] };
  } catch (failure) {
    return { text: file.text, problems: [problemFromFailure(failure, file)] };
  }
}

/**
 * Prints until nothing changes. A new line break can leave a comment at the end of its line, or numbers in rows, and
 * the next pass then treats them as written so. Each result is parsed, and must be the same program.
 */
function settle(original: Module, options: FormatOptions): string {
  const { printWidth, tabWidth, useTabs } = options;
  let module = original;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const document = printModule(new Printer(module.file, options, families), module);
    const text = documents.printDocToString(document, { printWidth, tabWidth, useTabs }).formatted;
    if (text === module.file.text) return text;
    const { module: printed, problems } = parse({ ...module.file, text });
    if (problems[0]?.kind === "sourceTooLarge") {
      throw new ProblemError({
        entry: commandProblems.formattedTooLarge,
        span: { file: original.file, start: 0, end: 0 },
      });
    }
    if (problems.length > 0 || !isSameProgram(original, printed))
      throw new Error("formatting would change the program");
    module = printed;
  }
  throw new Error("formatting does not settle");
}
