/** Says why the parser is stuck at a token. A habit from another language gets its own message. */
import { codePointOf, excerpt, type SyntaxProblem, type SyntaxProblemKind } from "./problems.ts";
import { endOf } from "./repair.ts";
import { kindAt, startsLine, type Scan } from "./scan.ts";
import type { Span } from "./source.ts";
import { reservedWords } from "./tokens.ts";

/** Things that other languages have and nk does not. The catalogue says what to write instead of each. */
export type ForeignConstruct =
  | "::"
  | "..."
  | "..="
  | "typeof"
  | "instanceof"
  | "in"
  | "as"
  | "switch"
  | "structSpread"
  | "openRange"
  | "mutType"
  | "mutArgument"
  | "tuple"
  | "objectType"
  | "label"
  | "method"
  | "class"
  | "throw"
  | "try"
  | "constEnum"
  | "tupleVariant"
  | "bareMatch"
  | "armGuard"
  | "armBlock"
  | "parameterPattern"
  | "interpolation"
  | "async"
  | "default"
  | "directive"
  | "hashComment"
  | "cast"
  | "nonNull"
  | "objectLiteral"
  | "braceList"
  | "functionExpression"
  | "lambdaResult"
  | "union"
  | "reference"
  | "optionalName"
  | "wholeImport"
  | "exportList"
  | "topLevelLet"
  | "declarationList"
  | "superscript";

/** By the token that the parser is stuck at. */
const constructAt = new Map<string, ForeignConstruct>([
  ...(["::", "...", "..=", "instanceof", "in", "as"] as const).map((text) => [text, text] as const),
  ["#", "hashComment"],
  ["²", "superscript"],
  ["³", "superscript"],
]);
/** By a word that was read as a name, just before the token that the parser is stuck at. */
const constructAfter = new Map<string, ForeignConstruct>([
  ...(["typeof", "throw", "try"] as const).map((text) => [text, text] as const),
  ["await", "async"],
  ["match", "bareMatch"],
]);

