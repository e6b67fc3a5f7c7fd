/** Colours source and listings for a page. One rough rule serves nk, TypeScript, the IR and WebAssembly text. */

const KEYWORDS = `as assert break case class const continue default else enum export false fn for from function if import
  interface kernel let match mut new null of operator readonly return struct switch this throw true type undefined var while
  module func param result local loop block then end exit check call`;

const TOKEN_PATTERNS = {
  comment: String.raw`\/\/.*|;;\s.*|\/\*[^]*?\*\/`,
  string: String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\x60(?:[^\x60\\\n]|\\.)*\x60`,
  keyword: String.raw`@\w+|(?:${KEYWORDS.split(/\s+/).join("|")})(?![\p{ID_Continue}$])`,
  type: String.raw`(?:[fiu](?:8|16|32|64)(?:x\d+)?|v128|(?:vec|mat)[234][fiu]?|quatf?|rgba8|list(?=<)|bool(?:ean)?|number|void|[A-Z][a-z]\w*)\b`,
  number: String.raw`0x[\da-fA-F_]+|\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?`,
  name: String.raw`[\p{ID_Start}_$][\p{ID_Continue}$%]*`,
  other: "[^]",
};

const TOKEN = new RegExp(
  Object.entries(TOKEN_PATTERNS)
    .map(([kind, pattern]) => `(?<${kind}>${pattern})`)
    .join("|"),
  "yu",
);

/** The HTML of each line. */
export function highlight(lines: readonly string[]): string[] {
  const text = lines.join("\n");
  let html = "";
  for (let at = 0; at < text.length;) {
    const { kind, length } = tokenAt(text, at);
    const token = escapeHtml(text.slice(at, at + length));
    html += kind ? token.replace(/[^\n]+/g, (part) => `<span class="${kind}">${part}</span>`) : token;
    at += length;
  }
  return lines.length === 0 ? [] : html.split("\n");
}

/** Names and punctuation have no kind. */
export function tokenAt(text: string, offset: number): { kind?: string; length: number } {
  TOKEN.lastIndex = offset;
  const match = TOKEN.exec(text);
  const kind = Object.keys(TOKEN_PATTERNS).find((name) => match?.groups?.[name] !== undefined);
  return { kind: kind === "name" || kind === "other" ? undefined : kind, length: match?.[0].length ?? 0 };
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
