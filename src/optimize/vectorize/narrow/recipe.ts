/** How one integer operation is done in lanes of 8 or 16 bits. */
import { contains, rangeOfType, type Range } from "../../../analysis/ranges/range.ts";
import type { Builder } from "../../../ir/builder.ts";
import type { Definitions } from "../../../ir/definitions.ts";
import type { Operand, Typed, Variable } from "../../../ir/ir.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";

export interface Lane {
  readonly type: "i32" | "u32";
  readonly bits: 8 | 16;
}

export interface Recipe {
  /** The width of the lanes that it gives. A mask has that of the numbers that were compared. */
  readonly bits: number;
  /** What it reads, which may lie behind the operation's own operands. */
  readonly inputs: readonly Operand[];
  /** The lanes in which it reads them, if those are narrower than its own. */
  readonly inputBits?: number;
  /** How many instructions each register of its result takes. */
  readonly price: number;
  /** What a verdict calls it. */
  readonly feature?: string;
  /** Gives a vector that is the result once it is extended, in all the bits that anything reads. */
  write(writer: LaneWriter): Operand;
}

export interface LaneWriter {
  readonly build: Builder;
  /** The low bits of an operand. */
  cut(operand: Operand, lane: Lane): Operand;
  /** The nearest number to an operand that the lane holds. */
  saturate(operand: Operand, lane: Lane): Operand;
}

/** What is known where a recipe is chosen. */
export interface Knowledge {
  readonly definitions: Definitions;
  rangeOf(held: Operand | Variable): Range;
  /** The lanes that an operand is computed in. It is 0 for one that is had as cheaply in any. */
  bitsOf(operand: Operand): number;
  /** Narrower lanes than these would not fill a register. */
  leastBits(held: Operand | Variable): number;
  isUsedOnce(operand: Operand): boolean;
}

export const I16: Lane = { type: "i32", bits: 16 };
const U16: Lane = { type: "u32", bits: 16 };
/** Narrowest first, and signed first, since x64 compares only those in one instruction. */
export const LANES: readonly Lane[] = [{ type: "i32", bits: 8 }, { type: "u32", bits: 8 }, I16, U16];

export function holds(lane: Lane, ...ranges: readonly Range[]): boolean {
  return ranges.every((range) => contains(rangeOfType(lane), range));
}

/** The lanes that an operation on these operands could use. Nothing is narrowed only to be worked on. */
export function lanesFor(known: Knowledge, result: Operand, operands: readonly Operand[]): Lane[] {
  const least = Math.max(known.leastBits(result), ...operands.map(known.bitsOf));
  return LANES.filter(({ bits }) => bits >= least);
}

/** The same lanes as another type, or extended, or cut. */
export function resize(build: Builder, vector: Operand, like: Typed): Operand {
  return build.shuffle([vector], lanesUpTo(vector.lanes ?? 1), like);
}
