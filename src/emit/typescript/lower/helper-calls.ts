/**
 * Lowers what the passes for JavaScript have marked to calls of the runtime.
 *
 *     for (…) [bulk] out[i] = 0      →   fillElements(out, 0, …)
 *     for (…) out[i] = x [clamps]    →   outClamped = clampedView(out);  for (…) outClamped[i] = x
 */
import type { Span } from "../../../../grammar/source.ts";
import { bulkMoveOf } from "../../../analysis/bulk-moves.ts";
import { isLoop, literal, type Body, type IrBuffer, type Loop, type StatementOf } from "../../../ir/ir.ts";
import { changeBodies, rewriteStatements } from "../../../ir/rewrite.ts";
import { walk } from "../../../ir/walk.ts";

type Call = StatementOf<"call">;

export function callHelpers(body: Body): Body {
  const withViews = (list: Body): Body =>
    list.flatMap((statement) => (isLoop(statement) ? throughViews(statement) : changeBodies(statement, withViews)));
  return withViews(
    rewriteStatements(body, (loop) => (loop.kind === "for" && loop.hints.bulk ? bulkCall(loop) : undefined)),
  );
}

/** Whether the callee is a function of the runtime, not of the program. */
export function isHelperCall(call: Call): boolean {
  return "helper" in call;
}

function bulkCall(loop: StatementOf<"for">): Body | undefined {
  const [move, { start, end, span }] = [bulkMoveOf(loop), loop];
  if (!move) return undefined;
  const stride = literal("i32", move.stride);
  if (move.kind === "copy") {
    return [
      helperCall("copyElements", span, { bufferParameters: [move.source, move.target], parameters: [end, stride] }),
    ];
  }
  const parameters = [move.value, start, end, stride];
  return [helperCall("fillElements", span, { bufferParameters: [move.target], parameters })];
}

/** Every store to such an array goes through its view, so that the loop holds one array where it could hold two. */
function throughViews(loop: Loop): Body {
  const views = new Map<IrBuffer, IrBuffer>();
  walk(loop.body, (store) => {
    if (store.kind !== "store" || !store.clamps) return;
    const { buffer } = store.access;
    views.set(buffer, { name: `${buffer.name}.clamped`, scalar: "u8", role: "scratch" });
  });
  if (views.size === 0) return [loop];
  const calls = [...views].map(([bytes, view]) =>
    helperCall("clampedView", loop.span, { bufferParameters: [bytes], bufferResults: [view] }),
  );
  const rewritten = rewriteStatements([loop], (store) => {
    const buffer = store.kind === "store" && views.get(store.access.buffer);
    return buffer ? [{ ...store, access: { ...store.access, buffer } }] : undefined;
  });
  return [...calls, ...rewritten];
}

export function helperCall(callee: string, span: Span, lists: Partial<Call>): Call & { readonly helper: true } {
  const empty = { parameters: [], bufferParameters: [], results: [], bufferResults: [] };
  return { kind: "call", helper: true, callee, span, ...empty, ...lists };
}
