/** Walks the typed tree. */
import type { Expression, Instance, Statement } from "./tree.ts";
import type { Type } from "./types.ts";
import { indicesOf } from "./views/reindexing.ts";

export type TypedNode = Expression | Statement;

/** Visits every node under `nodes`, parents first. It enters lambdas and globals, but not the functions called. */
export function walkTyped(nodes: readonly TypedNode[], visit: (node: TypedNode) => void): void {
  for (const node of nodes) {
    visit(node);
    walkTyped(childrenOf(node), visit);
  }
}

/** The named function that a node calls, if any. */
export function calleeOf(node: TypedNode): Instance | undefined {
  if (node.kind === "call") return node.target;
  return node.kind === "elementwise" && typeof node.operation !== "string" ? node.operation : undefined;
}

/** The places that a call passes for `mut` parameters, each with the type of its parameter. Any other node has none. */
export function mutArguments(node: TypedNode): { readonly place: Expression; readonly type: Type }[] {
  if (node.kind !== "call") return [];
  return node.target.parameters.flatMap(({ mode, type }, i) =>
    mode === "mut" ? { place: node.arguments[i], type } : [],
  );
}

/** The places that a node itself writes, by assigning them or by passing them as `mut`. */
export function placesWritten(node: TypedNode): ReturnType<typeof mutArguments> {
  return node.kind === "assign" ? [{ place: node.target, type: node.target.type }] : mutArguments(node);
}

/** In order of evaluation. */
export function childrenOf(node: TypedNode): readonly TypedNode[] {
  switch (node.kind) {
    case "constant":
    case "local":
    case "break":
    case "continue":
      return [];
    case "global":
      return [node.global.value];
    case "let":
      return [...node.bindings.map((binding) => binding.value), node.value];
    case "elementwise":
      return node.operands;
    case "convert":
    case "isPresent":
    case "unwrap":
    case "knownVariant":
      return [node.operand];
    case "logical":
      return [node.left, node.right];
    case "conditional":
      return [...node.arms.flatMap((arm) => [arm.condition, arm.value]), node.otherwise];
    case "construct":
      return node.parts;
    case "field":
    case "swizzle":
    case "extent":
      return [node.target];
    case "index":
      return [node.target, ...node.indices];
    case "view":
      return [node.target, ...indicesOf(node.view)];
    case "range":
      return [node.start, node.end];
    case "call":
      return node.arguments;
    case "resize":
      return node.value ? [node.list, node.value] : [node.list];
    case "apply":
      return [node.callee, ...node.arguments];
    case "lambda":
      return node.lambda.body;
    case "generate":
      return [...node.counts, node.callback];
    case "map":
      return [...node.sources, node.callback];
    case "filter":
    case "forEach":
      return [node.source, node.callback];
    case "reduce":
      return [node.source, node.callback, node.initial];
    case "reduction":
      return [node.source];
    case "border":
      return node.fill ? [node.source, node.fill] : [node.source];
    case "print":
      return [...node.showing.scalars, ...node.showing.buffers];
    case "effect":
      return node.value ? [...node.body, node.value] : node.body;
    case "derivative":
      return [node.callee, node.at];
    case "declare":
    case "evaluate":
      return [node.value];
    case "alias":
      return node.isInRange ? [] : [node.place];
    case "assign":
      return [node.target, node.value];
    case "block":
      return node.body;
    case "if":
      return [...node.arms.flatMap((arm) => [arm.condition, ...arm.body]), ...node.otherwise];
    case "while":
      return [node.condition, ...node.body, ...node.step];
    case "forOf":
      return [node.sequence, ...node.body];
    case "return":
      return node.value ? [node.value] : [];
    case "assert":
      return [node.condition, ...(node.showing?.scalars ?? []), ...(node.showing?.buffers ?? [])];
  }
}
