/**
 * Decides where value semantics needs a copy. A variable that is changed in place is an owner: the objects inside it
 * belong to it alone. All other objects are never changed, and so are freely shared. An expression may borrow from an
 * owner for as long as nothing writes to that owner.
 */
import { pathTo } from "../../../typed/paths.ts";
import type { Expression, Instance, Local } from "../../../typed/tree.ts";
import { contains, holdsMemory, type Type } from "../../../typed/types.ts";
import { childrenOf, walkTyped, type TypedNode } from "../../../typed/walk.ts";
import { isShared } from "../classes/constants.ts";

/** Through how many calls `isFresh` looks. */
const DEEPEST_CALL = 3;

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
    case "view":
      return rootOf(expression.target);
    default:
      return undefined;
  }
}

/** The variables that running `nodes` may write. A function from elsewhere may write any of `captured`. */
export function writtenBy(nodes: readonly TypedNode[], captured: ReadonlySet<Local>): Set<Local> {
  const written = new Set<Local>();
  walkTyped(nodes, (node) => {
    for (const place of placesWrittenBy(node)) written.add(rootOf(place)!);
    if (node.kind === "local" && holdsFunction(node.type)) captured.forEach((local) => written.add(local));
  });
  return written;
}

/** Whether `value` is a field of a variable, of which `nodes` write only other fields. */
export function isLeftAlone(value: Expression, nodes: readonly TypedNode[], captured: ReadonlySet<Local>): boolean {
  const place = value.kind === "convert" ? value.operand : value;
  const [root, own] = [rootOf(place), fieldsTo(place)];
  if (!root || own.length === 0 || captured.has(root)) return false;
  const isOtherField = (written: Expression): boolean =>
    rootOf(written) !== root || fieldsTo(written).some((field, depth) => depth < own.length && field !== own[depth]);
  let isAlone = true;
  walkTyped(nodes, (node) => void (isAlone &&= placesWrittenBy(node).every(isOtherField)));
  return isAlone;
}

/** The fields that a place starts with. */
function fieldsTo(place: Expression): number[] {
  const fields: number[] = [];
  for (const step of pathTo(place).slice(1)) {
    if (step.kind !== "field") break;
    fields.push(step.field);
  }
  return fields;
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

/** The variables that `nodes` change otherwise than by giving them a whole new value. */
export function changedInPlace(nodes: readonly TypedNode[]): Set<Local> {
  const changed = new Set<Local>();
  walkTyped(nodes, (node) => {
    const replaces = node.kind === "assign" && node.target.kind === "local" && !holdsMemory(node.target.type);
    if (!replaces) for (const place of placesWrittenBy(node)) changed.add(rootOf(place)!);
  });
  return changed;
}

/** The owners whose objects may be part of an expression's value. A closure never borrows. */
export function lendersOf(expression: Expression, owners: ReadonlySet<Local>): Local[] {
  if (owners.size === 0 || isFresh(expression) || expression.kind === "global") return [];
  if (expression.kind === "local") return owners.has(expression.local) ? [expression.local] : [];
  return childrenOf(expression).flatMap((child) => lendersOf(child as Expression, owners));
}

/** Whether every object in the value is new, and is in it only once. */
export function isFresh(expression: Expression, depth = 0): boolean {
  const { type } = expression;
  if (!isObject(type)) return true;
  const fresh = (part: Expression): boolean => isFresh(part, depth);
  switch (expression.kind) {
    case "elementwise": {
      // An operator of the user's own may give back an operand.
      const { operation } = expression;
      if (typeof operation === "string" || type.kind === "buffer" || !isObject(operation.result)) return true;
      return returnsFresh(operation, depth);
    }
    case "range":
    case "filter":
    case "resize":
      return true;
    case "constant":
      return !isShared(expression);
    case "construct":
      return expression.parts.every(fresh);
    case "generate":
    case "map":
    case "swizzle":
      return type.kind === "buffer" || (type.kind === "array" && !isObject(type.element));
    case "index":
      // A variable has no border, and so never gives out its padding.
      return expression.target.type.kind === "buffer" ? rootOf(expression) !== undefined : fresh(expression.target);
    case "field":
      return fresh(expression.target);
    case "convert":
      return fresh(expression.operand);
    case "let":
      return fresh(expression.value);
    case "call":
      return returnsFresh(expression.target, depth);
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

function placesWrittenBy(node: TypedNode): readonly Expression[] {
  if (node.kind === "assign") return [node.target];
  return node.kind === "call" ? node.arguments.filter((_, k) => node.target.parameters[k].mode === "mut") : [];
}

/** Only a function whose one `return` follows its declarations is looked into. */
function returnsFresh({ body }: Instance, depth: number): boolean {
  const last = body[body.length - 1];
  const isStraight = body.every((statement) => statement === last || statement.kind === "declare");
  return depth < DEEPEST_CALL && isStraight && last.kind === "return" && isFresh(last.value!, depth + 1);
}
