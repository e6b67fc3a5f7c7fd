/**
 * Decides where value semantics needs a copy. The objects inside a `let` or `mut` variable belong to it alone, and
 * are changed in place; all other objects are never changed, and so are freely shared. An expression may borrow
 * from a variable for as long as nothing writes to that variable.
 */
import type { Expression, Local } from "../../typed/tree.ts";
import { contains, type Type } from "../../typed/types.ts";
import { childrenOf, walkTyped, type TypedNode } from "../../typed/walk.ts";

/** The variable that an expression is a part of, if it is a place. */
export function rootOf(expression: Expression): Local | undefined {
  switch (expression.kind) {
    case "local":
      return expression.local.mode === "value" ? undefined : expression.local;
    case "unwrap":
      return rootOf(expression.operand);
    case "field":
    case "index":
    case "swizzle":
    case "slice":
      return rootOf(expression.target);
    default:
      return undefined;
  }
}

/** The variables that running `nodes` may write. A function from elsewhere may write any of `captured`. */
export function writtenBy(nodes: readonly TypedNode[], captured: ReadonlySet<Local>): Set<Local> {
  const written = new Set<Local>();
  const write = (place: Expression): unknown => written.add(rootOf(place)!);
  walkTyped(nodes, (node) => {
    if (node.kind === "assign") write(node.target);
    if (node.kind === "call") node.arguments.filter((_, k) => node.target.parameters[k].mode === "mut").forEach(write);
    if (node.kind === "local" && holdsFunction(node.type)) captured.forEach((local) => written.add(local));
  });
  return written;
}

/** The variables that some lambda in `nodes` captures and writes. */
export function writtenByLambdas(nodes: readonly TypedNode[]): Set<Local> {
  const captured = new Set<Local>();
  walkTyped(nodes, (node) => {
    if (node.kind !== "lambda") return;
    const written = writtenBy(node.lambda.body, new Set());
    for (const local of node.lambda.captures) if (written.has(local)) captured.add(local);
  });
  return captured;
}

/** The variables whose objects may be part of an expression's value. */
export function lendersOf(expression: Expression): Local[] {
  if (isFresh(expression) && !holdsFunction(expression.type)) return [];
  if (expression.kind === "lambda" || expression.kind === "global") return [];
  if (expression.kind === "local") return expression.local.mode === "value" ? [] : [expression.local];
  return childrenOf(expression).flatMap((child) => lendersOf(child as Expression));
}

/** Whether every object in the value is new, and is in it only once. */
export function isFresh(expression: Expression): boolean {
  const { type } = expression;
  if (!isObject(type)) return true;
  switch (expression.kind) {
    case "elementwise":
    case "range":
    case "filter":
      return true;
    case "constant":
      return expression.name === undefined;
    case "construct":
      return expression.parts.every(isFresh);
    case "generate":
    case "map":
    case "swizzle":
      return type.kind === "buffer" || (type.kind === "array" && !isObject(type.element));
    case "index":
      return expression.target.type.kind === "buffer" ? isPlainPlace(expression.target) : isFresh(expression.target);
    case "field":
      return isFresh(expression.target);
    case "convert":
      return isFresh(expression.operand);
    default:
      return false;
  }
}

export function isObject(type: Type): boolean {
  if (type.kind === "optional") return isObject(type.value);
  return type.kind === "array" || type.kind === "struct" || type.kind === "buffer";
}

export function holdsFunction(type: Type): boolean {
  return contains(type, (part) => part.kind === "function");
}

/** A variable has no border, and so never gives out its padding. */
function isPlainPlace(expression: Expression): boolean {
  return rootOf(expression) !== undefined;
}
