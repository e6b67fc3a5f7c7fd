/** Questions about patterns that the checker and the editor both ask. */
import type { Name, Pattern } from "./syntax.ts";

/** The names that a pattern binds. */
export function namesIn(pattern: Pattern): Name[] {
  if (pattern.kind === "name") return [pattern];
  if (pattern.kind === "items") return pattern.items.flatMap(namesIn);
  return pattern.kind === "fields" ? pattern.fields.flatMap((field) => namesIn(field.pattern)) : [];
}
