/** Changes the text of a file that a person wrote, and keeps its encoding, its byte-order mark and its permissions. */
import fs from "node:fs";
import { undecodedBytes } from "../../../grammar/encoding.ts";
import { keepInvalidBytes } from "./decode.ts";
import { writeAtomically } from "./write.ts";

export interface Editable {
  /** Without its byte-order mark. */
  readonly text: string;
  /** The bytes of an edited text, as this file would hold them. */
  encode(text: string): Buffer;
}

/** The parser refuses the low surrogates that stand for bytes outside UTF-8, so they travel as high ones. */
const SURROGATE_DISTANCE = 0x400;
const disguisedBytes = /([\uD880-\uD8FF])/u;

/** Undefined if the bytes cannot all be had back from the text, as with half a character of UTF-16. */
export function openForEditing(bytes: Buffer): Editable | undefined {
  const mark = bytes.toString("hex", 0, 2);
  const isUtf16 = mark === "fffe" || mark === "feff";
  if (isUtf16 && bytes.length % 2 !== 0) return undefined;
  const inOrder = (units: Buffer): Buffer => (mark === "feff" ? Buffer.from(units).swap16() : units);
  const whole = isUtf16 ? inOrder(bytes).toString("utf16le") : decodeUtf8(bytes);
  const start = whole.startsWith("\uFEFF") ? "\uFEFF" : "";
  return {
    text: whole.slice(start.length),
    encode: (text) => (isUtf16 ? inOrder(Buffer.from(start + text, "utf16le")) : encodeUtf8(start + text)),
  };
}

/** Throws if the file is read-only, although its folder would let it be replaced. */
export function rewrite(file: string, bytes: Buffer): void {
  fs.accessSync(file, fs.constants.W_OK);
  const { mode } = fs.statSync(file);
  writeAtomically(file, bytes);
  fs.chmodSync(file, mode);
}

function decodeUtf8(bytes: Buffer): string {
  const disguise = (byte: string): string => String.fromCharCode(byte.charCodeAt(0) - SURROGATE_DISTANCE);
  return keepInvalidBytes(bytes).replace(undecodedBytes, disguise);
}

function encodeUtf8(text: string): Buffer {
  // `split` puts what its pattern captures at the odd indices.
  const parts = text.split(disguisedBytes);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part))),
  );
}
