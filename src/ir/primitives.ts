/**
 * The table of primitives: one row for each scalar operation, read by every stage and back end.
 * All are total. A zero integer divisor gives 0 here, and is a `check` in the program.
 */
import type { IrType, Operand, Typed } from "./ir.ts";
import { roundToEven, saturateLane, vectorPrimitives } from "./vector-primitives.ts";

export interface Primitive {
  /** Infinity for `pick`. */
  readonly arity: number;
  /** The types that it works on. Unless `gives` says otherwise, all operands and the result have the same one. */
  readonly takes: readonly IrType[];
  /** The type of its result, or `any` where the statement's result says. */
  readonly gives?: IrType | "any";
  /** Its value, before `fitTo` rounds or wraps that to the result's type. `type` is that of the last operand. */
  readonly apply: (operands: readonly number[], type: IrType, result: IrType) => number;
  /** Engines round it differently, so only a top-level `const` may fold it. */
  readonly inexact?: true;
  readonly commutes?: true;
  /** It has finite operands at which a partial derivative is not finite, as `log` has at 0. */
  readonly steep?: true;
  /** Only derivatives see it: `derive/plain.ts` writes it as other primitives before any pass or back end runs. */
  readonly isForDerivatives?: true;
  /** The JavaScript operator or function that computes it on doubles, if there is one. */
  readonly operator?: string;
  readonly call?: string;
  /** Otherwise, the function of `templates/runtime/scalars.ts` that does. */
  readonly helper?: string;
  /** The WebAssembly instruction for floats, scalar and in lanes, if one has exactly its meaning. */
  readonly instruction?: string;
  /** The same for integers. `?` stands for `s` or `u`. */
  readonly integerInstruction?: string;
  /** Its value is clamped to a narrow lane, where others wrap. */
  readonly saturates?: true;
  /** Takes the place of `apply` where lanes are not independent. A scalar is a list of one number. */
  readonly across?: (operands: readonly (readonly number[])[], types: readonly Typed[], result: Typed) => number[];
  /** The partial derivative by each operand; null where it is zero. Left out for steps, tests and choices. */
  readonly partials?: (make: Maker, operands: readonly Operand[], result: Operand) => readonly (Term | null)[];
}

/** A number stands for a literal of the float type being differentiated. */
export type Term = Operand | number;
export type Maker = (operation: string, ...operands: Term[]) => Operand;

const FLOATS = ["f64", "f32"] as const;
const INTEGERS = ["i32", "u32"] as const;
const NUMBERS = [...FLOATS, ...INTEGERS] as const;
const BITS = [...INTEGERS, "bool"] as const;
const SCALARS = [...NUMBERS, "bool"] as const;

/** What `toBits` gives for a NaN. */
export const NAN_BITS = 0x7fc00000;

