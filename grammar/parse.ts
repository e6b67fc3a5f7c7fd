/** Source text in, a syntax tree out, whatever the text is. */
import { encodingProblem } from "./encoding.ts";
import { Parser } from "./parser.ts";
import { limits, type SyntaxProblem } from "./problems.ts";
import { declarationRules } from "./rules/declarations.ts";
import { expressionRules } from "./rules/expressions.ts";
import { matchRules } from "./rules/match.ts";
import { nameRules } from "./rules/names.ts";
import { statementRules } from "./rules/statements.ts";
import { typeRules } from "./rules/types.ts";
import { scan } from "./scan.ts";
import type { SourceFile } from "./source.ts";
import type { Module } from "./syntax.ts";

export type { SyntaxProblem } from "./problems.ts";

export interface Parsed {
  readonly module: Module;
  /** In the order of the text. */
  readonly problems: SyntaxProblem[];
}

export const ruleSets = [declarationRules, statementRules, expressionRules, matchRules, typeRules, nameRules];

/** Chevrotain analyses the grammar when a parser is made, so one serves all files. It keeps nothing between them. */
const parser = new Parser(ruleSets);

export function parse(file: SourceFile): Parsed {
  const refusal = sizeProblem(file) ?? encodingProblem(file);
  if (refusal) return { module: { file, imports: [], declarations: [] }, problems: [refusal] };
  const problems: SyntaxProblem[] = [];
  const module = parser.read(scan(file, problems), problems);
  problems.sort((a, b) => a.span.start - b.span.start);
  const [firstUnshown] = problems.splice(limits.problems);
  if (firstUnshown) {
    problems.push({ kind: "tooManyProblems", span: firstUnshown.span, details: { limit: limits.problems } });
  }
  return { module, problems };
}

function sizeProblem(file: SourceFile): SyntaxProblem | undefined {
  if (file.text.length <= limits.sourceLength) return undefined;
  return { kind: "sourceTooLarge", span: { file, start: 0, end: 0 } };
}
