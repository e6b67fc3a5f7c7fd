/** How each scalar type looks in JavaScript. */
import { ARRAY_CLASSES, type ScalarName } from "../typed/types.ts";
import type { ModuleBuilder } from "./module.ts";

/** The runtime's function that rounds and saturates a double to each narrow type. */
export const ROUNDERS = { u8: "roundToU8", i8: "roundToI8", u16: "roundToU16", i16: "roundToI16" } as const;

export function arrayClass(scalar: ScalarName): string {
  return ARRAY_CLASSES[scalar].name;
}

/** The type of all the typed arrays that may hold this scalar. */
export function arrayType(scalar: ScalarName): string {
  return ARRAY_CLASSES[scalar] === Uint8Array ? "Uint8Array | Uint8ClampedArray" : arrayClass(scalar);
}

export function scalarType(scalar: ScalarName): string {
  return scalar === "bool" ? "boolean" : "number";
}

export function zeroOf(scalar: ScalarName): string {
  return scalar === "bool" ? "false" : "0";
}

/** Makes whatever number the caller passed a value of the type. `text` is a name, a property or an element. */
export function coerced(text: string, scalar: ScalarName, module: ModuleBuilder): string {
  switch (scalar) {
    case "f64":
      return text;
    case "f32":
      return `Math.fround(${text})`;
    case "i32":
      return `${text} | 0`;
    case "u32":
      return `${text} >>> 0`;
    case "bool":
      return `!!${text}`;
    default:
      return `${module.use(ROUNDERS[scalar])}(${text})`;
  }
}
