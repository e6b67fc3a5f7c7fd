/** Writes a `print`, or the failure of an `assert` that shows values. */
import { layoutOf } from "../../../typed/layout/layout.ts";
import type { Showing } from "../../../typed/tree.ts";
import { arrayClass } from "../../scalar-types.ts";
import { showCall } from "../../showing.ts";
import * as js from "../../tree/js.ts";
import { bufferOver, copyInto, extentsOf, type Buffer } from "../classes/buffers.ts";
import { pinned, type Writer } from "./writer.ts";

/** The leaves only read values that are held, so the order in which they are evaluated does not matter. */
export function writeShowing(writer: Writer, { shown, scalars, buffers }: Showing, failure?: js.Expression): js.Call {
  const columns = buffers.flatMap((buffer) => {
    const value = pinned(writer, { value: writer.expression(writer, buffer), type: buffer.type }, "shown");
    return columnsCopied(writer, { value, type: buffer.type } as Buffer);
  });
  const leaves = { scalars: scalars.map((scalar) => writer.expression(writer, scalar)), columns };
  return showCall(writer.module.builder, shown, leaves, failure);
}

/** A view may have gaps, so its elements are gathered first. */
function columnsCopied({ module, scope, before }: Writer, buffer: Buffer): js.Expression[] {
  const extents = extentsOf(buffer);
  const columns = layoutOf(buffer.type.element).columns.map(({ scalar, stride }) => {
    const name = scope.declare("shownData");
    const length = extents.reduce((product, extent) => js.binary(product, "*", extent), js.literal(stride));
    before.push(js.constant(name, js.construct(arrayClass(scalar), [length])));
    return name;
  });
  before.push(copyInto(module, buffer, bufferOver(module, buffer.type, columns, extents)));
  return columns;
}
