/** Says in a few words what the arguments of a race are. */
import { spellType } from "../../typed/spell.ts";
import { holdsMemory, isListType, withoutList, type Type } from "../../typed/types.ts";
import { elementCount, withoutSpareRoom } from "./buffers.ts";
import type { Signature } from "./signature.ts";

/** One for each parameter, such as `bodies = 300 of Body`. */
export function describeInputs({ parameters }: Signature, args: readonly unknown[]): string[] {
  return parameters.map(({ name, type }, i) => `${name} = ${describe(type, args[i])}`);
}

function describe(type: Type, value: unknown): string {
  if (value === undefined) return "its default";
  if (value === null) return "null";
  if (type.kind === "optional") return describe(type.value, value);
  if (type.kind === "scalar") return Number.isInteger(value) || type.name === "bool" ? String(value) : rounded(value);
  if (isListType(type)) return describe(withoutList(type), withoutSpareRoom(type, value));
  if (type.kind === "struct" && holdsMemory(type)) {
    const fields = type.fields.map(
      ({ name, type }) => `${name}: ${describe(type, (value as Record<string, unknown>)[name])}`,
    );
    return `{ ${fields.join(", ")} }`;
  }
  if (type.kind === "array" && holdsMemory(type)) {
    return `[${(value as unknown[]).map((part) => describe(type.element, part)).join(", ")}]`;
  }
  if (type.kind !== "buffer") return `one ${spellType(type)}`;
  const { width, height, depth } = value as Record<string, number>;
  const extents = type.rank === 1 ? [elementCount(value, type.element)] : [width, height, depth].slice(0, type.rank);
  return `${extents.join(" × ")} of ${spellType(type.element)}`;
}

function rounded(value: unknown): string {
  return String(Number(Number(value).toPrecision(3)));
}
