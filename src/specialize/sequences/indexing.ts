/** Indices, ranges and borders, with their checks. */
import { inSource, type Span } from "../../../grammar/source.ts";
import { int, literal, ZERO, type Operand } from "../../ir/ir.ts";
import type { Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { choose } from "../values/joins.ts";
import { nameScalars } from "../values/names.ts";
import type { Staged, View } from "../values/staged.ts";

const BORDER_PRIMITIVES = { clamped: "clampIndex", wrapped: "wrapIndex", mirrored: "mirrorIndex" } as const;

export function checkIndices(
  builder: Builder,
  indices: readonly Operand[],
  extents: readonly Operand[],
  span: Span,
): void {
  const message = `index out of range${inSource(span)}`;
  indices.forEach((index, axis) => {
    const values = [index, extents[axis]];
    builder.check(builder.apply("inRange", values), "index", message, { kind: "indices", values });
  });
}

/** The element at any indices: checked, or brought inside by the view's border. */
export function elementAt(builder: Builder, view: View, indices: readonly Operand[], span: Span): Staged {
  const { border, extents } = view;
  if (!border) {
    checkIndices(builder, indices, extents, span);
    return view.at(indices);
  }
  if (border.mode === "padded") {
    const inside = builder.all(indices.map((index, axis) => builder.compute("inRange", index, extents[axis])));
    const element = choose(builder, inside, [() => view.at(indices), () => border.fill!], view.element);
    nameScalars(builder, element, view.element, "neighbour", true);
    return element;
  }
  const message = `an empty ${extents.length === 1 ? "buffer" : "grid"} has no element to repeat${inSource(span)}`;
  for (const extent of extents) builder.check(builder.compute("greater", extent, ZERO), "index", message);
  const operation = BORDER_PRIMITIVES[border.mode];
  return view.at(indices.map((index, axis) => builder.compute(operation, index, extents[axis])));
}

export function rangeView(builder: Builder, start: Operand, end: Operand, element: Type): View {
  const unsigned = start.type === "u32";
  const count = lengthOf(builder, start, end);
  const length = unsigned ? builder.convert("i32", count) : count;
  if (unsigned || start.kind !== "literal" || start.value < 0) {
    builder.check(
      builder.compute("greaterOrEqual", length, int(0)),
      "length",
      "a range of 2^31 or more numbers is too long",
    );
  }
  const at = ([index]: readonly Operand[]): Staged =>
    builder.compute("add", start, unsigned ? builder.convert("u32", index) : index);
  return { kind: "view", element, extents: [length], at, range: unsigned ? undefined : { start, end } };
}

function lengthOf(builder: Builder, start: Operand, end: Operand): Operand {
  if (start === end) return literal(start.type, 0);
  return builder.compute("subtract", builder.compute("max", end, start), start);
}
