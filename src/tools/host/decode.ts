/**
 * Turns a file's bytes into text, as editors save it: UTF-8 with or without a byte-order mark, UTF-16 with one, and
 * Windows-1252 in comments. Nothing else is guessed. It stays in the text in a form that `problemInText` recognizes.
 */
import { asWindows1252, encodingProblem, undecodedBytes } from "../../../grammar/encoding.ts";
import type { SourceFile } from "../../../grammar/source.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import { problemFromSyntax } from "../../diagnostics/syntax.ts";

export function decodeText(bytes: Uint8Array): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe)) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(0xfe, 0xff)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeComments(keepInvalidBytes(bytes).replace(/^\uFEFF/, ""));
  }
}

/** Why decoded text cannot be trusted, if it cannot. The parser asks this itself, so it is for other files. */
export function problemInText(file: SourceFile): Problem | undefined {
  const problem = encodingProblem(file);
  return problem && problemFromSyntax(problem);
}

/** Decodes what is UTF-8, and turns each other byte into the lone surrogate U+DC00 + byte. */
export function keepInvalidBytes(bytes: Uint8Array): string {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length === 0) {
      if (at > start) parts.push(decoder.decode(bytes.subarray(start, at)));
      parts.push(String.fromCharCode(0xdc00 + bytes[at]));
      start = at + 1;
    }
    at += length || 1;
  }
  return parts.join("") + decoder.decode(bytes.subarray(start));
}

/** The length of the UTF-8 sequence at an offset, or 0 if it is not well formed. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= lowest && bytes[at + 1] <= highest)) return 0;
  for (let next = 2; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  return length;
}

const stringsAndComments = /"(?:[^"\\\r\n]|\\.)*"?|'(?:[^'\\\r\n]|\\.)*'?|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/g;

/** A wrong guess in a comment changes no program. */
function decodeComments(text: string): string {
  return text.replace(stringsAndComments, (found) =>
    found.startsWith("/") ? found.replace(undecodedBytes, asWindows1252) : found,
  );
}
