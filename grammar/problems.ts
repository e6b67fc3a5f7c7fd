/** What the parser can find wrong. The words for each kind are in the compiler's catalogue. */
import type { Span } from "./source.ts";

export const limits = { sourceLength: 4 * 1024 * 1024, nesting: 256, problems: 100 } as const;

export type SyntaxProblemKind =
  | "sourceTooLarge"
  | "nestedTooDeeply"
  | "tooManyProblems"
  | "unmarkedEncoding"
  | "legacyByte"
  | "brokenEncoding"
  | "notText"
  | "expected"
  | "unclosed"
  | "missingSemicolon"
  | "strayCharacter"
  | "lookalike"
  | "openString"
  | "openComment"
  | "wrongQuotes"
  | "badEscape"
  | "badNumber"
  | "numberSpelling"
  | "reservedWord"
  | "foreignSpelling"
  | "needlessWord"
  | "foreignConstruct"
  | "typeBeforeName"
  | "typeArguments"
  | "missingType"
  | "missingValue"
  | "missingParentheses"
  | "assignmentAsValue"
  | "nestedDeclaration"
  | "outsideFunction"
  | "misplacedAttribute"
  | "badOperator"
  | "gridRank";

export interface SyntaxProblem {
  readonly kind: SyntaxProblemKind;
  readonly span: Span;
  readonly details?: Readonly<Record<string, string | number>>;
}

/** Text short enough to quote in a message. */
export function excerpt(text: string): string {
  return text.length > 40 ? `${[...text.slice(0, 40)].slice(0, -3).join("")}…` : text;
}

/** `U+2212` for a minus sign. */
export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
