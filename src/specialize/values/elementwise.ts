/** Applies a scalar operation across shapes: unrolled over small values, and lazily over buffers. */
import { int, literal, type Operand } from "../../ir/ir.ts";
import { isInteger, type PrimitiveName } from "../../ir/primitives.ts";
import { partsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { livesInMemory } from "../places/memory.ts";
import { checkSameExtents, lazy } from "../places/transfer.ts";
import { asView } from "./picking.ts";
import { asOperand, elementType, tuple, type Staged, type View } from "./staged.ts";
import { partsOfValue } from "./values.ts";

export interface TypedValue {
  readonly value: Staged;
  readonly type: Type;
}

export type ScalarOperation = (operands: readonly Staged[]) => Staged;

export function elementwise(
  builder: Builder,
  operation: ScalarOperation,
  operands: readonly TypedValue[],
  type: Type,
): Staged {
  if (type.kind === "buffer" || (type.kind === "array" && livesInMemory(type))) {
    const views = operands.map((operand) =>
      operand.type.kind === type.kind ? asView(builder, operand.value, elementType(operand.type)) : undefined,
    );
    const [first, ...others] = views.filter((view) => view !== undefined);
    for (const other of others) checkSameExtents(builder, first.extents, other.extents, "combined");
    const at = (indices: readonly Operand[]): Staged => {
      const elements = views.map((view, i) => (view ? { value: view.at(indices), type: view.element } : operands[i]));
      return elementwise(builder, operation, elements, type.element);
    };
    const extents = type.kind === "array" ? [int(type.length)] : oldestExtents(builder, [first, ...others]);
    return lazy(builder, { kind: "view", element: type.element, extents, at }, [first, ...others]);
  }
  if (type.kind !== "array" && type.kind !== "struct") return operation(operands.map((operand) => operand.value));
  const columns = operands.map(({ value, type: own }) => {
    if (own.kind !== "array" && own.kind !== "struct") return undefined;
    const types = partsOf(own);
    return partsOfValue(value, own).map((part, i) => ({ value: part, type: types[i] }));
  });
  const row = (i: number): TypedValue[] => operands.map((operand, k) => columns[k]?.[i] ?? operand);
  return tuple(partsOf(type).map((part, i) => elementwise(builder, operation, row(i), part)));
}

/** A primitive of two values that have one type. */
export function combined(builder: Builder, name: PrimitiveName, a: Staged, b: Staged, type: Type): Staged {
  const operands = [a, b].map((value) => ({ value, type }));
  return elementwise(builder, primitive(builder, name), operands, type);
}

/** The extents are known to be equal. The one that was computed first is the least likely to change from loop turn to turn. */
function oldestExtents({ timeline }: Builder, views: readonly View[]): Operand[] {
  const birthOf = (extent: Operand): number => (extent.kind === "value" ? timeline.birthOf(extent) : 0);
  return views[0].extents.map((_, axis) =>
    views.map(({ extents }) => extents[axis]).reduce((a, b) => (birthOf(b) < birthOf(a) ? b : a)),
  );
}

export function primitive(builder: Builder, name: PrimitiveName): ScalarOperation {
  return (values) => {
    const operands = values.map(asOperand);
    const { type } = operands[0];
    if (isInteger(type) && (name === "quotient" || name === "remainder" || name === "modulo")) {
      builder.check(builder.compute("notEqual", operands[1], literal(type, 0)), "divisor", "integer division by zero");
    }
    const result = builder.apply(name, operands);
    return name === "fromBits" ? builder.convert(builder.typeOf("f32"), result) : result;
  };
}