const table = {
  add: row(2, NUMBERS, ([a, b]) => a + b, {
    operator: "+",
    instruction: "add",
    integerInstruction: "add",
    commutes: true,
    partials: () => [1, 1],
  }),
  subtract: row(2, NUMBERS, ([a, b]) => a - b, {
    operator: "-",
    instruction: "sub",
    integerInstruction: "sub",
    partials: () => [1, -1],
  }),
  multiply: row(2, NUMBERS, ([a, b], type) => (isInteger(type) ? Math.imul(a, b) : a * b), {
    operator: "*",
    instruction: "mul",
    integerInstruction: "mul",
    commutes: true,
    partials: (_, [a, b]) => [b, a],
  }),
  divide: steep(
    row(2, FLOATS, ([a, b]) => a / b, {
      operator: "/",
      instruction: "div",
      partials: (make, [, b], result) => [make("divide", 1, b), make("negate", make("divide", result, b))],
    }),
  ),
  negate: row(1, NUMBERS, ([a]) => -a, {
    operator: "-",
    instruction: "neg",
    integerInstruction: "neg",
    partials: () => [-1],
  }),
  /** `div(a, b)`. */
  quotient: row(2, NUMBERS, ([a, b], type) => Math.trunc(type === "f32" ? Math.fround(a / b) : a / b)),
  remainder: row(2, NUMBERS, ([a, b]) => a % b, { operator: "%", partials: remainderPartials }),
  modulo: row(2, NUMBERS, ([a, b]) => modulo(a, b), { partials: remainderPartials }),

  abs: row(1, NUMBERS, ([a]) => Math.abs(a), {
    call: "Math.abs",
    instruction: "abs",
    integerInstruction: "abs",
    partials: (make, [a]) => [make("sign", a)],
  }),
  sign: row(1, NUMBERS, ([a]) => Math.sign(a), { call: "Math.sign" }),
  floor: row(1, NUMBERS, ([a]) => Math.floor(a), { call: "Math.floor", instruction: "floor" }),
  ceil: row(1, NUMBERS, ([a]) => Math.ceil(a), { call: "Math.ceil", instruction: "ceil" }),
  trunc: row(1, NUMBERS, ([a]) => Math.trunc(a), { call: "Math.trunc", instruction: "trunc" }),
  round: row(1, NUMBERS, ([a]) => Math.round(a), { call: "Math.round" }),
  min: row(2, NUMBERS, ([a, b]) => Math.min(a, b), {
    call: "Math.min",
    instruction: "min",
    integerInstruction: "min_?",
    commutes: true,
  }),
  max: row(2, NUMBERS, ([a, b]) => Math.max(a, b), {
    call: "Math.max",
    instruction: "max",
    integerInstruction: "max_?",
    commutes: true,
  }),
  /** A `min` that only takes back rounding, and so keeps the slope of its first operand. */
  atMost: row(2, FLOATS, ([a, b]) => Math.min(a, b), {
    call: "Math.min",
    instruction: "min",
    isForDerivatives: true,
    partials: () => [1, null],
  }),
  sqrt: steep(
    row(1, FLOATS, ([a]) => Math.sqrt(a), {
      call: "Math.sqrt",
      instruction: "sqrt",
      partials: (make, _, result) => [make("divide", 0.5, result)],
    }),
  ),
  /** The `sqrt` in a length, whose slope is 0 at zero. */
  lengthRoot: steep(
    row(1, FLOATS, ([a]) => Math.sqrt(a), {
      call: "Math.sqrt",
      instruction: "sqrt",
      isForDerivatives: true,
      partials: (make, _, result) => [make("select", make("equal", result, 0), 0, make("divide", 0.5, result))],
    }),
  ),
  /** Its second operand, but 0 where the first is. Derivatives write it for a product that should be 0, and may be NaN. */
  zeroWhere: row(2, FLOATS, ([witness, amount]) => (witness === 0 ? 0 : amount), { isForDerivatives: true }),
  /** Its operand, with no slope. */
  noGrad: row(1, FLOATS, ([a]) => a, { isForDerivatives: true }),

  cbrt: steep(inexact("cbrt", (make, _, result) => [make("divide", 1 / 3, square(make, result))])),
  exp: inexact("exp", (_make, _, result) => [result]),
  log: steep(inexact("log", (make, [a]) => [make("divide", 1, a)])),
  log2: steep(inexact("log2", (make, [a]) => [make("divide", Math.LOG2E, a)])),
  log10: steep(inexact("log10", (make, [a]) => [make("divide", Math.LOG10E, a)])),
  pow: steep(
    inexact("pow", (make, [a, b], result) => [
      make("select", make("equal", b, 0), 0, make("multiply", b, make("pow", a, make("subtract", b, 1)))),
      make("select", make("equal", result, 0), 0, make("multiply", result, make("log", a))),
    ]),
  ),
  sin: inexact("sin", (make, [a]) => [make("cos", a)]),
  cos: inexact("cos", (make, [a]) => [make("negate", make("sin", a))]),
  tan: inexact("tan", (make, _, result) => [make("add", 1, square(make, result))]),
  asin: steep(inexact("asin", (make, [a]) => [make("divide", 1, make("sqrt", make("subtract", 1, square(make, a))))])),
  acos: steep(inexact("acos", (make, [a]) => [make("divide", -1, make("sqrt", make("subtract", 1, square(make, a))))])),
  atan: inexact("atan", (make, [a]) => [make("divide", 1, make("add", 1, square(make, a)))]),
  atan2: steep(
    inexact("atan2", (make, [y, x]) => {
      const squared = make("add", square(make, x), square(make, y));
      return [make("divide", x, squared), make("negate", make("divide", y, squared))];
    }),
  ),
  sinh: inexact("sinh", (make, [a]) => [make("cosh", a)]),
  cosh: inexact("cosh", (make, [a]) => [make("sinh", a)]),
  tanh: inexact("tanh", (make, _, result) => [make("subtract", 1, square(make, result))]),
  // These two slopes are written with no square, which would overflow long before they vanish.
  asinh: inexact("asinh", (make, _, result) => [make("divide", 1, make("cosh", result))]),
  acosh: steep(inexact("acosh", (make, _, result) => [make("divide", 1, make("sinh", result))])),
  atanh: steep(
    inexact("atanh", (make, [a]) => [make("divide", 1, make("multiply", make("subtract", 1, a), make("add", 1, a)))]),
  ),
  log1p: steep(inexact("log1p", (make, [a]) => [make("divide", 1, make("add", 1, a))])),
  expm1: inexact("expm1", (make, [a]) => [make("exp", a)]),

  /** Bitwise on integers; on `bool`, logical, with both sides evaluated. */
  and: row(2, BITS, ([a, b]) => a & b, { operator: "&", integerInstruction: "and", commutes: true }),
  or: row(2, BITS, ([a, b]) => a | b, { operator: "|", integerInstruction: "or", commutes: true }),
  xor: row(2, BITS, ([a, b]) => a ^ b, { operator: "^", integerInstruction: "xor", commutes: true }),
  not: row(1, BITS, ([a], type) => (type === "bool" ? 1 - a : ~a), { operator: "~", integerInstruction: "not" }),
  /** The count has the type of what is shifted, and only its low five bits matter. */
  shiftLeft: row(2, INTEGERS, ([a, b]) => a << b, { operator: "<<", integerInstruction: "shl" }),
  /** `>>` on an `i32`. */
  shiftRight: row(2, ["i32"], ([a, b]) => a >> b, { operator: ">>", integerInstruction: "shr_s" }),
  /** `>>>`, and `>>` on a `u32`. */
  shiftRightLogical: row(2, INTEGERS, ([a, b]) => a >>> b, { operator: ">>>", integerInstruction: "shr_u" }),
  clz32: row(1, INTEGERS, ([a]) => Math.clz32(a), { gives: "i32", call: "Math.clz32", integerInstruction: "clz" }),
  /** The bits of a float once it is rounded to `f32`. Every NaN has the same. */
  toBits: row(1, FLOATS, ([a]) => (Number.isNaN(a) ? NAN_BITS : new Uint32Array(Float32Array.of(a).buffer)[0]), {
    gives: "u32",
    helper: "floatToBits",
  }),
  fromBits: row(1, ["u32"], ([a]) => new Float32Array(Uint32Array.of(a).buffer)[0], {
    gives: "f32",
    helper: "bitsToFloat",
  }),

  equal: test(2, SCALARS, ([a, b]) => a === b, {
    operator: "===",
    instruction: "eq",
    integerInstruction: "eq",
    commutes: true,
  }),
  notEqual: test(2, SCALARS, ([a, b]) => a !== b, {
    operator: "!==",
    instruction: "ne",
    integerInstruction: "ne",
    commutes: true,
  }),
  less: test(2, NUMBERS, ([a, b]) => a < b, { operator: "<", instruction: "lt", integerInstruction: "lt_?" }),
  lessOrEqual: test(2, NUMBERS, ([a, b]) => a <= b, { operator: "<=", instruction: "le", integerInstruction: "le_?" }),
  greater: test(2, NUMBERS, ([a, b]) => a > b, { operator: ">", instruction: "gt", integerInstruction: "gt_?" }),
  greaterOrEqual: test(2, NUMBERS, ([a, b]) => a >= b, {
    operator: ">=",
    instruction: "ge",
    integerInstruction: "ge_?",
  }),
  isNaN: test(1, FLOATS, ([a]) => Number.isNaN(a), { call: "Number.isNaN" }),
  isFinite: test(1, FLOATS, ([a]) => Number.isFinite(a), { call: "Number.isFinite" }),

  /** Its first operand is a `bool`. */
  select: row(3, SCALARS, ([condition, a, b]) => (condition ? a : b)),
  /** `pick(i, a, b, c)` is `[a, b, c][i]`. The index is an `i32`; out of range, the result is unspecified. */
  pick: row(Infinity, SCALARS, ([index, ...options]) => options[index] ?? options[0]),

  /** To any number type. A float truncates and saturates to an integer, NaN to 0; integers keep their bits. */
  convert: row(1, SCALARS, ([a], type, result) => (isInteger(result) && !isInteger(type) ? saturate(a, result) : a), {
    gives: "any",
  }),
  /** The low 32 bits of a whole number, as an `i32` or `u32`. */
  wrap: row(1, ["f64"], ([a]) => a, { gives: "any" }),
  /** `f32(x)` where `f32` is kept in doubles. */
  roundToF32: row(1, ["f64"], ([a]) => Math.fround(a), { call: "Math.fround", partials: () => [1] }),
  toU8: narrowing("u8"),
  toI8: narrowing("i8"),
  toU16: narrowing("u16"),
  toI16: narrowing("i16"),

  /** `0 <= index < extent`. This and the three borders take an index and an extent that is not negative. */
  inRange: test(2, ["i32"], ([index, extent]) => index >= 0 && index < extent),
  /** With an extent of 0, the result of a border is unspecified. */
  clampIndex: row(2, ["i32"], ([index, extent]) => Math.max(0, Math.min(index, extent - 1))),
  wrapIndex: row(2, ["i32"], ([index, extent]) => modulo(index, extent)),
  mirrorIndex: row(2, ["i32"], ([index, extent]) => {
    const phase = modulo(index, 2 * extent);
    return phase < extent ? phase : 2 * extent - 1 - phase;
  }),
} satisfies Record<string, Primitive>;