/** `expected` is in the words of the message: "a type", "`)`". */
export function explain(scan: Scan, index: number, expected: string): SyntaxProblem {
  const found = scan.tokens[index];
  const at = (kind: SyntaxProblemKind, details?: SyntaxProblem["details"]): SyntaxProblem => ({
    kind,
    span: spanOf(scan, index),
    details,
  });
  const habit = habitAt(scan, index, expected);
  if (habit) return habit;
  const kind = kindAt(scan, index);
  if (kind === "OpenComment")
    return { kind: "openComment", span: { ...spanOf(scan, index), end: found.startOffset + 2 } };
  if (kind === "Stray") {
    if (found.image === "\uFFFD") return at("brokenEncoding");
    if (/^["']/.test(found.image)) return at("openString");
    if (/^[\d.]/.test(found.image)) return at("badNumber", { found: excerpt(found.image) });
    return at("strayCharacter", { found: `\`${found.image}\` (${codePointOf(found.image)})` });
  }
  if (expected === "a name" && reservedWords.includes(kind) && !startsLine(scan, index)) {
    return at("reservedWord", { found: kind });
  }
  const afterValue = ["Identifier", "]"].includes(kindAt(scan, index - 1)) && /^`[);\],]`/.test(expected);
  if (afterValue && /^[-+*/]?=$/.test(kind) && expected !== "`;`") {
    return at("assignmentAsValue", { found: kind });
  }
  const details = { expected, found: found ? `\`${excerpt(found.image)}\`` : "the end of the file" };
  // What is missing at the end of a line belongs to that line, not to the next one.
  const unfinished = index > 0 && startsLine(scan, index) && !/^[;{}]$/.test(kindAt(scan, index - 1));
  return { kind: "expected", span: unfinished ? gapBefore(scan, index) : spanOf(scan, index), details };
}

function habitAt(scan: Scan, index: number, expected: string): SyntaxProblem | undefined {
  const text = (at: number): string => scan.tokens[at]?.image ?? "";
  const kind = kindAt(scan, index);
  const [here, after] = [constructAt.get(text(index)), constructAfter.get(text(index - 1))];
  if (kind === "..." && /^[{,]$/.test(text(index - 1)) && expected === "a name")
    return foreign(scan, "structSpread", index);
  if (here) return foreign(scan, here, index);
  if (after && !startsLine(scan, index)) return foreign(scan, after, index - 1);
  if (kind === ":" && text(index - 2) === "{" && text(index - 3) === "=>")
    return foreign(scan, "objectLiteral", index - 2);
  if (kind === "if" && expected === "`|` or `=>`") return foreign(scan, "armGuard", index);
  if (kind === "{" && text(index - 1) === "=>" && expected === "an expression") return foreign(scan, "armBlock", index);
  if (/^[{[]$/.test(kind) && expected === "a name" && kindAt(scan, scan.partners[index] + 1) === ":") {
    if (/^[(,]$/.test(text(index - 1))) return foreign(scan, "parameterPattern", index, scan.partners[index]);
  }
  if (kind === ")" && text(index - 1) === "..") return foreign(scan, "openRange", index - 1);
  const isOpenRange = kind === ".." && (expected === "an expression" || /^[\],]$/.test(text(index + 1)));
  if (isOpenRange) return foreign(scan, "openRange", index);
  if (kind === "{" && expected === "a type" && text(index + 2) === ":") return foreign(scan, "objectType", index);
  if (kind === "mut" && expected === "a type") return foreign(scan, "mutType", index);
  if (kind === "mut" && /^[(,]$/.test(text(index - 1)) && expected === "an expression") {
    return foreign(scan, "mutArgument", index);
  }
  const isTupleType = kind === "[" && expected === "a type" && text(index + 2) === ",";
  if (isTupleType || (kind === "," && expected === "`)`" && opensTuple(scan, index))) {
    return foreign(scan, "tuple", index);
  }
  if (kind === ":" && /^(?:for|while)$/.test(text(index + 1))) return foreign(scan, "label", index - 1, index);
  if (kind === "Identifier" && /^(?:break|continue)$/.test(text(index - 1))) return foreign(scan, "label", index);
  if (text(index - 1) === ")") {
    const open = scan.partners[index - 1];
    if (text(open - 1) === "switch") return foreign(scan, "switch", open - 1);
    if (text(open - 1) === "function") return foreign(scan, "functionExpression", open - 1);
    const isCast = open === index - 3 && /^(?:float|double|u?int|[fiu]\d+)$/.test(text(index - 2));
    if (isCast && (kind === "Identifier" || kind === "Numeral")) return foreign(scan, "cast", open, index - 1);
  }
  if (expected === "an expression") {
    if (text(index) === "function" || kind === "fn") {
      return kindAt(scan, index + 1) === "(" ? foreign(scan, "functionExpression", index) : undefined;
    }
    if (kind === "{") return foreign(scan, "braceList", index);
    if (kind === "&") return foreign(scan, "reference", index);
  } else if (kind === "!" && !startsLine(scan, index) && /^(?:Identifier|[\])])$/.test(kindAt(scan, index - 1))) {
    return foreign(scan, "nonNull", index);
  } else if (kind === "|" && /^(?:null|undefined)$/.test(text(index + 1))) {
    return foreign(scan, "union", index, index + 1);
  } else if (kind === "&") return foreign(scan, "reference", index);
  return undefined;
}

/** Whether the parentheses around a comma stand where a whole value or type would. */
function opensTuple(scan: Scan, comma: number): boolean {
  let index = comma - 1;
  while (index > 0 && kindAt(scan, index) !== "(") {
    index = (kindAt(scan, index) === ")" && scan.partners[index] >= 0 ? scan.partners[index] : index) - 1;
  }
  return /^(?:[:=]|=>|return)$/.test(kindAt(scan, index - 1));
}

export function foreign(scan: Scan, construct: ForeignConstruct, first: number, last = first): SyntaxProblem {
  return { kind: "foreignConstruct", span: spanOf(scan, first, last), details: { construct } };
}

/** The span of a run of tokens. Past the last token, it is the point where that one ends. */
export function spanOf(scan: Scan, first: number, last = first): Span {
  if (first < 0 || last < first || last >= scan.tokens.length) return gapBefore(scan, first);
  return { file: scan.file, start: scan.tokens[first].startOffset, end: endOf(scan.tokens[last]) };
}

/** The point just after the previous token. */
export function gapBefore({ file, tokens }: Scan, index: number): Span {
  const previous = tokens[Math.min(index, tokens.length) - 1];
  const offset = previous ? endOf(previous) : 0;
  return { file, start: offset, end: offset };
}
