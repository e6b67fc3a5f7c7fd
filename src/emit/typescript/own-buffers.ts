/** Works out how a function's own buffers must be declared. Unlike a value, one outlives the list that makes it. */
import type { IrBuffer, IrFunction } from "../../ir/ir.ts";
import { buffersBegunBy } from "../../ir/walk.ts";
import { listsOf, type Lowered, type LoweredBody } from "./lower/lowered.ts";

export interface OwnBuffers {
  /** Those that need a name at all. */
  readonly used: ReadonlySet<IrBuffer>;
  /** Those that need a `let` at the top: they are made twice, or used outside the list that makes them. */
  readonly ahead: readonly IrBuffer[];
}

export function surveyBuffers(statements: LoweredBody, fn: IrFunction): OwnBuffers {
  const [used, ahead, made, visible] = Array.from({ length: 4 }, () => new Set<IrBuffer>());
  function visit(list: LoweredBody): void {
    for (const statement of list) {
      for (const buffer of usedBy(statement, fn)) {
        if (buffer.role === "scratch" || buffer.role === "result") used.add(buffer);
        if (!visible.has(buffer)) ahead.add(buffer);
      }
      for (const buffer of madeBy(statement)) {
        (made.has(buffer) ? ahead : made).add(buffer);
        visible.add(buffer);
      }
      listsOf(statement).forEach(visit);
    }
    for (const buffer of list.flatMap(madeBy)) visible.delete(buffer);
  }
  visit(statements);
  return { used, ahead: [...ahead].filter((buffer) => used.has(buffer)) };
}

function madeBy(statement: Lowered): readonly IrBuffer[] {
  return statement.kind === "allocate" || statement.kind === "call" ? buffersBegunBy(statement) : [];
}

function usedBy(statement: Lowered, fn: IrFunction): readonly IrBuffer[] {
  if (statement.kind === "return") return fn.bufferResults;
  if (statement.kind === "allocate" && statement.keeps) return [statement.buffer];
  return statement.kind === "call"
    ? statement.bufferParameters
    : "access" in statement
      ? [statement.access.buffer]
      : [];
}
