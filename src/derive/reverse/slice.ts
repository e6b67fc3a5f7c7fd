/** Cuts code down to what later code needs, by going backwards through it. */
import { isCompound } from "../../analysis/effects.ts";
import { isLoop, type Body, type IrBuffer, type Label, type Operand } from "../../ir/ir.ts";
import type { Statement, Variable } from "../../ir/ir.ts";
import { changeBodies } from "../../ir/rewrite.ts";
import { bodiesOf, buffersOf, operandsOf, resultsOf } from "../../ir/walk.ts";
import { usesTape } from "./tape.ts";

/** What later code uses. It only grows, as earlier code is found to be needed. */
export type Live = Set<Operand | Variable | IrBuffer | Label>;

/** The buffers that a statement writes, of those whose contents are to be made again. */
type Writes = (statement: Statement) => readonly IrBuffer[];

/** Drops the arithmetic and the reads whose results are not used. `used` hears of each operand of what is left. */
export function withoutUnusedValues(body: Body, live: Live, used: (operand: Operand) => void = () => {}): Body {
  const kept: Statement[] = [];
  for (const old of body.toReversed()) {
    if ("result" in old && !live.has(old.result) && !usesTape(old)) continue;
    const statement = changeBodies(old, (inner) => withoutUnusedValues(inner, live, used));
    operandsOf(statement).forEach(used);
    markUses(statement, live);
    kept.push(statement);
  }
  return kept.reverse();
}

/**
 * What must be run again, of code that has run before, to make all that is `live` and to fill the tape. Its checks
 * have passed and its loops have ended, so those are not needed for their own sake.
 */
export function sliceFor(body: Body, live: Live, writes: Writes): Body {
  const kept: Statement[] = [];
  for (const old of body.toReversed()) {
    if (!isCompound(old) && !isNeeded(old, live, writes)) continue;
    const statement = isCompound(old) ? sliceCompound(old, live, writes) : old;
    if (!statement) continue;
    markUses(statement, live);
    kept.push(statement);
  }
  return kept.reverse();
}

function sliceCompound(compound: Statement, live: Live, writes: Writes): Statement | undefined {
  for (;;) {
    const before = live.size;
    const sliced = changeBodies(compound, (inner) => sliceFor(inner, live, writes));
    if (bodiesOf(sliced).every((inner) => inner.length === 0)) return undefined;
    if (!isLoop(compound)) return sliced;
    // An iteration needs of the one before it what it needs of the code before the loop.
    if (live.add(compound.label).size === before) return sliced;
  }
}

function isNeeded(statement: Statement, live: Live, writes: Writes): boolean {
  if (usesTape(statement) || resultsOf(statement).some((result) => live.has(result))) return true;
  if ("result" in statement) return false;
  if ("variable" in statement) return live.has(statement.variable);
  if (statement.kind === "exit") return live.has(statement.label);
  return writes(statement).some((buffer) => live.has(buffer));
}

function markUses(statement: Statement, live: Live): void {
  for (const operand of operandsOf(statement)) if (operand.kind === "value") live.add(operand);
  for (const buffer of buffersOf(statement)) live.add(buffer);
  if (statement.kind === "get") live.add(statement.variable);
}
