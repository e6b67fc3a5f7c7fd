/** Replaces a loop that only copies or fills with a call of the typed array's own `set` or `fill`. */
import { literal, type Body, type Statement } from "../../ir/ir.ts";
import { mapBodies } from "../../ir/walk.ts";
import { bulkMoveOf } from "../../optimize/javascript/bulk-moves.ts";
import { helperCall, type HelperCall } from "./helper-calls.ts";

/** Fewer scalars than this are moved sooner by a loop. */
const FEWEST_SCALARS = 64;

export function callBulkMoves(body: Body, inLoop = false): Body {
  return body.map((statement) => {
    const isLoop = statement.kind === "for" || statement.kind === "loop";
    return bulkCall(statement, inLoop) ?? mapBodies(statement, (inner) => callBulkMoves(inner, inLoop || isLoop));
  });
}

/** Inside another loop, a count that is not known is likely to be small. */
function bulkCall(statement: Statement, inLoop: boolean): HelperCall | undefined {
  const move = statement.kind === "for" && bulkMoveOf(statement);
  if (!move) return undefined;
  const { start, end, span } = statement;
  const isKnown = start.kind === "literal" && end.kind === "literal";
  if (isKnown ? (end.value - start.value) * move.stride < FEWEST_SCALARS : inLoop) return undefined;
  const stride = literal("i32", move.stride);
  return move.kind === "copy"
    ? helperCall("copyElements", span, { bufferParameters: [move.source, move.target], parameters: [end, stride] })
    : helperCall("fillElements", span, {
        bufferParameters: [move.target],
        parameters: [move.value, start, end, stride],
      });
}
