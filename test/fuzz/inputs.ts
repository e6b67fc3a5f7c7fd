/** Arguments for a generated program. Its nk types give the values, and its declarations give their forms. */
import type { Form } from "./declared.ts";
import { seededDice, type Dice } from "./generate/dice.ts";
import { parametersOf, type Program } from "./generate/program.ts";
import { UNKNOWN, type Size, type Variable } from "./generate/scope.ts";
import {
  bytesOf,
  partsOf,
  STORE_LENGTH,
  type Bytes,
  type ScalarName,
  type Type,
  type TypeOf,
  type Variant,
} from "./generate/types.ts";
import {
  CLASSES,
  classNamed,
  endOf,
  forEachCell,
  placed,
  viewOf,
  type Sharing,
  type TypedArray,
  type View,
} from "./memory.ts";

export interface Inputs {
  readonly bytes: Uint8Array;
  /** The stretches of `bytes` that the program may write. */
  readonly writable: readonly View[];
  /** For each argument. A view that is only read may show the bits of another type's NaN, which are unspecified. */
  readonly isCompared: readonly boolean[];
  /** What the result holds, if it is a buffer of bytes. */
  readonly resultBytes?: Bytes;
  /** Whether the last argument is `out`. */
  readonly hasOut: boolean;
  /** What is to be compared of a result or an argument, which leaves out the room that its lists have to spare. */
  inUse(value: unknown): unknown;
  /** New arguments, with their views in a copy of `bytes`. */
  over(memory: Uint8Array): unknown[];
}

interface Round {
  /** How often a number is one such as NaN or 2³¹. */
  readonly special: number;
  readonly sharing: Sharing;
  /** How often a result that is not a scalar is given an `out`. */
  readonly out: number;
}

/** Each program is run once for each of these. */
export const ROUNDS: readonly Round[] = [
  { special: 0, sharing: "apart", out: 0 },
  { special: 0.04, sharing: "overlapping", out: 0.7 },
  { special: 0, sharing: "in place", out: 0.7 },
  { special: 0.3, sharing: "overlapping", out: 0.3 },
];

/** One argument that is being made. */
interface Making extends Round {
  readonly dice: Dice;
  readonly writable: boolean;
  /** Those of the whole call so far, each with the dice that will fill it. */
  readonly views: Map<View, Dice>;
}

/** Makes the value afresh for each run. */
type Maker = (memory: Uint8Array) => unknown;

const LENGTHS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 33, 37, 70];
const SPECIAL_FLOATS = [Infinity, -Infinity, 0.5, 2.5, -1.5, 254.5, 2 ** 31, -(2 ** 31) - 1, 2 ** 32, 1e300, 1e-42];
const SPECIAL_INTEGERS = [2 ** 31 - 1, 2 ** 31 - 2, -(2 ** 31), 1 - 2 ** 31, -1, 0, 65536, 2 ** 30, 2 ** 24 + 1];

