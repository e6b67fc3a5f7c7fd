/** How each scalar type looks in JavaScript. */
import { ARRAY_CLASSES, type ScalarName } from "../typed/types.ts";
import type { ModuleBuilder } from "./module.ts";
import * as js from "./tree/js.ts";

/** The runtime's function that rounds and saturates a double to each narrow type. */
export const ROUNDERS = { u8: "roundToU8", i8: "roundToI8", u16: "roundToU16", i16: "roundToI16" } as const;

export function arrayClass(scalar: ScalarName): js.Identifier {
  return js.global(ARRAY_CLASSES[scalar].name);
}

/** The type of all the typed arrays that may hold this scalar. */
export function arrayType(scalar: ScalarName): js.Type {
  const type = js.namedType(arrayClass(scalar));
  return ARRAY_CLASSES[scalar] === Uint8Array ? js.unionType(type, js.namedType("Uint8ClampedArray")) : type;
}

export function scalarType(scalar: ScalarName): js.Type {
  return js.namedType(scalar === "bool" ? "boolean" : "number");
}

export function zeroOf(scalar: ScalarName): js.Expression {
  return js.literal(scalar === "bool" ? false : 0);
}

/** Each module has its own constant, which engines fold as they do `Math.fround` itself. */
export function toF32(module: ModuleBuilder, value: js.Expression): js.Expression {
  const round = module.once(toF32, () => {
    const name = module.declare("f32");
    module.addIfUsed({ kind: "constant", name, value: js.member(js.global("Math"), "fround") });
    return name;
  });
  return js.call(round, [value]);
}

/** Makes whatever number the caller passed a value of the type. */
export function coerced(value: js.Expression, scalar: ScalarName, module: ModuleBuilder): js.Expression {
  switch (scalar) {
    case "f64":
      return value;
    case "f32":
      return toF32(module, value);
    case "i32":
      return js.binary(value, "|", 0);
    case "u32":
      return js.binary(value, ">>>", 0);
    case "bool":
      return js.unary("!", js.unary("!", value));
    default:
      return js.call(module.helper(ROUNDERS[scalar]), [value]);
  }
}
