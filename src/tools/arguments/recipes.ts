/** The shapes that made-up arguments can take: the usual one, and those to try when a function refuses it. */
import { contains, holdsMemory, isFloat, type Type } from "../../typed/types.ts";
import { makeUp } from "./make-up.ts";
import type { Signature } from "./signature.ts";

/** How the lengths of buffers relate. No buffer is ever longer than the size. */
interface Lengths {
  /** The buffers of this parameter have `times * n + plus` elements, where all others have `n`. */
  readonly longer?: { readonly parameter: number; readonly times: number; readonly plus: number };
  /** Sizes are powers of four, as a transform needs, or a square matrix in a flat buffer. */
  readonly square?: boolean;
  /** An integer on its own is the length of the buffers, or the square root of that. */
  readonly lone?: "length" | "side";
}

interface Values {
  readonly integersBelow?: number;
  readonly floatScale?: number;
  readonly rising?: boolean;
}

export type Shape = Lengths & Values;

/** All that decides the made-up arguments. It is plain data, so another thread can make the same ones from it. */
export interface Recipe extends Shape {
  readonly size: number;
}

/** The user's own arguments, by position. */
export type Given = ReadonlyMap<number, unknown>;

/** A digit for each word, a pair or a pixel for each element, and the offsets of a sparse matrix. */
const RATIOS = [
  { times: 1, plus: 1 },
  { times: 2, plus: 0 },
  { times: 3, plus: 0 },
  { times: 4, plus: 0 },
  { times: 16, plus: 0 },
];
const INTEGER_LIMITS = [256, 64, 16, 8, 4, 2];

/** A parameter with a default is given undefined, which chooses it. */
export function argumentsFor({ parameters }: Signature, recipe: Recipe, given: Given = new Map()): unknown[] {
  const { size, longer, lone } = recipe;
  const shortest = longer ? Math.max(1, Math.floor((size - longer.plus) / longer.times)) : size;
  const numbers = {
    below: recipe.integersBelow,
    lone: lone && (lone === "length" ? shortest : Math.floor(Math.sqrt(shortest))),
    scale: recipe.floatScale,
    risingThrough: recipe.rising ? parameters.length : undefined,
    indexed: shortest,
  };
  return parameters.map(({ type, hasDefault }, i) => {
    if (given.has(i) || hasDefault) return given.get(i);
    return makeUp(type, longer?.parameter === i ? shortest * longer.times + longer.plus : shortest, i, numbers);
  });
}

/** The type of each parameter that is made up, by position. */
export function madeUpTypes({ parameters }: Signature, given: Given = new Map()): Map<number, Type> {
  return new Map(parameters.flatMap(({ type, hasDefault }, i) => (given.has(i) || hasDefault ? [] : [[i, type]])));
}

/** The shapes other than the usual that make a difference to these types, those that depart the least first. */
export function otherShapes(types: ReadonlyMap<number, Type>): Shape[] {
  const [lengths, values] = [otherLengths(types), otherValues([...types.values()])];
  return [...lengths, ...values, ...values.flatMap((value) => lengths.map((length) => ({ ...length, ...value })))];
}

export function isIntegerType(type: Type): boolean {
  return type.kind === "scalar" && type.name !== "bool" && !isFloat(type.name) && !type.enumeration;
}

function otherLengths(types: ReadonlyMap<number, Type>): Lengths[] {
  const buffers = [...types].filter(([, type]) => holdsMemory(type)).map(([parameter]) => parameter);
  if (buffers.length === 0) return [];
  const lengths: Lengths[] = [{ square: true }];
  if ([...types.values()].some(isIntegerType)) lengths.push({ lone: "length" }, { lone: "side", square: true });
  if (buffers.length === 1) return lengths;
  return [...lengths, ...RATIOS.flatMap((ratio) => buffers.map((parameter) => ({ longer: { parameter, ...ratio } })))];
}

function otherValues(types: readonly Type[]): Values[] {
  const hasIntegers = types.some((type) => contains(type, isIntegerType));
  const hasFloats = types.some((type) => contains(type, (part) => part.kind === "scalar" && isFloat(part.name)));
  return [
    ...(hasIntegers ? INTEGER_LIMITS.map((integersBelow) => ({ integersBelow })) : []),
    ...(hasIntegers || hasFloats ? [{ rising: true }] : []),
    ...(hasFloats ? [{ floatScale: 100 }] : []),
  ];
}
