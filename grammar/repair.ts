/**
 * Reports the slips whose meaning is certain, and puts the right token in their place, so that the rest of the
 * program is checked as if it had been written that way.
 *
 *     function f(x: f64) -> bool = x === 1.0f   →   fn f(x: f64): bool = x == 1.0
 */
import type { IToken } from "chevrotain";
import { badEscapeIn, isClosed, isNumber, respellNumber } from "./literals.ts";
import { codePointOf, excerpt, limits, type SyntaxProblem, type SyntaxProblemKind } from "./problems.ts";
import type { SourceFile } from "./source.ts";
import { Directive, Identifier, Misquoted, Numeral, Quoted, Stray, token } from "./tokens.ts";

const lookalikes = new Map([
  ["−", { name: "minus sign", right: "-" }],
  ["–", { name: "en dash", right: "-" }],
  ["—", { name: "em dash", right: "-" }],
  ["‐", { name: "hyphen", right: "-" }],
  ["‑", { name: "non-breaking hyphen", right: "-" }],
  ["×", { name: "multiplication sign", right: "*" }],
  ["·", { name: "middle dot", right: "*" }],
  ["⋅", { name: "dot operator", right: "*" }],
  ["∗", { name: "asterisk operator", right: "*" }],
  ["÷", { name: "division sign", right: "/" }],
  ["∕", { name: "division slash", right: "/" }],
  ["≤", { name: "less-than-or-equal sign", right: "<=" }],
  ["≥", { name: "greater-than-or-equal sign", right: ">=" }],
  ["≠", { name: "not-equal sign", right: "!=" }],
  ["⇒", { name: "double arrow", right: "=>" }],
  ["…", { name: "ellipsis", right: ".." }],
  ["\u037E", { name: "Greek question mark", right: ";" }],
  ...[..."(),:;=+-*/<>"].map(
    (right) => [String.fromCharCode(right.charCodeAt(0) + 0xfee0), { name: "full-width form", right }] as const,
  ),
]);

/** Words of other languages that stand before a name. Two names in a row are never valid nk. */
const wordsBeforeName = new Map([
  ["function", "fn"],
  ["func", "fn"],
  ["def", "fn"],
  ["var", "let"],
  ["auto", "let"],
  ["interface", "struct"],
  ["class", "struct"],
  ["inout", "mut"],
]);
const wordsBetweenValues = new Map([
  ["and", "&&"],
  ["or", "||"],
]);

interface Repair {
  readonly tokens: readonly IToken[];
  readonly index: number;
  report(kind: SyntaxProblemKind, details?: SyntaxProblem["details"]): void;
}

export function repair(file: SourceFile, tokens: readonly IToken[], problems: SyntaxProblem[]): IToken[] {
  const repaired: IToken[] = [];
  const context = {
    tokens,
    index: 0,
    report(kind: SyntaxProblemKind, details?: SyntaxProblem["details"]): void {
      const { startOffset: start, image } = tokens[context.index];
      const span = { file, start, end: start + image.length };
      if (problems.length <= limits.problems) problems.push({ kind, span, details });
    },
  };
  for (; context.index < tokens.length; context.index++) {
    const replacement = repairToken(tokens[context.index], context);
    if (replacement) repaired.push(replacement);
  }
  return repaired;
}

/** The token to parse instead, or nothing to leave it out. */
function repairToken(found: IToken, context: Repair): IToken | undefined {
  const previous = context.tokens[context.index - 1]?.image;
  switch (found.tokenType) {
    case Identifier:
      return repairWord(found, context);
    case Numeral:
      return repairNumber(found, context);
    case Quoted:
      if (!isClosed(found.image)) return retyped(found, Stray);
      if (badEscapeIn(found.image) !== undefined) context.report("badEscape");
      return found;
    case Misquoted:
      if (/^`.*\$\{/.test(found.image)) context.report("foreignConstruct", { construct: "interpolation" });
      else context.report("wrongQuotes", { found: found.image[0], code: codePointOf(found.image) });
      return retyped(found, Quoted);
    case Stray:
      return repairCharacter(found, context);
    case Directive:
      context.report("foreignConstruct", { construct: "directive" });
      return undefined;
    case token["==="]:
    case token["!=="]:
      return respelled(found, found.image.slice(0, 2), context);
    case token["->"]:
      return respelled(found, arrowMeaning(context), context);
    case token.mut:
      if (previous !== "let") return found;
      context.report("needlessWord", {
        found: "mut",
        reason: "a `let` variable can always be assigned, and `mut` alone names a place",
      });
      return undefined;
    default:
      return found;
  }
}

function repairWord(found: IToken, context: Repair): IToken | undefined {
  const [previous, next] = [context.tokens[context.index - 1], context.tokens[context.index + 1]];
  const beforeName = next?.tokenType === Identifier && next.image !== "of" && next.image !== "as";
  const keyword = wordsBeforeName.get(found.image);
  if (keyword && beforeName) return respelled(found, keyword, context);
  if (found.image === "pub" && ["fn", "kernel", "struct", "const"].includes(next?.image)) {
    return respelled(found, "export", context);
  }
  if (found.image === "new" && beforeName && previous?.image !== "throw") {
    context.report("needlessWord", { found: "new", reason: "values are built by a call or a struct literal alone" });
    return undefined;
  }
  const operator = wordsBetweenValues.get(found.image);
  const afterValue = previous?.tokenType === Identifier || previous?.tokenType === Numeral;
  if (operator && (afterValue || previous?.image === "]") && (beforeName || next?.tokenType === Numeral)) {
    if (previous.image !== "of" && previous.image !== "as") return respelled(found, operator, context);
  }
  return found;
}

function repairNumber(found: IToken, context: Repair): IToken {
  if (isNumber(found.image)) return found;
  const right = respellNumber(found.image);
  if (right === undefined) return retyped(found, Stray);
  context.report("numberSpelling", { found: excerpt(found.image), right: excerpt(right) });
  return found;
}

function repairCharacter(found: IToken, context: Repair): IToken | undefined {
  const code = codePointOf(found.image);
  if (/\p{Cf}/u.test(found.image)) {
    context.report("strayCharacter", { found: `an invisible character (${code})` });
    return undefined;
  }
  const lookalike = lookalikes.get(found.image);
  if (!lookalike) return found;
  context.report("lookalike", { found: found.image, code, ...lookalike });
  return retyped(found, token[lookalike.right]);
}

/** `->` is a result type in Rust, a lambda in Java, and a member in C++. */
function arrowMeaning({ tokens, index }: Repair): string {
  if (tokens[index - 1]?.image !== ")") {
    const isLambda =
      tokens[index + 1]?.tokenType !== Identifier || tokens[index + 1].startOffset > endOf(tokens[index]);
    return isLambda ? "=>" : ".";
  }
  let depth = 0;
  for (let at = index - 1; at >= Math.max(0, index - 500); at--) {
    if (tokens[at].image === ")") depth++;
    if (tokens[at].image === "(" && --depth === 0) return /^[:(,=]$/.test(tokens[at - 1]?.image) ? "=>" : ":";
  }
  return ":";
}

function respelled(found: IToken, right: string, context: Repair): IToken {
  context.report("foreignSpelling", { found: found.image, right });
  return retyped(found, token[right]);
}

/** The image stays as written, since it gives the token's length. Its type's name is the right spelling. */
export function retyped(found: IToken, tokenType: IToken["tokenType"]): IToken {
  return { ...found, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}

export function endOf(found: IToken): number {
  return found.startOffset + found.image.length;
}
