/** Finds the place that an expression names, and runs its index checks. */
import { int, type Operand } from "../../ir/ir.ts";
import type { PathStep } from "../../typed/views/overlap.ts";
import { SET_TO_NULL, type Expression } from "../../typed/tree.ts";
import { contains, holdsMemory } from "../../typed/types.ts";
import { indicesOf, mapIndices, sliceAt } from "../../typed/views/reindexing.ts";
import { childrenOf, placesWritten, type TypedNode } from "../../typed/walk.ts";
import type { Builder } from "../builder.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { checkIndices } from "../sequences/indexing.ts";
import { nameOfPlace, nameScalars } from "../values/names.ts";
import { asOperand, expectKind, type Place, type Staged } from "../values/staged.ts";
import { scalarsOf } from "../values/values.ts";
import { elementPlace, extentsOf, fieldPlace, partPlace, settled, unwrapPlace } from "./places.ts";
import { read } from "./transfer.ts";
import { checkView, viewPlace } from "./views.ts";

/**
 * Whether an expression names a place, or a part of memory that never changes. Reading just that part is less
 * code than reading all around it, and keeps a run-time index an address.
 */
export function isLocatable(node: Expression, frame: Frame): boolean {
  if (frozenSource(node, frame)) return true;
  switch (node.kind) {
    case "local":
      return node.local.mode !== "value";
    case "unwrap":
      return node.variant === undefined && isLocatable(node.operand, frame);
    case "field":
    case "swizzle":
      return isLocatable(node.target, frame);
    case "index":
      return isLocatable(node.target, frame) && !node.indices.some(mayWrite);
    case "view":
      return isLocatable(node.target, frame) && !indicesOf(node.view).some(mayWrite);
    default:
      return false;
  }
}

/** A place is read after its indices have run, which is too late if they change it. */
function mayWrite(node: TypedNode): boolean {
  if (placesWritten(node).length > 0) return true;
  if (node.kind === "local") return contains(node.type, ({ kind }) => kind === "function");
  return childrenOf(node).some(mayWrite);
}

/** `path` gains the steps that lead to the place from its variable. A list is found at the length that it has now. */
export function locate(evaluator: Evaluator, node: Expression, frame: Frame, path?: PathStep<Operand>[]): Place {
  return settled(evaluator.builder, locateWhole(evaluator, node, frame, path));
}

/** For a place that is assigned as a whole, or passed on, and so may be resized. */
export function locateWhole(evaluator: Evaluator, node: Expression, frame: Frame, path?: PathStep<Operand>[]): Place {
  const frozen = frozenSource(node, frame);
  if (frozen) return frozen;
  const { builder } = evaluator;
  const scalar = (operand: Expression): Operand => asOperand(evaluator.evaluate(operand, frame));
  return builder.on(node, () => {
    switch (node.kind) {
      case "local":
        return frame.locals.get(node.local) as Place;
      case "unwrap": {
        const optional = locate(evaluator, node.operand, frame, path);
        if (node.isChecked) builder.check(builder.get(expectKind(optional, "tagged").tag), "assert", SET_TO_NULL);
        return unwrapPlace(optional);
      }
      case "field": {
        const target = locate(evaluator, node.target, frame, path);
        path?.push({ kind: "field", field: node.field });
        return fieldPlace(target, node.field);
      }
      case "swizzle": {
        const target = locate(evaluator, node.target, frame, path);
        path?.push({ kind: "swizzle", lanes: node.lanes, count: int(node.lanes.length) });
        return { kind: "parts", parts: node.lanes.map((lane) => partPlace(builder, target, node.target.type, lane)) };
      }
      case "index": {
        const target = locate(evaluator, node.target, frame, path);
        const indices = evaluateIndices(evaluator, node.indices, frame);
        const extents = extentsOf(target, node.target.type);
        checkIndices(builder, indices, extents, node.span);
        path?.push({ kind: "view", view: sliceAt(indices), extents });
        return elementPlace(builder, target, indices);
      }
      case "view": {
        const target = locate(evaluator, node.target, frame, path);
        const view = mapIndices(node.view, scalar);
        const extents = extentsOf(target, node.target.type);
        checkView(builder, view, extents, node.span);
        path?.push({ kind: "view", view, extents });
        return viewPlace(builder, target, extents, view);
      }
      default:
        throw new Error(`a ${node.kind} is not a place`);
    }
  });
}

/** One for each axis, even where they are written as a vector. */
export function evaluateIndices(evaluator: Evaluator, indices: readonly Expression[], frame: Frame): Operand[] {
  return indices.flatMap((index) => scalarsOf(evaluator.evaluate(index, frame), index.type));
}

/** Reads the place that `node` names. */
export function readLocated(builder: Builder, place: Place, node: Expression): Staged {
  const value = read(builder, place, node.type);
  if (place.kind === "cell") nameScalars(builder, value, node.type, nameOfPlace(node), true);
  return value;
}

/** The memory that a `const` or a parameter reads straight from, or a field or an item of one. */
function frozenSource(node: Expression, frame: Frame): Place | undefined {
  const value = boundValue(node, frame);
  return value?.kind === "view" && !value.touch && !value.border ? value.source : undefined;
}

function boundValue(node: Expression, frame: Frame): Staged | undefined {
  if (node.kind === "local") return node.local.mode === "value" ? (frame.locals.get(node.local) as Staged) : undefined;
  if ((node.kind !== "field" && node.kind !== "index") || !holdsMemory(node.type)) return undefined;
  const whole = boundValue(node.target, frame);
  if (whole?.kind !== "tuple") return undefined;
  if (node.kind === "field") return whole.parts[node.field];
  return node.indices[0].kind === "constant" ? whole.parts[Number(node.indices[0].value)] : undefined;
}
