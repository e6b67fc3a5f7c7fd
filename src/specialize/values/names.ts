/** Carries the user's names to the scalars that their values are made of. */
import type { Expression } from "../../typed/tree.ts";
import { partsOf, payloadsOf, scalarCount, type ArrayType, type StructType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import type { Staged } from "./staged.ts";

/** Starts the name of a variable in which branches meet, until its value is given one. No name of the user's starts so. */
export const STAND_IN = "#";
export const CHOICE = `${STAND_IN}choice`;

/** A name that the user gave is final. One that is `suggested`, by a field or by library code, yields to it. */
export function nameScalars(builder: Builder, value: Staged, type: Type, name: string, suggested = false): void {
  if (name === "") return;
  if (value.kind === "value") {
    if (value.name !== undefined && (suggested || !builder.suggested.delete(value))) return;
    if (suggested) builder.suggest(value, name);
    else value.name = name;
    const variable = builder.variablesRead.get(value);
    if (variable?.name?.startsWith(STAND_IN)) variable.name = name;
  } else if (value.kind === "tagged") {
    const types = payloadsOf(type);
    value.payloads.forEach(
      (payload, k) => payload && types[k] && nameScalars(builder, payload, types[k], name, suggested),
    );
  } else if (value.kind === "tuple" && (type.kind === "array" || type.kind === "struct") && scalarCount(type) <= 256) {
    partsOf(type).forEach((part, i) => nameScalars(builder, value.parts[i], part, partName(name, type, i), suggested));
  }
}

/** A choice that a function ends with is called after the function. */
export function nameResult({ variablesRead }: Builder, result: Staged, name: string): void {
  const variable = result.kind === "value" ? variablesRead.get(result) : undefined;
  if (variable?.name === CHOICE) variable.name = `${STAND_IN}${name}`;
}

/** What to call the contents of a place: `vel` for `bodies[i].vel`. Empty for an element that is a bare scalar. */
export function nameOfPlace(node: Expression): string {
  if (node.alias?.name && node.kind !== "local" && node.type.kind !== "buffer") return node.alias.name;
  switch (node.kind) {
    case "local":
      return node.local.name;
    case "constant":
      return node.name?.toLowerCase().replaceAll("_", ".") ?? "";
    case "unwrap":
      return nameOfPlace(node.operand);
    case "field":
      return node.target.type.kind === "struct" ? node.target.type.fields[node.field].name : "";
    case "index": {
      const { target, indices, type } = node;
      const [index] = indices;
      const whole = nameOfPlace(target);
      if (whole && target.type.kind === "array" && index.kind === "constant") {
        return partName(whole, target.type, Number(index.value));
      }
      return type.kind === "scalar" ? "" : whole;
    }
    default:
      return "";
  }
}

export function partName(name: string, type: ArrayType | StructType, part: number): string {
  if (type.kind === "struct") return `${name}.${type.fields[part].name}`;
  const isVector = type.length > 1 && type.length <= 4 && type.element.kind === "scalar";
  return `${name}.${isVector ? "xyzw"[part] : part}`;
}
