/**
 * Makes room on entry for each buffer whose size follows from the arguments. If there is too little, the call can then
 * start again elsewhere, since it has written nothing yet.
 *
 *     for (…) { allocate row[n + 1]; … }   →   allocate room[n + 1]; for (…) { allocate row[n + 1] in room; … }
 */
import { Builder } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import type { IrBuffer, IrFunction, Statement } from "../../ir/ir.ts";
import { recomputer } from "../../ir/recompute.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { walk } from "../../ir/walk.ts";
import type { EntryPlan } from "../vectorize/program-plan.ts";

export function reserveScratch(fn: IrFunction, plan: EntryPlan | undefined): IrFunction {
  if (!plan || plan.reserved.size === 0) return fn;
  const opening = new Builder({ span: fn.span });
  const computeOnEntry = recomputer(opening, definitionsIn(fn.body));

  const inSharedLoops = new Set<Statement>();
  walk(fn.body, (loop) => {
    if (loop.kind === "for" && plan.shared.has(loop.label)) walk(loop.body, (inner) => inSharedLoops.add(inner));
  });
  const body = rewriteStatements(fn.body, (statement) => {
    if (statement.kind !== "allocate" || !plan.reserved.has(statement)) return undefined;
    const room: IrBuffer = { name: `${statement.buffer.name}.room`, scalar: statement.buffer.scalar, role: "scratch" };
    const extents = statement.extents.map(computeOnEntry);
    opening.append({ ...statement, buffer: room, extents, ...(inSharedLoops.has(statement) && { perThread: true }) });
    return [{ ...statement, room }];
  });
  return { ...fn, body: [...opening.statements, ...body] };
}