/** Each parameter has dice of its own, so that shrinking one away leaves the others' values as they were. */
export function inputsFor(program: Program, forms: readonly Form[], round: number): Inputs {
  const diceFor = (purpose: string): Dice => seededDice(program.seed, round, purpose);
  const { special, sharing, out } = ROUNDS[round];
  const views = new Map<View, Dice>();
  const parameters = parametersOf(program);
  const hasOut = program.out !== undefined && diceFor("has out").chance(out);
  if (hasOut) parameters.push(program.out);

  function argumentFor({ name, type, size, writable = false }: Variable, form: Form): Maker {
    const dice = diceFor(name);
    const making: Making = { ...ROUNDS[round], dice, writable, views };
    if (name === UNKNOWN && !dice.chance(special)) return constant(dice.between(-1, 6));
    if (type.kind === "optional" && dice.chance(0.35)) return absent(dice, form);
    const held = type.kind === "optional" ? type.value : type;
    if (held.text.startsWith("Store<"))
      return storeOf({ ...making, sharing: writable ? "apart" : sharing }, held, form);
    if (held.kind === "buffer" && held.list) return storeOf(making, held, form);
    if (held.kind === "buffer") return bufferOf(making, held, form, extentsOf(diceFor(size!.extents[0]), size!, round));
    const flat = flatScalar(held);
    if (!flat || flat === "bool" || dice.chance(0.7)) return valueOf(making, held, form);
    return viewFor(making, flat, CLASSES[flat].name, scalarsOf(held).length, false);
  }

  const isInMemory: boolean[] = [];
  const makers = parameters.map((parameter, k) => {
    const before = views.size;
    const maker = argumentFor(parameter, forms[k]);
    isInMemory.push(views.size > before);
    return maker;
  });
  // As in `cross(a, b, a)`, a small input may be the very object that is written.
  const sameAs = parameters.map(({ name, type, size, writable }) => {
    const output = parameters.findIndex((other) => other.writable && other.type.text === type.text);
    const shares =
      !writable && !size && output >= 0 && diceFor(`${name} shares`).chance(sharing === "in place" ? 0.7 : 0);
    return shares ? output : undefined;
  });

  const bytes = new Uint8Array(endOf([...views.keys()])).fill(0x4b);
  for (const [view, dice] of views) {
    const array = viewOf(bytes, view);
    if (view.bytes) {
      forEachCell(array as Uint8Array, view.bytes, (cell, scalar, numbers) => {
        cell[0] = numbers ? dice.pick(numbers) : Number(scalarValue(dice, scalar, special));
      });
      // One style may write an element back unchanged where another leaves it, and only the first clears those bytes.
      const { stride, clearSpare } = view.bytes;
      for (let at = 0; view.writable && at + stride <= array.length; at += stride)
        clearSpare?.(array.subarray(at, at + stride) as Uint8Array);
    } else if (array.BYTES_PER_ELEMENT < 4 && view.scalar !== "bool" && parameters.some(({ size }) => size?.isLarge)) {
      for (let i = 0; i < array.length; i++) array[i] = anyNarrow(dice, array.BYTES_PER_ELEMENT);
    } else for (let i = 0; i < array.length; i++) array[i] = Number(scalarValue(dice, view.scalar, special));
  }
  return {
    bytes,
    writable: [...views.keys()].filter((view) => view.writable),
    isCompared: parameters.map(({ writable }, k) => writable === true || !isInMemory[k]),
    hasOut,
    resultBytes: program.out?.type.kind === "buffer" ? bytesOf(program.out.type) : undefined,
    inUse: (value) => (program.listed ? inUse(value, program.listed) : value),
    over(memory) {
      const made = makers.map((make) => make(memory));
      return sameAs.map((output, k) => made[output ?? k]);
    },
  };
}

function bufferOf(making: Making, type: TypeOf<"buffer">, form: Form, extents: number[]): Maker {
  if (making.dice.chance(0.015)) extents[0]++;
  const count = extents.reduce((a, b) => a * b);
  if (type.rank === 1) return columnsOf(making, type.element, form, count);
  const data = columnsOf(making, type.element, form.fields!.data, count);
  return (memory) => ({ data: data(memory), width: extents[0], height: extents[1], depth: extents[2] });
}

/** A store, or a part of one. */
function storeOf(making: Making, type: Type, form: Form, length = STORE_LENGTH): Maker {
  const { dice } = making;
  if (type.kind === "struct") return objectOf(type, (part, name) => storeOf(making, part, form.fields![name]));
  if (type.kind === "optional") return dice.chance(0.35) ? absent(dice, form) : storeOf(making, type.value, form);
  if (type.kind === "array") {
    const parts = partsOf(type).map((part, k) => storeOf(making, part, form.element!, length + k));
    return (memory) => parts.map((make) => make(memory));
  }
  if (type.kind !== "buffer") return valueOf(making, type, form);
  if (!type.list) return columnsOf(making, type.element, form, length);
  const used = dice.pick(LENGTHS.slice(0, -1));
  const data = columnsOf(making, type.element, form.fields!.data, used + dice.pick([0, 0, 1, 3, 60]));
  return (memory) => ({ data: data(memory), length: used });
}

function inUse(value: unknown, element: Type): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => inUse(item, element));
  if ("data" in value && "length" in value) return numbersIn(value.data, element, value.length as number);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inUse(part, element)]));
}

/** The numbers of the first `count` elements, in one typed array or in an object of them. */
function numbersIn(data: unknown, element: Type, count: number): unknown {
  if (element.kind === "array") return numbersIn(data, element.element, count * element.length);
  if (ArrayBuffer.isView(data)) return [...(data as TypedArray).subarray(0, count * scalarsOf(element).length)];
  const { fields } = element as TypeOf<"struct">;
  return fields.map(({ name, type }) => numbersIn((data as Record<string, unknown>)[name], type, count));
}

/** One typed array, or an object of them, as the declaration asks. */
function columnsOf(making: Making, element: Type, form: Form, count: number): Maker {
  if (element.kind === "array") return columnsOf(making, element.element, form, count * element.length);
  if (element.bytes) return viewFor(making, "u8", "Uint8Array", count * element.bytes.stride, true, element.bytes);
  if (form.fields && element.kind === "struct") {
    return objectOf(element, (type, name) => columnsOf(making, type, form.fields![name], count));
  }
  const scalars = scalarsOf(element);
  const className = making.dice.pick(form.names.filter((name) => name.endsWith("Array")));
  return viewFor(making, scalars[0], className, count * scalars.length, true);
}

