/** Replaces a loop that only copies or fills with a call of the typed array's own `set` or `fill`. */
import { literal, type Body, type Statement, type StatementOf } from "../../ir/ir.ts";
import { mapBodies } from "../../ir/walk.ts";
import { bulkMoveOf } from "../../optimize/javascript/bulk-moves.ts";

/** A call whose callee is a function of the runtime, not of the program. */
type HelperCall = StatementOf<"call"> & { readonly helper: true };

/** Fewer scalars than this are moved sooner by a loop. */
const FEWEST_SCALARS = 64;

export function callBulkMoves(body: Body, inLoop = false): Body {
  return body.map((statement) => {
    const isLoop = statement.kind === "for" || statement.kind === "loop";
    return helperCall(statement, inLoop) ?? mapBodies(statement, (inner) => callBulkMoves(inner, inLoop || isLoop));
  });
}

export function isHelperCall(call: StatementOf<"call">): call is HelperCall {
  return "helper" in call;
}

/** Inside another loop, a count that is not known is likely to be small. */
function helperCall(statement: Statement, inLoop: boolean): HelperCall | undefined {
  const move = statement.kind === "for" && bulkMoveOf(statement);
  if (!move) return undefined;
  const { start, end, span } = statement;
  const isKnown = start.kind === "literal" && end.kind === "literal";
  if (isKnown ? (end.value - start.value) * move.stride < FEWEST_SCALARS : inLoop) return undefined;
  const stride = literal("i32", move.stride);
  const call = { kind: "call", helper: true, results: [], bufferResults: [], span } as const;
  return move.kind === "copy"
    ? { ...call, callee: "copyElements", bufferParameters: [move.source, move.target], parameters: [end, stride] }
    : {
        ...call,
        callee: "fillElements",
        bufferParameters: [move.target],
        parameters: [move.value, start, end, stride],
      };
}
