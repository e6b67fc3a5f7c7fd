/**
 * Gives a buffer of bytes a typed array for each type that is read from it or written to it. They are made where the
 * buffer is.
 *
 *     bytes<f32>[i].2   →   floats = typedView(bytes, Float32Array);  …  floats[i].2
 */
import type { Body, IrBuffer, IrFunction, Statement } from "../../../ir/ir.ts";
import { rewriteStatements } from "../../../ir/rewrite.ts";
import { buffersMadeBy, walk } from "../../../ir/walk.ts";
import type { ScalarName } from "../../../typed/types.ts";
import { helperCall } from "./helper-calls.ts";

/** The runtime's function. A call of it also passes the class of its result. */
export const TYPED_VIEW = "typedView";

export function throughByteViews({ body, bufferParameters, span }: IrFunction): Body {
  const views = new Map<IrBuffer, Map<ScalarName, IrBuffer>>();
  walk(body, (statement) => {
    if (!("access" in statement) || !statement.access.view) return;
    const { buffer, view } = statement.access;
    const own = views.get(buffer) ?? new Map<ScalarName, IrBuffer>();
    views.set(buffer, own.set(view, { name: `${buffer.name}.${view}`, scalar: view, role: "scratch" }));
  });
  if (views.size === 0) return body;
  const open = (bytes: IrBuffer, at = span): Statement[] =>
    [...(views.get(bytes)?.values() ?? [])].map((view) =>
      helperCall(TYPED_VIEW, at, { bufferParameters: [bytes], bufferResults: [view] }),
    );
  const rest = rewriteStatements(body, (statement) => {
    if (!("access" in statement))
      return [statement, ...buffersMadeBy(statement).flatMap((bytes) => open(bytes, statement.span))];
    const { view, ...access } = statement.access;
    return view && [{ ...statement, access: { ...access, buffer: views.get(access.buffer)!.get(view)! } }];
  });
  const given = [...views.keys()].filter((buffer) => buffer.role === "table" || bufferParameters.includes(buffer));
  return [...given.flatMap((bytes) => open(bytes)), ...rest];
}
