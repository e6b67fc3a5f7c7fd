/** Builds a value of a fixed size from its scalars, in the form that TypeScript sees. */
import { flatScalar } from "../../typed/layout.ts";
import { partsOf, type ScalarName, type Type } from "../../typed/types.ts";

/** An optional is always present. */
export function assemble(type: Type, next: (scalar: ScalarName) => number): unknown {
  switch (type.kind) {
    case "scalar":
      return type.name === "bool" ? next(type.name) !== 0 : next(type.name);
    case "optional":
      return assemble(type.value, next);
    case "array": {
      const elements = partsOf(type).map((part) => assemble(part, next));
      return flatScalar(type) ? elements.flat() : elements;
    }
    case "struct":
      return Object.fromEntries(type.fields.map((field) => [field.name, assemble(field.type, next)]));
    default:
      throw new Error(`a ${type.kind} has no fixed size`);
  }
}
