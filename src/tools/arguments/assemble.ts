/** Builds a value of a fixed size from its scalars, in the form that TypeScript sees. */
import type { NextScalar } from "../../typed/layout/encoding.ts";
import { tagType } from "../../typed/enums.ts";
import { flatScalar } from "../../typed/layout/layout.ts";
import { partsOf, type Type } from "../../typed/types.ts";

/** An optional is always present. */
export function assemble(type: Type, next: NextScalar): unknown {
  switch (type.kind) {
    case "scalar":
      return type.name === "bool" ? next(type) !== 0 : next(type);
    case "optional":
      return assemble(type.value, next);
    case "array": {
      const elements = partsOf(type).map((part) => assemble(part, next));
      return flatScalar(type) ? elements.flat() : elements;
    }
    case "enum": {
      const variant = type.variants[next(tagType(type))];
      return { kind: variant.name, ...(assemble(variant, next) as object) };
    }
    case "struct":
      return Object.fromEntries(type.fields.map((field) => [field.name, assemble(field.type, next)]));
    default:
      throw new Error(`a ${type.kind} has no fixed size`);
  }
}
