/** The values of number and string tokens. */

const whole = String.raw`(?:0|[1-9](?:_?\d)*)`;
const run = String.raw`\d(?:_?\d)*`;
const decimal = new RegExp(String.raw`^(?:${whole}(?:\.${run})?|\.${run})(?:e[+-]?${run})?$`, "i");
const radix = /^0(?:x[\da-f](?:_?[\da-f])*|b[01](?:_?[01])*|o[0-7](?:_?[0-7])*)$/i;

export function isNumber(text: string): boolean {
  return decimal.test(text) || radix.test(text);
}

export function numberOf(text: string): { value: number; decimal: boolean } {
  const spelling = isNumber(text) ? text : (respellNumber(text) ?? "0");
  return { value: Number(spelling.replaceAll("_", "")), decimal: /[.e]/i.test(spelling) && !radix.test(spelling) };
}

/** How nk writes a number from another language: `1.0f` and `1.` are `1.0`, and `7u` is `7`. */
export function respellNumber(text: string): string | undefined {
  const suffix = /^0x/i.test(text) ? /(?:[ul]{1,3}|n)$/i : /(?:[fiu](?:32|64)?|lf|[ul]{1,3}|[dhn])$/i;
  const spelling = text.replace(suffix, "").replace(/\.(?!\d)/, ".0");
  return isNumber(spelling) ? spelling : undefined;
}

const escapes = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\}|[^])/g;
const controls: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" };

export function stringOf(text: string): string {
  return text.slice(1, -1).replace(escapes, (escape) => {
    if (escape.length === 2) return controls[escape[1]] ?? escape[1];
    return String.fromCodePoint(parseInt(escape.replace(/[\\xu{}]/g, ""), 16));
  });
}

export function isClosed(text: string): boolean {
  return text.replace(escapes, "").slice(1).endsWith(text[0]);
}

/** Where the first `\x` or `\u` without its digits is. */
export function badEscapeIn(text: string): number | undefined {
  for (const match of text.matchAll(escapes)) if (match[0] === "\\x" || match[0] === "\\u") return match.index;
  return undefined;
}
