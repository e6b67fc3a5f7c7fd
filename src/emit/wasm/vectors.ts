/** A value in lanes, and the ways in and out of them. */
import type { IrType } from "../../ir/ir.ts";
import { int, numeral, op, wasmType, type Writer } from "./writer.ts";

export type LaneBytes = 4 | 8;

/**
 * One or more `v128`s, each a local or a constant. Two lanes of four bytes fill only the low half of theirs. A `bool` is
 * a mask, all ones or all zeros, in lanes of either size.
 */
export interface Vector {
  readonly type: IrType;
  readonly bytes: LaneBytes;
  readonly parts: readonly string[];
  /** Where all lanes are the same, that scalar. */
  readonly scalar?: string;
  readonly literal?: number;
}

/** Where code for a number of lanes goes. */
export interface LaneWriter {
  readonly code: Writer;
  readonly width: number;
}

export function laneBytes(type: IrType): LaneBytes {
  return type === "f64" ? 8 : 4;
}

export function shapeOf(type: IrType): string {
  return type === "f64" ? "f64x2" : `${wasmType(type)}x4`;
}

/** One item for each `v128` of a vector, given the lanes that it holds. */
export function eachPart<Item>(width: number, bytes: LaneBytes, make: (lanes: number[], part: number) => Item): Item[] {
  const each = Math.min(width, 16 / bytes);
  const lanesOf = (part: number): number[] => Array.from({ length: each }, (_, lane) => part * each + lane);
  return Array.from({ length: width / each }, (_, part) => make(lanesOf(part), part));
}

export function build(
  { code, width }: LaneWriter,
  type: IrType,
  make: (lanes: number[], part: number) => string,
  bytes = laneBytes(type),
): Vector {
  return { type, bytes, parts: eachPart(width, bytes, (lanes, part) => code.hold("v128", make(lanes, part), "v")) };
}

/** Applies an expression to the matching parts of vectors whose lanes have one size. */
export function combine(
  writer: LaneWriter,
  type: IrType,
  operands: readonly Vector[],
  make: (...parts: string[]) => string,
): Vector {
  return build(writer, type, (_, part) => make(...operands.map(({ parts }) => parts[part])), operands[0].bytes);
}

/** The values repeat until they fill a `v128`. */
export function constantPart(type: IrType, ...values: number[]): string {
  const lanes = Array.from({ length: 16 / laneBytes(type) }, (_, lane) => values[lane % values.length]);
  return op("v128.const", shapeOf(type), ...lanes.map((value) => numeral(type, type === "bool" ? -value : value)));
}

export function constantVector({ width }: LaneWriter, type: IrType, value: number): Vector {
  const bytes = laneBytes(type);
  const scalar = op(`${wasmType(type)}.const`, numeral(type, value));
  return { type, bytes, parts: eachPart(width, bytes, () => constantPart(type, value)), scalar, literal: value };
}

export function splat({ code, width }: LaneWriter, type: IrType, scalar: string): Vector {
  const part = code.hold("v128", op(`${shapeOf(type)}.splat`, asLane(type, scalar)), "splat");
  return { type, bytes: laneBytes(type), parts: eachPart(width, laneBytes(type), () => part), scalar };
}

export function fromScalars(writer: LaneWriter, type: IrType, scalarAt: (lane: number) => string): Vector {
  const shape = shapeOf(type);
  return build(writer, type, ([first, ...rest]) =>
    rest.reduce(
      (vector, lane) => op(`${shape}.replace_lane`, lane - first, vector, asLane(type, scalarAt(lane))),
      op(`${shape}.splat`, asLane(type, scalarAt(first))),
    ),
  );
}

function asLane(type: IrType, scalar: string): string {
  return type === "bool" ? op("i32.sub", int(0), scalar) : scalar;
}

export function laneOf({ type, bytes, parts, scalar }: Vector, lane: number): string {
  if (scalar !== undefined) return scalar;
  const [part, place] = [parts[Math.floor((lane * bytes) / 16)], lane % (16 / bytes)];
  if (type !== "bool") return op(`${shapeOf(type)}.extract_lane`, place, part);
  return op("i32.and", op("i32x4.extract_lane", (place * bytes) / 4, part), int(1));
}

/** Words 0 to 3 are those of `a`, and 4 to 7 those of `b`. */
export function shuffleWords(a: string, b: string, words: readonly number[]): string {
  return op("i8x16.shuffle", ...words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)), a, b);
}

