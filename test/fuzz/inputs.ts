/** Arguments for a generated program. All its buffers are views of one block of memory, with guard zones between. */
import { seededDice, type Dice } from "./generate/dice.ts";
import { parametersOf, type Program } from "./generate/program.ts";
import { UNKNOWN, type Size, type Variable } from "./generate/scope.ts";
import { partsOf, type ScalarName, type Type } from "./generate/types.ts";

const CLASSES = {
  f64: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
  i16: Int16Array,
  u16: Uint16Array,
  i8: Int8Array,
  u8: Uint8Array,
  bool: Uint8Array,
};

export type TypedArray = InstanceType<(typeof CLASSES)[ScalarName]>;

export interface Inputs {
  readonly bytes: Uint8Array;
  /** The stretches of `bytes` that the program may write. */
  readonly writable: readonly View[];
  /** For each argument. A buffer that is only read may show the bits of another type's NaN, which are unspecified. */
  readonly isCompared: readonly boolean[];
  /** New arguments, with their buffers in a copy of `bytes`. */
  over(memory: Uint8Array): unknown[];
}

export interface View {
  readonly scalar: ScalarName;
  readonly offset: number;
  readonly length: number;
  readonly writable: boolean;
}

const GUARD_BYTES = 48;
const LENGTHS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 33, 37, 70];
const SPECIAL_FLOATS = [Infinity, -Infinity, 0.5, 2.5, -1.5, 254.5, 2 ** 31, -(2 ** 31) - 1, 2 ** 32, 1e300, 1e-42];
const SPECIAL_INTEGERS = [2 ** 31 - 1, 2 ** 31 - 2, -(2 ** 31), 1 - 2 ** 31, -1, 0, 65536, 2 ** 30, 2 ** 24 + 1];

/** Each parameter has dice of its own, so that shrinking one away leaves the others' values as they were. */
export function inputsFor(program: Program, round: number): Inputs {
  const diceFor = (purpose: string): Dice => seededDice(program.seed, round, purpose);
  const special = [0, 0.04, 0, 0.3][round % 4];
  const inPlace = round === 2;
  const views: View[] = [];
  const fresh: [View, Dice][] = [];
  let end = GUARD_BYTES;

  function place(dice: Dice, scalar: ScalarName, length: number, writable: boolean): View {
    const width = CLASSES[scalar].BYTES_PER_ELEMENT;
    const others = views.filter((view) => view.scalar === scalar && view.length > 0);
    const other = others.length > 0 && round > 0 ? dice.pick(others) : undefined;
    const aliases = other && dice.chance(writable && other.writable ? 0.02 : inPlace ? 0.9 : 0.3);
    const shift = aliases
      ? dice.pick(inPlace ? [0] : [0, 0, 1, -1, 2, -3, 4, other.length - 1])
      : dice.pick([0, 0, 1, 3]);
    const offset = (aliases ? other.offset : Math.ceil(end / 16) * 16) + shift * width;
    const view = { scalar, offset: Math.max(0, offset), length, writable };
    end = Math.max(end, view.offset + length * width + GUARD_BYTES);
    views.push(view);
    fresh.push([view, dice]);
    return view;
  }

  function argumentFor({ name, type, size, writable = false }: Variable): (memory: Uint8Array) => unknown {
    const dice = diceFor(name);
    if (type.kind === "optional" && dice.chance(0.35)) return () => null;
    const held = type.kind === "optional" ? type.value : type;
    if (held.kind !== "buffer") {
      const value = name === UNKNOWN && !dice.chance(special) ? dice.between(-1, 6) : valueOf(dice, held, special);
      return () => structuredClone(value);
    }
    const extents = extentsOf(diceFor(size!.extents[0]), size!, round);
    if (dice.chance(0.015)) extents[0]++;
    const count = extents.reduce((a, b) => a * b);
    const column = (element: Type): View => {
      const scalars = scalarsOf(element);
      return place(dice, scalars[0], count * scalars.length, writable);
    };
    const { element } = held;
    const fields =
      element.kind === "struct" &&
      element.soa &&
      element.fields.map((field) => [field.name, column(field.type)] as const);
    const packed = fields ? undefined : column(element);
    return (memory) => {
      const data = fields
        ? Object.fromEntries(fields.map(([name, view]) => [name, viewOf(memory, view)]))
        : viewOf(memory, packed!);
      return held.rank === 1 ? data : { data, width: extents[0], height: extents[1], depth: extents[2] };
    };
  }

  const parameters = parametersOf(program);
  const makers = parameters.map(argumentFor);
  const bytes = new Uint8Array(end).fill(0x4b);
  for (const [view, dice] of fresh) {
    const array = viewOf(bytes, view);
    for (let i = 0; i < array.length; i++) array[i] = Number(scalarValue(dice, view.scalar, special));
  }
  return {
    bytes,
    writable: views.filter((view) => view.writable),
    isCompared: parameters.map(({ size, writable }) => size === undefined || writable === true),
    over: (memory) => makers.map((make) => make(memory)),
  };
}

export function viewOf(memory: Uint8Array, { scalar, offset, length }: View): TypedArray {
  return new CLASSES[scalar](memory.buffer as ArrayBuffer, memory.byteOffset + offset, length);
}

function extentsOf(dice: Dice, { extents }: Size, round: number): number[] {
  const lengths = round === 0 ? LENGTHS.slice(8, -1) : LENGTHS;
  if (extents.length === 1) return [dice.pick(lengths)];
  const width = dice.pick(lengths.filter((length) => length < 20));
  return extents.map((_, axis) =>
    axis === 0 ? width : dice.between(round === 3 ? 0 : 1, extents.length === 2 ? 6 : 3),
  );
}

function valueOf(dice: Dice, type: Type, special: number): unknown {
  switch (type.kind) {
    case "scalar":
      return scalarValue(dice, type.name, special);
    case "optional":
      return dice.chance(0.35) ? null : valueOf(dice, type.value, special);
    case "struct":
      return Object.fromEntries(type.fields.map((field) => [field.name, valueOf(dice, field.type, special)]));
    default: {
      const parts = partsOf(type).map((part) => valueOf(dice, part, special));
      return type.kind === "array" && type.role === "matrix" ? parts.flat() : parts;
    }
  }
}

function scalarValue(dice: Dice, scalar: ScalarName, special: number): number | boolean {
  if (scalar === "bool") return dice.chance(0.5);
  const isSpecial = special > 0 && dice.chance(special);
  if (scalar === "f64" || scalar === "f32") {
    if (isSpecial) return dice.pick(dice.chance(0.5) ? [NaN, NaN, -0, 0] : SPECIAL_FLOATS);
    return dice.chance(0.3) ? dice.between(-4, 8) / 2 : dice.between(-40000, 90000) / 9973;
  }
  if (scalar === "u32" && dice.chance(0.15)) return dice.between(0, 2 ** 32 - 1);
  const whole = isSpecial
    ? dice.pick(SPECIAL_INTEGERS)
    : dice.chance(0.8)
      ? dice.between(-3, 12)
      : dice.between(-300, 300);
  return CLASSES[scalar].of(scalar === "u32" && !isSpecial ? Math.abs(whole) : whole)[0];
}

function scalarsOf(type: Type): ScalarName[] {
  return type.kind === "scalar" ? [type.name] : partsOf(type).flatMap(scalarsOf);
}
