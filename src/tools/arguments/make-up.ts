/** Makes up arguments from their types alone, the same ones every time, and such as most functions accept. */
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { holdsMemory, isFloat, isNarrow, partsOf, scalarCount, type ScalarType, type Type } from "../../typed/types.ts";
import { assemble } from "./assemble.ts";
import { pack } from "./buffers.ts";

/** An integer on its own is often a count of steps or a radius, which a large value would make very slow. */
export const LONE_INTEGER = 16;

/** Departures from the usual numbers, for a function that refuses those. */
export interface Numbers {
  /** Integers are from 0 to one less than this, as opcodes and labels are. */
  readonly below?: number;
  /** An integer on its own is this. */
  readonly lone?: number;
  /** Floats are this many times as large. */
  readonly scale?: number;
  /** Numbers rise through each buffer, and from one parameter to the next, of which there are this many. */
  readonly risingThrough?: number;
  /** Integers in a buffer can index this many elements, however many that buffer has. */
  readonly indexed?: number;
}

/**
 * Every buffer has `size` elements, and every grid about as many, as a square or a cube. Floats are from 0.1 to 1,
 * and integers are above 0 and small enough to index with. `seed` is the position of the parameter.
 */
export function makeUp(type: Type, size: number, seed: number, numbers: Numbers = {}): unknown {
  if (type.kind === "optional") return makeUp(type.value, size, seed, numbers);
  if ((type.kind === "struct" || type.kind === "array") && holdsMemory(type)) {
    const parts = partsOf(type).map((part, i) => makeUp(part, size, 31 * seed + i + 1, numbers));
    return type.kind === "array" ? parts : Object.fromEntries(type.fields.map(({ name }, i) => [name, parts[i]]));
  }
  const { below = Infinity, indexed = size, risingThrough: parameters } = numbers;
  const lastIndex = Math.max(1, indexed - 1);
  if (type.kind === "buffer") {
    const extents = Array<number>(type.rank).fill(Math.round(size ** (1 / type.rank)));
    const count = extents[0] ** type.rank * scalarCount(type.element);
    const fraction = parameters ? rising(0, 1, count) : seededRandom(seed);
    return pack(type, extents, (part) => scalarAt(fraction(), part, lastIndex, numbers));
  }
  const small = Math.min(LONE_INTEGER, lastIndex);
  if (type.kind === "scalar" && !isFloat(type.name) && !type.enumeration) {
    if (type.name === "bool") return true;
    if (!parameters) return Math.min(numbers.lone ?? small, below - 1, INTEGER_RANGES[type.name][1]);
  }
  const fraction = parameters
    ? rising((seed % parameters) / parameters, 1 / parameters, scalarCount(type))
    : seededRandom(seed);
  return assemble(type, (part) => scalarAt(fraction(), part, small, numbers));
}

/** The value that lies `fraction` of the way through those that a scalar may be given. */
function scalarAt(fraction: number, type: ScalarType, highest: number, { below, scale = 1 }: Numbers): number {
  const { name, enumeration } = type;
  if (enumeration) return enumeration.variants[Math.floor(fraction * enumeration.variants.length)].value;
  if (name === "bool") return Number(fraction < 0.5);
  if (isFloat(name)) {
    const value = scale * (0.1 + 0.9 * fraction);
    return name === "f32" ? Math.fround(value) : value;
  }
  const last = isNarrow(name) ? INTEGER_RANGES[name][1] : highest;
  return below === undefined ? 1 + Math.floor(fraction * last) : Math.floor(fraction * Math.min(below, last + 1));
}

/** `count` even steps from `start`, which end short of `start + span`. */
function rising(start: number, span: number, count: number): () => number {
  let step = 0;
  return () => start + (span * step++) / count;
}

/** A linear congruential generator, whose high bits are random enough for this. */
function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