/** Makes four-byte lanes from eight-byte ones. `narrow` leaves its two results in the words that `words` names. */
export function narrowed(
  writer: LaneWriter,
  type: IrType,
  { parts }: Vector,
  narrow: (part: string) => string,
  [first, second] = [0, 1],
): Vector {
  return build(writer, type, (_, part) => {
    const [low, high] = parts.slice(2 * part, 2 * part + 2).map((wide) => writer.code.hold("v128", narrow(wide)));
    return high === undefined && second === 1
      ? low
      : shuffleWords(low, high ?? low, [first, second, first + 4, second + 4]);
  });
}

/** Makes eight-byte lanes from four-byte ones. `widen` reads the low two. */
export function widened(writer: LaneWriter, { parts }: Vector, widen: (part: string) => string): Vector {
  return build(writer, "f64", (_, part) => {
    const source = parts[part >> 1];
    return widen(part % 2 === 0 ? source : shuffleWords(source, source, [2, 3, 2, 3]));
  });
}

/** A mask in lanes of the given size. Any other vector already has the size of its type. */
export function resized(writer: LaneWriter, mask: Vector, bytes: LaneBytes): Vector {
  if (mask.bytes === bytes) return mask;
  if (mask.scalar !== undefined) return { ...mask, bytes, parts: eachPart(writer.width, bytes, () => mask.parts[0]) };
  if (bytes === 4) return narrowed(writer, "bool", mask, (part) => part, [0, 2]);
  const doubled = (_: number[], part: number): string =>
    shuffleWords(mask.parts[part >> 1], mask.parts[part >> 1], part % 2 === 0 ? [0, 0, 1, 1] : [2, 2, 3, 3]);
  return build(writer, "bool", doubled, 8);
}

/** The size in which to combine masks: the one that needs the fewest shuffles. */
export function commonBytes({ width }: LaneWriter, vectors: readonly Vector[]): LaneBytes {
  const sizes = new Set(vectors.filter((vector) => vector.scalar === undefined).map((vector) => vector.bytes));
  return sizes.size === 1 ? [...sizes][0] : width === 2 ? 8 : 4;
}

export function choose(writer: LaneWriter, mask: Vector, a: Vector, b: Vector): Vector {
  const bytes = a.type === "bool" ? commonBytes(writer, [mask, a, b]) : a.bytes;
  const operands = [a, b, mask].map((vector) => resized(writer, vector, bytes));
  return combine(writer, a.type, operands, (then, otherwise, test) => {
    if (Object.is(b.literal, 0)) return op("v128.and", then, test);
    return Object.is(a.literal, 0) ? op("v128.andnot", otherwise, test) : op("v128.bitselect", then, otherwise, test);
  });
}

/** A test of whether any lane of a mask is set. */
export function anyOf(writer: LaneWriter, mask: Vector): string {
  const { parts } = writer.width === 2 ? resized(writer, mask, 8) : mask;
  return op(
    "i32x4.bitmask",
    parts.reduce((a, b) => op("v128.or", a, b)),
  );
}

/** A test of whether one lane of a mask is set. */
export function isSet({ bytes, parts }: Vector, lane: number): string {
  const bit = 1 << (((lane * bytes) % 16) / 4);
  return op("i32.and", op("i32x4.bitmask", parts[Math.floor((lane * bytes) / 16)]), int(bit));
}

/** A vector whose parts can be assigned. */
export interface VectorVariable extends Vector {
  readonly locals: readonly string[];
}

export function vectorVariable(
  { code, width }: LaneWriter,
  type: IrType,
  bytes: LaneBytes,
  hint?: string,
): VectorVariable {
  const locals = eachPart(width, bytes, () => code.local("v128", hint));
  return { type, bytes, locals, parts: locals.map((local) => op("local.get", local)) };
}

export function setVector(writer: LaneWriter, variable: VectorVariable, value: Vector): void {
  resized(writer, value, variable.bytes).parts.forEach((part, place) => writer.code.set(variable.locals[place], part));
}

/** What a variable holds now, which later assignments leave alone. */
export function snapshot(writer: LaneWriter, variable: Vector): Vector {
  return combine(writer, variable.type, [variable], (part) => part);
}

/** `quick`, but for the rare lanes of `hard`. `exact` is computed only if there is one. */
export function exactWhere(writer: LaneWriter, hard: Vector, quick: Vector, exact: () => Vector): Vector {
  const result = vectorVariable(writer, quick.type, quick.bytes);
  setVector(writer, result, quick);
  writer.code.when(anyOf(writer, hard), () => setVector(writer, result, choose(writer, hard, exact(), quick)));
  return result;
}
