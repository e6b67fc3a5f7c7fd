/** Makes up arguments from their types alone, the same ones every time, and such as most functions accept. */
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { holdsMemory, isFloat, isNarrow, partsOf, type ScalarType, type Type } from "../../typed/types.ts";
import { assemble } from "./assemble.ts";
import { pack } from "./buffers.ts";

/** An integer on its own is often a count of steps or a radius, which a large value would make very slow. */
const LONE_INTEGER = 16;

/**
 * Every buffer has `size` elements, and every grid about as many, as a square or a cube. Floats are from 0.1 to 1,
 * and integers are above 0 and small enough to index with. `seed` makes one parameter differ from the next.
 */
export function makeUp(type: Type, size: number, seed: number): unknown {
  if (type.kind === "optional") return makeUp(type.value, size, seed);
  if ((type.kind === "struct" || type.kind === "array") && holdsMemory(type)) {
    const parts = partsOf(type).map((part, i) => makeUp(part, size, 31 * seed + i + 1));
    return type.kind === "array" ? parts : Object.fromEntries(type.fields.map(({ name }, i) => [name, parts[i]]));
  }
  const random = seededRandom(seed);
  const lastIndex = Math.max(1, size - 1);
  const scalar = ({ name, enumeration }: ScalarType, highest: number): number => {
    if (enumeration) return enumeration.variants[Math.floor(random() * enumeration.variants.length)].value;
    if (name === "bool") return Number(random() < 0.5);
    if (isFloat(name)) return name === "f32" ? Math.fround(0.1 + 0.9 * random()) : 0.1 + 0.9 * random();
    return 1 + Math.floor(random() * (isNarrow(name) ? INTEGER_RANGES[name][1] : highest));
  };
  if (type.kind === "buffer") {
    const extents = Array<number>(type.rank).fill(Math.round(size ** (1 / type.rank)));
    return pack(type, extents, (part) => scalar(part, lastIndex));
  }
  const small = Math.min(LONE_INTEGER, lastIndex);
  if (type.kind === "scalar" && !isFloat(type.name) && !type.enumeration) return type.name === "bool" ? true : small;
  return assemble(type, (part) => scalar(part, small));
}

/** A linear congruential generator, whose high bits are random enough for this. */
function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
