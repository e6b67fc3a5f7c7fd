/** `--checks all`: tests every scalar and small value on entry, against a rule that mirrors its type. */
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { contains, isFloat, scalarCount, type ScalarName, type Type } from "../../typed/types.ts";
import { quote, type Code } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import { flatScalar } from "../../typed/layout.ts";

/** An `output` needs the right shape, but may hold anything. */
type Direction = "input" | "output";

export function validation(
  module: ModuleBuilder,
  type: Type,
  name: string,
  fn: string,
  label: string,
  direction: Direction,
): Code {
  if (module.settings.checks !== "all" || contains(type, (part) => part.kind === "buffer")) return [];
  const value = ruleText(type, direction);
  const rule = module.once(value, () => {
    const name = module.name(`${label}.rule`);
    module.add({ kind: "constant", name, type: module.use("ValueRule"), value });
    return name;
  });
  return `${module.use("checkValue")}(${name}, ${rule}, ${quote(fn)}, ${quote(label)});`;
}

function ruleText(type: Type, direction: Direction): string {
  switch (type.kind) {
    case "array": {
      const flat = flatScalar(type);
      const element = flat ? scalarRule(flat, direction, "flag") : ruleText(type.element, direction);
      return `{ is: "array", length: ${flat ? scalarCount(type) : type.length}, element: ${element} }`;
    }
    case "struct": {
      const fields = type.fields.map((field) => `[${quote(field.name)}, ${ruleText(field.type, direction)}]`);
      return `{ is: "object", fields: [${fields.join(", ")}] }`;
    }
    case "optional":
      return `{ is: "optional", value: ${ruleText(type.value, direction)} }`;
    default:
      return type.kind === "scalar" ? scalarRule(type.name, direction, "boolean") : `{ is: "anything" }`;
  }
}

/** In a flat array, which may be a typed one, a `bool` is a `flag`: a boolean or a number. */
function scalarRule(scalar: ScalarName, direction: Direction, bool: "boolean" | "flag"): string {
  if (direction === "output") return `{ is: "anything" }`;
  if (scalar === "bool") return `{ is: "${bool}" }`;
  if (isFloat(scalar)) return `{ is: "number" }`;
  const [lowest, highest] = INTEGER_RANGES[scalar];
  return `{ is: "integer", lowest: ${lowest}, highest: ${highest} }`;
}
