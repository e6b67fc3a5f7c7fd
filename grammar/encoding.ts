/**
 * Finds text that was not decoded for certain. A byte that is not UTF-8 arrives as the lone surrogate U+DC00 + byte,
 * and UTF-16 without a byte-order mark as text full of zeros, so a plain string is enough to name the cause.
 */
import type { SyntaxProblem } from "./problems.ts";
import type { SourceFile } from "./source.ts";

export const undecodedBytes = /[\uDC80-\uDCFF]/gu;

export function encodingProblem(file: SourceFile): SyntaxProblem | undefined {
  const at = (start: number): SyntaxProblem["span"] => ({ file, start, end: start + 1 });
  const zero = file.text.indexOf("\0");
  if (zero >= 0) {
    const start = file.text.slice(0, 400);
    if (/(?:[^\0]\0\0\0){2}/.test(start) && /^[\0\s -~]{8}/.test(start)) {
      return { kind: "unmarkedEncoding", span: at(0), details: { encoding: "UTF-32" } };
    }
    if (/(?:[\s -~]\0){3}|^(?:[^\0]\0|\0[^\0])+$/.test(start)) {
      return { kind: "unmarkedEncoding", span: at(0), details: { encoding: "UTF-16" } };
    }
    return { kind: "notText", span: at(zero) };
  }
  const offset = file.text.search(undecodedBytes);
  if (offset < 0) return undefined;
  const byte = `0x${(file.text.charCodeAt(offset) & 0xff).toString(16).toUpperCase()}`;
  return { kind: "legacyByte", span: at(offset), details: { byte, character: asWindows1252(file.text[offset]) } };
}

/** Windows-1252 is Latin-1 except for these, from 0x80 up. Some versions of Node's `TextDecoder` confuse the two. */
const windowsRange = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

export function asWindows1252(undecodedByte: string): string {
  const byte = undecodedByte.charCodeAt(0) & 0xff;
  return windowsRange[byte - 0x80] ?? String.fromCharCode(byte);
}
