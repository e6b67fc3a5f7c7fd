/** Fills a register from the lanes of others, with only those shuffles that engines turn into one instruction. */
import type { Builder } from "../../ir/builder.ts";
import { literal, typeOf, type Operand, type Typed } from "../../ir/ir.ts";
import { typeName } from "../../ir/print.ts";
import { BYTES } from "../../typed/types.ts";
import { lanesUpTo } from "./registers.ts";

/** Some bytes of a register. */
export interface LaneBytes {
  readonly register: Operand;
  readonly byte: number;
  readonly bytes: number;
}

const WORD = BYTES.i32;
/** As an index of `swizzle`, this gives a zero. */
const NO_BYTE = 255;

/** A register of `type` whose low lanes are those at `places`, each extended or cut to its new size. */
export function arrange(build: Builder, places: readonly LaneBytes[], type: Typed, registerBytes: number): Operand {
  const size = registerBytes / (type.lanes ?? 1);
  const [{ register: first, bytes: oldSize }] = places;
  const staysPut = places.every(
    ({ register, byte, bytes }, lane) => register === first && bytes === size && byte === lane * size,
  );
  if (staysPut) return reinterpret(build, first, type);
  const isSame = places.every(({ bytes }) => bytes === oldSize);
  const plain =
    isSame && oldSize < WORD ? (extendHalf(build, places, size) ?? interleave(build, places, size)) : undefined;
  if (plain) return reinterpret(build, plain, type);

  // A signed number goes to the top of its wider lane, and is shifted down from there.
  const spare = first.type === "i32" ? Math.max(0, size - oldSize) : 0;
  const bytes = places.flatMap((place) =>
    lanesUpTo(size).map((within): LaneBytes | undefined => {
      const offset = type.type === "bool" ? within % place.bytes : within - spare;
      return offset >= 0 && offset < place.bytes ? { ...place, byte: place.byte + offset } : undefined;
    }),
  );
  const words = wholeWords(bytes);
  const isOneType = size === WORD && places.every(({ register }) => typeName(register) === typeName(type));
  const moved = words
    ? arrangeWords(build, words, isOneType ? type : { type: "u32", lanes: registerBytes / WORD })
    : arrangeBytes(build, bytes, { type: "u32", bits: 8, lanes: registerBytes });
  if (spare === 0) return reinterpret(build, moved, type);
  const signed = reinterpret(build, moved, { ...type, type: "i32" });
  return reinterpret(build, build.compute("shiftRight", signed, 8 * spare), type);
}

/** The low or the high lanes of one register, each to twice its size. */
function extendHalf(build: Builder, places: readonly LaneBytes[], size: number): Operand | undefined {
  const [{ register, byte: start, bytes }] = places;
  const lanes = (register.lanes ?? 1) / 2;
  const isInOrder = places.every((place, lane) => place.register === register && place.byte === start + lane * bytes);
  if (size !== 2 * bytes || start % (lanes * bytes) !== 0 || !isInOrder || !register.bits) return undefined;
  const wider = { type: register.type, lanes, ...(size < WORD && { bits: 16 as const }) };
  return build.applyAs(start === 0 ? "extendLow" : "extendHigh", [register], wider);
}

/** Lanes that come from two or four registers in turn, as when the channels of pixels are stored. */
function interleave(build: Builder, places: readonly LaneBytes[], size: number): Operand | undefined {
  const [{ register: first, byte: start, bytes }] = places;
  const registerBytes = (first.lanes ?? 1) * bytes;
  const ways = [2, 4].find(
    (ways) =>
      places.length > ways &&
      start % (registerBytes / ways) === 0 &&
      places.every(
        ({ register, byte }, lane) =>
          register === places[lane % ways].register && byte === start + Math.floor(lane / ways) * bytes,
      ),
  );
  if (!ways || size !== bytes) return undefined;
  const zip = (pair: readonly Operand[], unit: number, half: number): Operand => {
    const lanes = registerBytes / unit;
    const type: Typed = { type: "u32", lanes, ...(unit < WORD && { bits: unit === 1 ? 8 : 16 }) };
    const picks = lanesUpTo(lanes).map((lane) => (half * lanes) / 2 + (lane >> 1) + (lane & 1) * lanes);
    return build.shuffle(
      pair.map((register) => reinterpret(build, register, type)),
      picks,
    );
  };
  const [a, b, c, d] = places.map(({ register }) => register);
  const part = start / (registerBytes / ways);
  if (ways === 2) return zip([a, b], size, part);
  return zip([zip([a, b], size, part >> 1), zip([c, d], size, part >> 1)], 2 * size, part & 1);
}

/** The first byte of each word, if the bytes move only in whole words. */
function wholeWords(bytes: readonly (LaneBytes | undefined)[]): LaneBytes[] | undefined {
  const isInWord = (place: LaneBytes | undefined, position: number): boolean => {
    const head = bytes[position - (position % WORD)];
    return (
      !!place &&
      !!head &&
      head.byte % WORD === 0 &&
      place.register === head.register &&
      place.byte === head.byte + (position % WORD)
    );
  };
  return bytes.every(isInWord) ? bytes.filter((_, position): _ is LaneBytes => position % WORD === 0) : undefined;
}

/** Each half of the result comes from one register, as `shufps` needs. A half that has two is first made one. */
function arrangeWords(build: Builder, places: readonly LaneBytes[], type: Typed): Operand {
  const views = new Map(places.map(({ register }) => [register, register]));
  for (const register of views.keys()) views.set(register, reinterpret(build, register, type));
  const words = places.map(({ register, byte }) => ({ register: views.get(register)!, word: byte / WORD }));
  const { lanes = 1 } = type;
  const [low, high] = [0, 2].map((place) => {
    const a = words[place] ?? words[0];
    const b = words[place + 1] ?? a;
    if (a.register === b.register) return { register: a.register, words: [a.word, b.word] };
    const pairs = [a.word & 2, a.word | 1, lanes + (b.word & 2), lanes + (b.word | 1)];
    return { register: build.shuffle([a.register, b.register], pairs), words: [a.word & 1, 2 + (b.word & 1)] };
  });
  if (low.register === high.register) return build.shuffle([low.register], [...low.words, ...high.words]);
  return build.shuffle([low.register, high.register], [...low.words, ...high.words.map((word) => word + lanes)]);
}

function arrangeBytes(build: Builder, places: readonly (LaneBytes | undefined)[], type: Typed): Operand {
  const registers = new Set(places.flatMap((place) => place?.register ?? []));
  const pieces = [...registers].map((register) => {
    const indices = lanesUpTo(type.lanes ?? 1).map((byte) =>
      literal("u32", places[byte]?.register === register ? places[byte].byte : NO_BYTE),
    );
    return build.applyAs("swizzle", [reinterpret(build, register, type), build.applyAs("vector", indices, type)], type);
  });
  return pieces.reduce((a, b) => build.compute("or", a, b));
}

function reinterpret(build: Builder, register: Operand, type: Typed): Operand {
  return typeName(register) === typeName(type) ? register : build.applyAs("reinterpret", [register], typeOf(type));
}
