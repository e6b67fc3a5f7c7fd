/** Finds the place that an expression names, and runs its index checks. */
import type { Operand } from "../../ir/ir.ts";
import type { Expression } from "../../typed/tree.ts";
import { contains } from "../../typed/types.ts";
import { childrenOf, type TypedNode } from "../../typed/walk.ts";
import type { Builder } from "../builder.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { checkIndices, sliceLength } from "../sequences/indexing.ts";
import { nameOfPlace, nameScalars } from "../values/names.ts";
import { elementPlace, extentsOf, fieldPlace, partPlace, unwrapPlace, windowOf } from "./places.ts";
import { asOperand, type Place, type Staged } from "../values/staged.ts";
import { read } from "./transfer.ts";

/**
 * Whether an expression names a place, or a part of memory that never changes. Reading just that part is less
 * code than reading all around it, and keeps a run-time index an address.
 */
export function isLocatable(node: Expression, frame: Frame): boolean {
  switch (node.kind) {
    case "local":
      return node.local.mode !== "value" || frozenSource(frame.locals.get(node.local) as Staged) !== undefined;
    case "unwrap":
      return node.variant === undefined && isLocatable(node.operand, frame);
    case "field":
    case "swizzle":
      return isLocatable(node.target, frame);
    case "index":
      return isLocatable(node.target, frame) && !node.indices.some(mayWrite);
    case "slice":
      return isLocatable(node.target, frame) && ![node.start, node.end].some(mayWrite);
    default:
      return false;
  }
}

/** A place is read after its indices have run, which is too late if they change it. */
function mayWrite(node: TypedNode): boolean {
  if (node.kind === "assign") return true;
  if (node.kind === "call" && node.target.parameters.some(({ mode }) => mode === "mut")) return true;
  if (node.kind === "local") return contains(node.type, ({ kind }) => kind === "function");
  return childrenOf(node).some(mayWrite);
}

export function locate(evaluator: Evaluator, node: Expression, frame: Frame): Place {
  const { builder } = evaluator;
  const scalar = (operand: Expression): Operand => asOperand(evaluator.evaluate(operand, frame));
  return builder.on(node, () => {
    switch (node.kind) {
      case "local": {
        const bound = frame.locals.get(node.local);
        return node.local.mode === "value" ? frozenSource(bound as Staged)! : (bound as Place);
      }
      case "unwrap":
        return unwrapPlace(builder, locate(evaluator, node.operand, frame));
      case "field":
        return fieldPlace(locate(evaluator, node.target, frame), node.field);
      case "swizzle": {
        const target = locate(evaluator, node.target, frame);
        return { kind: "parts", parts: node.lanes.map((lane) => partPlace(builder, target, node.target.type, lane)) };
      }
      case "index": {
        const target = locate(evaluator, node.target, frame);
        const indices = node.indices.map(scalar);
        checkIndices(builder, indices, extentsOf(target, node.target.type), node.span);
        return elementPlace(builder, target, indices);
      }
      case "slice": {
        const target = locate(evaluator, node.target, frame);
        const [start, end] = [scalar(node.start), scalar(node.end)];
        const [extent] = extentsOf(target, node.target.type);
        return windowOf(builder, target, start, sliceLength(builder, start, end, extent, node.span));
      }
      default:
        throw new Error(`a ${node.kind} is not a place`);
    }
  });
}

/** Reads the place that `node` names. */
export function readLocated(builder: Builder, place: Place, node: Expression): Staged {
  const value = read(builder, place, node.type);
  if (place.kind === "cell") nameScalars(builder, value, node.type, nameOfPlace(node), true);
  return value;
}

function frozenSource(value: Staged): Place | undefined {
  return value.kind === "view" && !value.touch && !value.border ? value.source : undefined;
}
