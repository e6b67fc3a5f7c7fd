/**
 * Which loops of a `@parallel` export are shared, or refused, must follow from how it was written. So this pins all
 * but those inside a loop that is shared with no run-time test, and records that such a loop is independent.
 */
import { FALSE, sameOperand, TRUE, type IrProgram, type Statement } from "../../ir/ir.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { reachable } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { factsOf } from "../vectorize/facts.ts";
import { shareLoops } from "../vectorize/parallel.ts";
import { scratchOf } from "../vectorize/scratch.ts";

export function pinSharedLoops(program: IrProgram, written: IrProgram, target: WebAssemblyTarget): IrProgram {
  const functions = new Map(program.functions);
  for (const { source } of program.exports.filter(({ source }) => source.parallel)) {
    const reached = [...reachable(program.functions, [source.name]).values()];
    const facts = factsOf(reached[0]);
    const { shared } = shareLoops(
      facts,
      written.functions.get(source.name)!,
      scratchOf(facts, reached),
      reached,
      target,
    );
    const pin = (statement: Statement): Statement => {
      const isShared = sameOperand(shared.get(statement)?.guard.condition ?? FALSE, TRUE);
      const pinned = isShared ? statement : changeBodies(statement, (body) => body.map(pin));
      if (pinned.kind !== "for") return pinned;
      return { ...pinned, hints: { ...pinned.hints, pinned: true, ...(isShared && { independent: true }) } };
    };
    functions.set(source.name, { ...facts.fn, body: facts.fn.body.map(pin) });
  }
  return { ...program, functions };
}
