/** Gives the parser's findings their entries in the catalogue. */
import type { ForeignConstruct } from "../../grammar/explain.ts";
import type { SyntaxProblem, SyntaxProblemKind } from "../../grammar/problems.ts";
import { inputProblems } from "./catalogue/input.ts";
import { foreignConstructs, syntaxProblems } from "./catalogue/syntax.ts";
import type { CatalogueEntry, Problem } from "./problem.ts";

const entries: Record<SyntaxProblemKind, CatalogueEntry> = { ...inputProblems, ...syntaxProblems };

export function problemFromSyntax({ kind, span, details }: SyntaxProblem): Problem {
  if (kind !== "foreignConstruct") return { entry: entries[kind], span, details };
  const [construct, hint] = foreignConstructs[details?.construct as ForeignConstruct];
  return { entry: entries[kind], span, details: { construct }, hint };
}
