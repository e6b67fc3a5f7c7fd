/**
 * The primitives that only vectors have. Those with `across` move numbers between lanes, and the statement's result
 * says what they give. The rest work lane by lane, as every scalar primitive does on vectors.
 */
import type { IrType, Typed } from "./ir.ts";
import type { Primitive } from "./primitives.ts";

const FLOATS = ["f64", "f32"] as const;
const INTEGERS = ["i32", "u32"] as const;
const SCALARS = [...FLOATS, ...INTEGERS, "bool"] as const;

export const vectorPrimitives = {
  /** A scalar in every lane. */
  splat: across(1, SCALARS, ([[scalar]], _, { lanes = 1 }) => Array<number>(lanes).fill(scalar)),
  /** One scalar for each lane. Of literals it makes a constant that is kept in a register, and so is never folded. */
  vector: across(Infinity, SCALARS, (scalars) => scalars.flat()),
  /** `lane(v, k)`, with a literal `k`. */
  lane: across(2, SCALARS, ([vector, [lane]]) => [vector[lane]]),
  /**
   * `shuffle(a, b, 0, 4, 1, 5)` numbers the lanes of its vectors from first to last, and picks those that its literals
   * name. Integers may go to lanes of another width, and are then extended or cut.
   */
  shuffle: across(Infinity, SCALARS, (operands, types) => {
    const lanes = operands.filter((_, place) => types[place].lanes).flat();
    return operands.filter((_, place) => !types[place].lanes).map(([lane]) => lanes[lane]);
  }),
  /** Picks the bytes of its first operand that those of its second name. An index past the last gives 0. */
  swizzle: across(2, ["u32"], ([bytes, indices]) => indices.map((index) => bytes[index] ?? 0), "swizzle"),
  /** The same bytes, read as other lanes. A mask fills its register with lanes that are all ones or all zeros. */
  reinterpret: across(1, SCALARS, ([vector], [from], to) => {
    if (from.type === "bool" || to.type === "bool") {
      const { lanes = 1 } = to;
      const set = to.type === "bool" ? 1 : -1;
      return Array.from({ length: lanes }, (_, lane) => (vector[Math.floor((lane * vector.length) / lanes)] ? set : 0));
    }
    const { buffer } = new (arrayOf(from))(vector);
    return Array.from(new (arrayOf(to))(buffer));
  }),
  /** Whether any lane of a mask is set. */
  any: across(1, ["bool"], ([mask]) => [Number(mask.includes(1))]),
  /** An `i32` with bit k set where lane k is. */
  bitmask: across(1, ["bool"], ([mask]) => [mask.reduce((bits, set, lane) => bits | (set << lane), 0)], "bitmask"),
  /** `convert` on as many low lanes as both types have. Any other lane of the result is 0. */
  convertLow: across(1, [...FLOATS, ...INTEGERS], ([vector], _, { type, lanes = 1 }) =>
    Array.from({ length: lanes }, (_, lane) => saturateLane(vector[lane] ?? 0, { type })),
  ),
  /** Multiplies 16-bit lanes, and adds each pair of neighbouring products into one 32-bit lane. */
  dotPairs: across(
    2,
    ["i32"],
    ([a, b], _, { lanes = 1 }) =>
      Array.from({ length: lanes }, (_, lane) => a[2 * lane] * b[2 * lane] + a[2 * lane + 1] * b[2 * lane + 1]),
    "dot_i16x8_s",
  ),

  /** Adds each pair of neighbouring narrow lanes into one of twice the width. */
  addPairs: across(1, INTEGERS, ([a], _, { lanes = 1 }) =>
    Array.from({ length: lanes }, (_, lane) => a[2 * lane] + a[2 * lane + 1]),
  ),
  /** The lanes of one or two vectors of signed integers, end to end, each saturated to half its width. */
  pack: across(Infinity, ["i32"], (vectors, _, to) => vectors.flat().map((lane) => saturateLane(lane, to))),
  /** One half of a register of narrow lanes, extended to twice their width. */
  extendLow: across(1, INTEGERS, ([vector], _, { lanes }) => vector.slice(0, lanes)),
  extendHigh: across(1, INTEGERS, ([vector], _, { lanes }) => vector.slice(lanes)),

  /** `a & ~b`. */
  andNot: byLane([...INTEGERS, "bool"], ([a, b]) => a & ~b, { integerInstruction: "andnot" }),
  /** Like `min` and `max`, but on a tie or a NaN they give their first operand. */
  lesser: byLane(FLOATS, ([a, b]) => (b < a ? b : a), { instruction: "pmin" }),
  larger: byLane(FLOATS, ([a, b]) => (a < b ? b : a), { instruction: "pmax" }),
  /** `c + a * b` and `c - a * b`. An engine may leave the product unrounded, so only `@fast` makes these. */
  multiplyAdd: byLane(FLOATS, ([a, b, c], type) => c + rounded(a * b, type), { arity: 3 }),
  multiplySubtract: byLane(FLOATS, ([a, b, c], type) => c - rounded(a * b, type), { arity: 3 }),
  /** Rounds ties to even. */
  nearest: byLane(FLOATS, ([a]) => roundToEven(a), { arity: 1, instruction: "nearest" }),

  /** These three take lanes of 8 or 16 bits. `average` rounds up. */
  addSaturating: byLane(INTEGERS, ([a, b]) => a + b, { integerInstruction: "add_sat_?", saturates: true }),
  subtractSaturating: byLane(INTEGERS, ([a, b]) => a - b, { integerInstruction: "sub_sat_?", saturates: true }),
  average: byLane(["u32"], ([a, b]) => (a + b + 1) >> 1, { integerInstruction: "avgr_u" }),
  /** The rounded product of two 16-bit numbers that each stand for a fraction of 2¹⁵. */
  multiplyFractions: byLane(["i32"], ([a, b]) => (a * b + 2 ** 14) >> 15, {
    integerInstruction: "q15mulr_sat_s",
    saturates: true,
  }),

  /** These work on the bits of floats, as unsigned integers. A shift's count is a literal. */
  bitAnd: onBits("and", (a, b) => a & b),
  bitOr: onBits("or", (a, b) => a | b),
  bitXor: onBits("xor", (a, b) => a ^ b),
  bitAdd: onBits("add", (a, b) => a + b),
  bitSubtract: onBits("sub", (a, b) => a - b),
  bitShiftLeft: onBits("shl", (a, _, count) => a << BigInt(count)),
  bitShiftRight: onBits("shr_u", (a, _, count) => a >> BigInt(count)),
} satisfies Record<string, Primitive>;

