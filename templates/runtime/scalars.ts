/** The scalar operations that JavaScript has no operator for. */

/** So short that V8 inlines it even in a large function. A call that stays would allocate for its argument. */
export function saturateI32(x: number): number {
  if (x * x < 4e18) return x | 0;
  return saturateLargeI32(x);
}

function saturateLargeI32(x: number): number {
  return x >= 2147483647 ? 2147483647 : x <= -2147483648 ? -2147483648 : x | 0;
}

export function saturateU32(x: number): number {
  return x >= 4294967295 ? 4294967295 : x > 0 ? x >>> 0 : 0;
}

/** Adding 2^52 leaves no room for a fraction, so it rounds, with ties to even. */
export function roundToU8(x: number): number {
  return x > 0 ? (x < 255 ? (x + 2 ** 52 - 2 ** 52) | 0 : 255) : 0;
}

/** Adding 2^52 leaves no room for a fraction, so it rounds, with ties to even. */
export function roundToU16(x: number): number {
  return x > 0 ? (x < 65535 ? (x + 2 ** 52 - 2 ** 52) | 0 : 65535) : 0;
}

/** Adding 3 * 2^51 leaves no room for a fraction, so it rounds, with ties to even. */
export function roundToI8(x: number): number {
  return x >= 127 ? 127 : x <= -128 ? -128 : (x + 3 * 2 ** 51 - 3 * 2 ** 51) | 0;
}

/** Adding 3 * 2^51 leaves no room for a fraction, so it rounds, with ties to even. */
export function roundToI16(x: number): number {
  return x >= 32767 ? 32767 : x <= -32768 ? -32768 : (x + 3 * 2 ** 51 - 3 * 2 ** 51) | 0;
}

/** The remainder with the sign of the divisor. */
export function floatModulo(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 !== b < 0 ? rest + b : rest;
}

/** The remainder with the sign of the divisor. */
export function integerModulo(a: number, b: number): number {
  const rest = (a % b) | 0;
  return rest !== 0 && (rest ^ b) < 0 ? (rest + b) | 0 : rest;
}

export function wrappedIndex(index: number, extent: number): number {
  return index >= 0 && index < extent ? index : integerModulo(index, extent);
}

export function mirroredIndex(index: number, extent: number): number {
  if (index >= 0 && index < extent) return index;
  const phase = ((index < 0 ? ~index : index) % (2 * extent)) | 0;
  return phase < extent ? phase : (2 * extent - 1 - phase) | 0;
}

const castMemory = /* @__PURE__ */ new ArrayBuffer(4);
const castFloat = /* @__PURE__ */ new Float32Array(castMemory);
const castBits = /* @__PURE__ */ new Uint32Array(castMemory);

/** Engines differ in the bits that they give a NaN, so it has its own here. */
export function floatToBits(x: number): number {
  castFloat[0] = x;
  return x === x ? castBits[0]! : 0x7fc00000;
}

export function bitsToFloat(bits: number): number {
  castBits[0] = bits;
  return castFloat[0]!;
}

/** JavaScriptCore, the engine of Bun and Safari, whose `Math.min` and `Math.max` of integers have no branch. */
const isJavaScriptCore = /* @__PURE__ */ Reflect.has(/* @__PURE__ */ new Error(), "line");

/** `Math.min` with no branch, of integers that are less than 2^31 apart. */
export const lesser: (a: number, b: number) => number = isJavaScriptCore
  ? Math.min
  : (a, b) => {
      const gap = (a - b) | 0;
      return (b + (gap & (gap >> 31))) | 0;
    };

/** `Math.max` with no branch, of integers that are less than 2^31 apart. */
export const greater: (a: number, b: number) => number = isJavaScriptCore
  ? Math.max
  : (a, b) => {
      const gap = (a - b) | 0;
      return (a - (gap & (gap >> 31))) | 0;
    };

/** `Math.min` of 32-bit integers, with no branch. */
export const lesserOfAny: (a: number, b: number) => number = isJavaScriptCore
  ? Math.min
  : (a, b) => b ^ ((a ^ b) & -(a < b));

/** `Math.max` of 32-bit integers, with no branch. */
export const greaterOfAny: (a: number, b: number) => number = isJavaScriptCore
  ? Math.max
  : (a, b) => a ^ ((a ^ b) & -(a < b));
