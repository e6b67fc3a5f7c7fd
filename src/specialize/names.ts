/** Carries the user's names to the scalars that their values are made of. */
import { textOf, type Span } from "../../grammar/source.ts";
import { partsOf, scalarCount, type ArrayType, type StructType, type Type } from "../typed/types.ts";
import type { Staged } from "./staged.ts";

/** Names those scalars of a value that have no name yet. */
export function nameScalars(value: Staged, type: Type, name: string): void {
  if (name === "") return;
  if (value.kind === "value") value.name ??= name;
  else if (value.kind === "optional" && value.value && type.kind === "optional")
    nameScalars(value.value, type.value, name);
  else if (value.kind === "tuple" && (type.kind === "array" || type.kind === "struct") && scalarCount(type) <= 256) {
    partsOf(type).forEach((part, i) => nameScalars(value.parts[i], part, partName(name, type, i)));
  }
}

export function partName(name: string, type: ArrayType | StructType, part: number): string {
  if (type.kind === "struct") return `${name}.${type.fields[part].name}`;
  const isVector = type.length > 1 && type.length <= 4 && type.element.kind === "scalar";
  return `${name}.${isVector ? "xyzw"[part] : part}`;
}

/** ``in `xs[i]` `` for a message, where the user wrote something short enough to quote. */
export function quoted(span: Span): string {
  const text = span.file.library || span.end - span.start > 48 ? "" : textOf(span);
  return text === "" || /[\r\n]/.test(text) ? "" : ` in \`${text}\``;
}
