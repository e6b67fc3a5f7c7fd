/** Questions about the syntax tree that the checker and the tools both ask. */
import type { Declaration, Expression, Name, Pattern, TypeNode } from "./syntax.ts";

/** The names that a pattern binds. */
export function namesIn(pattern: Pattern): Name[] {
  if (pattern.kind === "name") return [pattern];
  if (pattern.kind === "items") return pattern.items.flatMap(namesIn);
  return pattern.kind === "fields" ? pattern.fields.flatMap((field) => namesIn(field.pattern)) : [];
}

/** Tells the two kinds of generic argument apart. */
export function isTypeNode(node: Expression | TypeNode): node is TypeNode {
  return node.kind === "named" || node.kind.endsWith("Type");
}

/** Whether a function's name is that of `fn operator+` or its like. */
export function isOperatorName(name: string): boolean {
  return /^operator[-+*/]$/.test(name);
}

export function hasAttribute({ attributes }: Declaration, attribute: string): boolean {
  return attributes.some(({ text }) => text === attribute);
}
