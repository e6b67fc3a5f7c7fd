/**
 * Marks the loops that only copy or fill, where a typed array's own `set` or `fill` is quicker.
 *
 *     for (i of 0..n) out[i] = 0   →   out.fill(0, 0, n)
 */
import { bulkMoveOf } from "../../../analysis/bulk-moves.ts";
import { isLoop, type Body, type IrFunction, type StatementOf } from "../../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../../ir/rewrite.ts";
import type { PassContext } from "../../pass.ts";

export function markBulkMoves(fn: IrFunction, { targets }: PassContext): IrFunction {
  /** Inside another loop, a count that is not known is likely to be small. */
  function pays(loop: StatementOf<"for">, inLoop: boolean): boolean {
    const [move, { start, end }] = [bulkMoveOf(loop), loop];
    if (!move) return false;
    if (start.kind !== "literal" || end.kind !== "literal") return !inLoop;
    return (end.value - start.value) * move.stride >= targets.javascript.fewestBulkScalars;
  }

  function mark(body: Body, inLoop: boolean): Body {
    const marked = body.map((statement) =>
      statement.kind === "for" && pays(statement, inLoop)
        ? { ...statement, hints: { ...statement.hints, bulk: true as const } }
        : changeBodies(statement, (inner) => mark(inner, inLoop || isLoop(statement))),
    );
    return orSame(marked, body);
  }
  return withBody(fn, mark(fn.body, false));
}