/** The nearest number that a lane can hold. A float is not rounded here. */
export function saturateLane(value: number, { type, bits }: Typed): number {
  if (type !== "i32" && type !== "u32") return value;
  const values = 2 ** (bits ?? 32);
  const lowest = type === "i32" ? -values / 2 : 0;
  return Math.min(lowest + values - 1, Math.max(lowest, value));
}

export function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

function rounded(value: number, type: IrType): number {
  return type === "f32" ? Math.fround(value) : value;
}

function across(
  arity: number,
  takes: readonly IrType[],
  across: Primitive["across"],
  integerInstruction?: string,
): Primitive {
  return { arity, takes, gives: "any", across, integerInstruction, apply: () => NaN };
}

function byLane(takes: readonly IrType[], apply: Primitive["apply"], extras: Partial<Primitive>): Primitive {
  return { arity: 2, takes, apply, ...extras };
}

function onBits(integerInstruction: string, combine: (a: bigint, b: bigint, count: number) => bigint): Primitive {
  const apply: Primitive["apply"] = ([a, b], type) => {
    if (type === "f64") {
      const [left, right] = new BigUint64Array(Float64Array.of(a, b).buffer);
      return new Float64Array(BigUint64Array.of(combine(left, right, b)).buffer)[0];
    }
    const [left, right] = Array.from(new Uint32Array(Float32Array.of(a, b).buffer), BigInt);
    return new Float32Array(Uint32Array.of(Number(BigInt.asUintN(32, combine(left, right, b)))).buffer)[0];
  };
  return byLane(FLOATS, apply, { integerInstruction });
}

type NumberArray = new (source: readonly number[] | ArrayBufferLike) => ArrayLike<number> & { buffer: ArrayBufferLike };

function arrayOf({ type, bits }: Typed): NumberArray {
  const signed = { 8: Int8Array, 16: Int16Array, 32: Int32Array }[bits ?? 32];
  const unsigned = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array }[bits ?? 32];
  return { f64: Float64Array, f32: Float32Array, i32: signed, u32: unsigned, bool: unsigned }[type] as NumberArray;
}