function viewFor(
  making: Making,
  scalar: ScalarName,
  className: string,
  length: number,
  isBuffer: boolean,
  bytes?: Bytes,
): Maker {
  const { dice, writable, views, sharing } = making;
  const wanted = { scalar, Class: classNamed(dice, className), length, writable, isBuffer, bytes };
  const view = placed(dice, wanted, [...views.keys()], sharing);
  views.set(view, dice);
  return (memory) => viewOf(memory, view);
}

function valueOf(making: Making, type: Type, form: Form): Maker {
  const { dice } = making;
  if (type.kind === "scalar") return constant(scalarIn(making, type.name, form));
  if (type.kind === "optional") return dice.chance(0.35) ? absent(dice, form) : valueOf(making, type.value, form);
  if (type.kind === "enum") {
    if (type.numbers) return constant(dice.chance(making.special / 3) ? 3 : dice.pick(type.numbers));
    const variant = dice.pick(type.variants);
    const fields = objectOf(variant, (part, name) => valueOf(making, part, form.fields![name]));
    return (memory) => ({ kind: variant.name, ...(fields(memory) as object) });
  }
  if (type.kind === "struct") return objectOf(type, (part, name) => valueOf(making, part, form.fields![name]));
  if (!flatScalar(type)) {
    const parts = partsOf(type).map((part) => valueOf(making, part, form.element!));
    return (memory) => parts.map((make) => make(memory));
  }
  const values = scalarsOf(type).map((scalar) => scalarIn(making, scalar, form.element!));
  if (form.fields && dice.chance(0.35)) {
    if (form.fields.elements) return () => ({ elements: values.slice() });
    return () => Object.fromEntries(values.map((value, k) => ["xyzw"[k], value]));
  }
  if (dice.chance(0.65) || (making.writable && flatScalar(type) === "bool")) return () => values.slice();
  if (dice.chance(0.2)) return () => ({ ...values, length: values.length });
  const mayChangeValues = !making.writable || flatScalar(type) === "f64";
  const others = mayChangeValues ? ["Float32Array", "Int32Array", "Uint8ClampedArray"] : [];
  const Class = classNamed(dice, dice.pick(["Float64Array", ...others]));
  return () => new Class(values as number[]);
}

function objectOf(type: Variant, makerOf: (type: Type, name: string) => Maker): Maker {
  const fields = type.fields.map((field) => [field.name, makerOf(field.type, field.name)] as const);
  return (memory) => Object.fromEntries(fields.map(([name, make]) => [name, make(memory)]));
}

function absent(dice: Dice, form: Form): Maker {
  return constant(form.names.includes("undefined") && dice.chance(0.4) ? undefined : null);
}

function constant(value: unknown): Maker {
  return () => value;
}

/**
 * A `number` need not fit the integer that it stands for, and some booleans may be numbers. That is for inputs only,
 * since a part of a `mut` argument that does not change may or may not be written back.
 */
function scalarIn({ dice, special, writable }: Making, scalar: ScalarName, form: Form): number | boolean {
  if (writable) return scalarValue(dice, scalar, special);
  if (scalar !== "bool") return scalarValue(dice, dice.chance(special / 3) ? "f64" : scalar, special);
  return form.names.includes("number") && dice.chance(0.3) ? dice.between(0, 2) : dice.chance(0.5);
}

function extentsOf(dice: Dice, { extents, isLarge }: Size, round: number): number[] {
  if (isLarge && round < 3)
    return extents.map(() => (extents.length === 1 ? dice.between(40, 500) : dice.between(7, 23)));
  const lengths = round === 0 ? LENGTHS.slice(8, -1) : LENGTHS;
  if (extents.length === 1) return [dice.pick(lengths)];
  const width = dice.pick(lengths.filter((length) => length < 20));
  return extents.map((_, axis) =>
    axis === 0 ? width : dice.between(round === 3 ? 0 : 1, extents.length === 2 ? 6 : 3),
  );
}

/** Any bits at all, and often those at the ends of the type, whether it is signed or not. */
function anyNarrow(dice: Dice, bytes: number): number {
  const half = 2 ** (8 * bytes - 1);
  return dice.chance(0.3) ? dice.pick([0, -1, half, half - 1]) : dice.between(-half, half - 1);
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

/** The scalar of an array that TypeScript sees as one run of numbers. */
function flatScalar(type: Type): ScalarName | undefined {
  const isFlat = type.kind === "array" && (type.role === "matrix" || type.element.kind === "scalar");
  return isFlat ? scalarsOf(type)[0] : undefined;
}