export type PrimitiveName = keyof typeof table | keyof typeof vectorPrimitives;
export const scalarPrimitives: Readonly<Record<keyof typeof table, Primitive>> = table;
export const primitives: Readonly<Record<PrimitiveName, Primitive>> = { ...table, ...vectorPrimitives };

/** The lowest and highest value of each integer type. */
export const INTEGER_RANGES = {
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  u8: [0, 255],
  i8: [-128, 127],
  u16: [0, 65535],
  i16: [-32768, 32767],
} as const;

/** The primitive that rounds (ties to even) and saturates a number to each narrow type. */
export const NARROWINGS = { u8: "toU8", i8: "toI8", u16: "toU16", i16: "toI16" } as const;

/** The narrow type that each of those gives. */
export const NARROWED: Partial<Record<PrimitiveName, keyof typeof NARROWINGS>> = {
  toU8: "u8",
  toI8: "i8",
  toU16: "u16",
  toI16: "i16",
};

/** The exact value of a primitive. `type` is that of its last operand. */
export function evaluatePrimitive(
  name: PrimitiveName,
  operands: readonly number[],
  type: IrType,
  result: IrType,
): number {
  return fitTo(result, primitives[name].apply(operands, type, result));
}

/** The exact value of a primitive that takes or gives a vector. A scalar is a list of one number. */
export function evaluateInLanes(
  name: PrimitiveName,
  operands: readonly (readonly number[])[],
  types: readonly Typed[],
  result: Typed,
): number[] {
  const { across, apply, saturates } = primitives[name];
  const inLane = (lane: number): number[] => operands.map((operand) => operand[lane] ?? operand[0]);
  const { type } = types[types.length - 1];
  const values =
    across?.(operands, types, result) ??
    Array.from({ length: result.lanes ?? 1 }, (_, lane) => apply(inLane(lane), type, result.type));
  const spare = 32 - (result.bits ?? 32);
  return values.map((value) => {
    if (spare === 0) return fitTo(result.type, value);
    if (saturates) return saturateLane(value, result);
    return result.type === "i32" ? (value << spare) >> spare : (value << spare) >>> spare;
  });
}

