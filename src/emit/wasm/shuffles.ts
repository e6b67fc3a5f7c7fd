/** Moves scalars between runs of bytes in memory and lanes, with the shuffles that engines turn into one instruction. */
import type { IrBuffer } from "../../ir/ir.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import { memoryOp, type Address } from "./address.ts";
import { combine, constantPart, resized, shuffleWords, type LaneWriter, type Vector } from "./vectors.ts";
import { int, op, type Writer } from "./writer.ts";

/** A scalar at some byte of a `v128`. */
export interface Source {
  readonly vector: string;
  readonly byte: number;
}

/** Holds each `v128` expression once, so that the fields of one element share their loads and shuffles. */
export type Share = (expression: string) => string;

export function sharing(code: Writer): Share {
  const held = new Map<string, string>();
  return (expression) => {
    if (!held.has(expression)) held.set(expression, code.hold("v128", expression));
    return held.get(expression)!;
  };
}

/** The scalar at `byte`, from whole loads that stay between `from` and `to`. All count in bytes from `address`. */
export function sourceIn(share: Share, address: Address, byte: number, [from, to]: readonly number[]): Source {
  const start = Math.max(from, Math.min(byte - ((byte - from) % 16), to - 16));
  return { vector: share(loadBytes(address, start, Math.min(16, to - start))), byte: byte - start };
}

/** Reads 1 to 16 bytes, and no more, into the low end of a `v128`. */
export function loadBytes(address: Address, shift: number, count: number): string {
  if (count === 16) return memoryOp("v128.load", address, shift);
  return piecesOf(count).reduce(
    (vector, [at, size]) =>
      at === 0 && size >= 4
        ? memoryOp(`v128.load${8 * size}_zero`, address, shift)
        : memoryOp(`v128.load${8 * size}_lane`, address, shift + at, vector, at / size),
    constantPart("i32", 0),
  );
}

/** Splits fewer than 16 bytes into powers of two, each with where it starts. */
function piecesOf(count: number): [at: number, size: number][] {
  return [8, 4, 2, 1].filter((size) => count & size).map((size) => [count & -(2 * size), size]);
}

/** One part of a vector, from the scalars of a buffer. */
export function unpack(share: Share, buffer: IrBuffer, sources: readonly Source[]): string {
  const size = bytesOf(buffer);
  if (size >= 4) return arrangeWords(share, sources, size);
  if (buffer.scalar === "i8" || buffer.scalar === "i16") {
    return op(
      "i32x4.shr_s",
      arrangeBytes(sources, size, (lane) => 4 * lane + 4 - size),
      int(32 - 8 * size),
    );
  }
  const widened = arrangeBytes(sources, size, (lane) => 4 * lane);
  return buffer.scalar === "bool" ? op("i32x4.gt_s", widened, constantPart("i32", 0)) : widened;
}

/** A vector as a buffer holds it, but still one scalar a lane. */
export function storable(writer: LaneWriter, value: Vector): Vector {
  return value.type === "bool"
    ? combine(writer, "i32", [resized(writer, value, 4)], (mask) => op("i32x4.neg", mask))
    : value;
}

export function sourceOf({ parts, bytes }: Vector, lane: number): Source {
  return { vector: parts[Math.floor((lane * bytes) / 16)], byte: (lane * bytes) % 16 };
}

/** Writes scalars one after another, from `shift` bytes after `address`. Where `masks` are clear, memory keeps its value. */
export function storeRun(
  code: Writer,
  { address, shift, size }: { readonly address: Address; readonly shift: number; readonly size: number },
  values: readonly Source[],
  masks?: readonly Source[],
): void {
  const share = sharing(code);
  const pack = (sources: readonly Source[]): string =>
    size >= 4 ? arrangeWords(share, sources, size) : arrangeBytes(sources, size, (place) => place * size);
  for (let first = 0; first < values.length; first += 16 / size) {
    const last = Math.min(values.length, first + 16 / size);
    const [start, count] = [shift + first * size, (last - first) * size];
    const fresh = pack(values.slice(first, last));
    const vector = masks
      ? op("v128.bitselect", fresh, loadBytes(address, start, count), pack(masks.slice(first, last)))
      : fresh;
    if (count === 16) code.line(memoryOp("v128.store", address, start, vector));
    for (const [at, piece] of piecesOf(count)) {
      code.line(memoryOp(`v128.store${8 * piece}_lane`, address, start + at, share(vector), at / piece));
    }
  }
}

/** Each half of the result comes from one vector, as `shufps` needs. A half that has two is first made one. */
function arrangeWords(share: Share, sources: readonly Source[], size: number): string {
  const words = sources.flatMap(({ vector, byte }) =>
    (size === 8 ? [0, 1] : [0]).map((word) => ({ vector, word: byte / 4 + word })),
  );
  if (words.every(({ vector, word }, place) => vector === words[0].vector && word === place)) return words[0].vector;
  const [low, high] = [0, 2].map((place) => {
    const a = words[place] ?? words[0];
    const b = words[place + 1] ?? a;
    if (a.vector === b.vector) return { vector: a.vector, words: [a.word, b.word] };
    const both = shuffleWords(a.vector, b.vector, [a.word & 2, a.word | 1, 4 + (b.word & 2), 4 + (b.word | 1)]);
    return { vector: share(both), words: [a.word & 1, 2 + (b.word & 1)] };
  });
  const second = low.vector === high.vector ? 0 : 4;
  return shuffleWords(low.vector, high.vector, [...low.words, ...high.words.map((word) => word + second)]);
}

/** Puts narrow scalars at the given bytes, and zeros between them. */
function arrangeBytes(sources: readonly Source[], size: number, byteOf: (place: number) => number): string {
  const patterns = new Map<string, number[]>();
  sources.forEach(({ vector, byte }, place) => {
    const pattern = patterns.get(vector) ?? Array.from({ length: 16 }, () => -1);
    for (let within = 0; within < size; within++) pattern[byteOf(place) + within] = byte + within;
    patterns.set(vector, pattern);
  });
  return [...patterns]
    .map(([vector, pattern]) => op("i8x16.swizzle", vector, op("v128.const i8x16", ...pattern)))
    .reduce((a, b) => op("v128.or", a, b));
}
