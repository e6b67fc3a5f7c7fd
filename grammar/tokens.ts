/** The tokens of nk, and the lexer that finds them. It also knows a few from other languages, to explain them. */
import { createToken, Lexer, type ITokenConfig, type TokenType } from "chevrotain";

export const reservedWords = [
  ...["import", "export", "const", "let", "struct", "fn", "kernel", "mut", "if", "else", "while", "for"],
  ...["break", "continue", "return", "true", "false", "null", "_"],
] as readonly string[];

/** Keywords only where the parser expects them. Anywhere else they are names. */
export const contextualWords = ["of", "from", "as", "type", "operator", "assert", "enum", "match", "do"] as const;
export type ContextualWord = (typeof contextualWords)[number];

/** The binary operators from loosest to tightest. `**` binds tighter than a prefix, so it has a rule of its own. */
export const precedenceLevels: readonly (readonly string[])[] = [
  ["??"],
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  [".."],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
];

export const Infix = createToken({ name: "Infix", pattern: Lexer.NA });
export const Prefix = createToken({ name: "Prefix", pattern: Lexer.NA });
export const Assignment = createToken({ name: "Assignment", pattern: Lexer.NA });
export const Increment = createToken({ name: "Increment", pattern: Lexer.NA });

const categories = new Map<TokenType, readonly string[]>([
  [Infix, precedenceLevels.flat()],
  [Prefix, ["-", "+", "!", "~"]],
  [Assignment, "= += -= *= /= %= **= &= |= ^= <<= >>= >>>= &&= ||= ??=".split(" ")],
  [Increment, ["++", "--"]],
]);
const punctuation = "( ) [ ] { } , ; : . ? @ => **".split(" ");
const foreignSymbols = "=== !== -> :: ... ..=".split(" ");

const digits = "0123456789";
const letters = "abcdefghijklmnopqrstuvwxyz";
const ascii = Array.from({ length: 128 }, (_, code) => code);
/** Chevrotain indexes first characters singly up to 255 and in runs of 255 above, so this reaches them all. */
const beyondAscii = Array.from({ length: 385 }, (_, index) => (index < 128 ? 128 + index : (index - 127) * 255));

export const Identifier = patterned("Identifier", /[\p{ID_Start}$_][\p{ID_Continue}$\u200C\u200D]*/uy, [
  ...`${letters}${letters.toUpperCase()}$_`,
  ...beyondAscii,
]);
/** Takes in whatever sticks to the number, such as the `f` of `1.0f`, so that it is judged as a whole. */
export const Numeral = patterned(
  "Numeral",
  /0[xXbBoO]\w*|(?:\d[\d_]*(?:\.\d[\d_]*|\.(?=[fF]\b|[eE][+-]?\d|[^.\p{ID_Start}$_]|$))?|\.\d[\d_]*)(?:[eE][+-]?\d)?\w*/uy,
  [...digits, "."],
);
export const Quoted = patterned("Quoted", /"(?:[^"\\\r\n]|\\.)*"?|'(?:[^'\\\r\n]|\\.)*'?/y, [`"`, "'"]);
export const Misquoted = patterned("Misquoted", /[“”„][^“”"\r\n]*[“”"]|[‘’][^‘’'\r\n]*[‘’']|`[^`\r\n]*`/y, [
  ..."“”„‘’`",
]);
export const OptionalChain = patterned("OptionalChain", /\?\.(?!\d)/y, ["?"]);
export const Directive = patterned("Directive", /#[ \t]*(?:include|define|pragma|version|ifn?def|endif)\b[^\r\n]*/y, [
  "#",
]);
const OpenComment = patterned("OpenComment", /\/\*[^]*/y, ["/"]);
export const Stray = patterned("Stray", /[^]/uy, [...ascii, ...beyondAscii]);

const skipped = { group: Lexer.SKIPPED };
const Space = patterned("Space", /\s+/y, [..." \t\r\n\v\f", ...beyondAscii], skipped);
const DocComment = patterned("DocComment", /\/\/\/(?!\/)[^\r\n]*/y, ["/"], { group: "docs" });
const Comment = patterned("Comment", /\/\/[^\r\n]*|\/\*[^]*?\*\//y, ["/"], skipped);

const symbols = [...new Set([...[...categories.values()].flat(), ...punctuation, ...foreignSymbols])];

/** The token of each reserved word and symbol, by its spelling. */
export const token: Readonly<Record<string, TokenType>> = Object.fromEntries([
  ...reservedWords.map((word) => [word, createToken({ name: word, pattern: word, longer_alt: Identifier })]),
  ...symbols
    .sort((a, b) => b.length - a.length)
    .map((symbol) => [symbol, createToken({ name: symbol, pattern: symbol, categories: categoriesOf(symbol) })]),
]);

/** In the order they are tried. */
export const vocabulary: TokenType[] = [
  ...[Space, DocComment, Comment, OpenComment, Numeral, Quoted, Misquoted, OptionalChain, Directive],
  ...Object.values(token),
  ...[Identifier, Stray, ...categories.keys()],
];

export const lexer = new Lexer(vocabulary, { positionTracking: "onlyOffset", skipValidations: true });

/** Chevrotain drops a pattern's `u` flag, so patterns are given to it as functions. */
function patterned(
  name: string,
  pattern: RegExp,
  firstCharacters: (string | number)[],
  config: Partial<ITokenConfig> = {},
): TokenType {
  const match = (text: string, offset: number): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
  return createToken({ name, pattern: match, start_chars_hint: firstCharacters, line_breaks: false, ...config });
}

function categoriesOf(symbol: string): TokenType[] {
  return [...categories].filter(([, members]) => members.includes(symbol)).map(([category]) => category);
}