/** The type that a primitive gives for these operands. Not for `convert` and `wrap`, whose caller chooses. */
export function resultTypeOf(name: PrimitiveName, operands: readonly Operand[]): IrType {
  const { gives } = primitives[name];
  return gives && gives !== "any" ? gives : operands[operands.length - 1].type;
}

/** Rounds or wraps a double to a type. */
export function fitTo(type: IrType, value: number): number {
  if (type === "f64") return value;
  if (type === "f32") return Math.fround(value);
  return type === "u32" ? value >>> 0 : value | 0;
}

export function isShift(name: PrimitiveName): boolean {
  return primitives[name].integerInstruction?.startsWith("sh") === true;
}

export function isInteger(type: IrType): type is "i32" | "u32" {
  return type === "i32" || type === "u32";
}

type Extras = Partial<Primitive>;

function row(arity: number, takes: readonly IrType[], apply: Primitive["apply"], extras: Extras = {}): Primitive {
  return { arity, takes, apply, ...extras };
}

function test(
  arity: number,
  takes: readonly IrType[],
  holds: (operands: readonly number[]) => boolean,
  extras: Extras = {},
): Primitive {
  return row(arity, takes, (operands) => Number(holds(operands)), { gives: "bool", ...extras });
}

function inexact(name: keyof Math & string, partials: Primitive["partials"]): Primitive {
  const math = Math[name] as (...operands: number[]) => number;
  return row(math.length, FLOATS, (operands) => math(...operands), { call: `Math.${name}`, inexact: true, partials });
}

function steep(primitive: Primitive): Primitive {
  return { ...primitive, steep: true };
}

function narrowing(type: keyof typeof NARROWINGS): Primitive {
  return row(1, NUMBERS, ([a]) => saturate(roundToEven(a), type), { gives: "i32" });
}

function saturate(value: number, type: keyof typeof INTEGER_RANGES): number {
  const [lowest, highest] = INTEGER_RANGES[type];
  return Math.min(highest, Math.max(lowest, value));
}

/** Takes the sign of the divisor, even when it is zero. */
function modulo(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 !== b < 0 ? rest + b : rest;
}

function remainderPartials(make: Maker, [a, b]: readonly Operand[], result: Operand): Term[] {
  return [1, make("round", make("divide", make("subtract", result, a), b))];
}

function square(make: Maker, value: Operand): Operand {
  return make("multiply", value, value);
}
