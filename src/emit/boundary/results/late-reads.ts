/**
 * Reads the numbers of flat arguments between the writes of a flat output, each as late as it may be. That keeps fewer
 * of them waiting in registers, which makes a product of two `mat4` a quarter quicker.
 *
 *     b0…b15 = …;  out[0] = …;  …  out[15] = …   →   b0…b3 = …;  out[0] = …;  …  b4…b7 = …;  out[4] = …
 *
 * The output may be the input itself, so element k is read before element k is written. A typed array could overlap an
 * input in any way, so it gets a branch that reads everything first. V8 then also tunes each branch to its own arrays.
 */
import * as js from "../../tree/js.ts";
import { countUses, replaceStatements } from "../../tree/walk.ts";

/** A number that an export reads from an argument which is one flat array. */
export interface FlatRead extends js.Binding {
  readonly index: number;
}

/** The statements that write one flat output, one for each element in order. */
export interface FlatWrites {
  readonly output: js.Expression;
  readonly writes: readonly js.Statement[];
}

export interface LateReads {
  readonly body: js.Code;
  /** The names that the body declares for itself. */
  readonly names: ReadonlySet<js.Identifier>;
}

/** About as many as there are registers. Postponing fewer reads is not worth a second branch. */
const FEWEST_READS = 16;

/** `body` holds the writes, and writes nothing else. */
export function readLate(
  reads: readonly FlatRead[],
  { output, writes }: FlatWrites,
  body: js.Code,
): LateReads | undefined {
  if (reads.length <= FEWEST_READS) return undefined;
  const [usesInBody, usesInWrites] = [countUses(body), countUses(writes)];
  const usesInEach = writes.map(countUses);
  const movable = reads.filter(({ name }) => usesInWrites(name) > 0 && usesInWrites(name) === usesInBody(name));
  const firstUses = movable.map(({ name }) => usesInEach.findIndex((uses) => uses(name) > 0));
  const deadlines = movable.map(({ index }, k) => Math.min(index, firstUses[k]));
  if (deadlines.filter((deadline) => deadline > 0).length < FEWEST_READS) return undefined;

  const interleaved = writes.map((write, i) => [declare(movable.filter((_, k) => deadlines[k] === i)), write]);
  const isTyped = js.callMethod(js.global("ArrayBuffer"), "isView", [output]);
  const branches = js.ifElse(isTyped, [declare(movable), writes], interleaved, writes[0].span);
  return {
    body: replaceStatements(body, (statement) => {
      if (statement === writes[0]) return branches;
      return writes.includes(statement) ? [] : undefined;
    }),
    names: new Set(movable.map(({ name }) => name)),
  };
}

function declare(reads: readonly FlatRead[]): js.Code {
  return reads.length > 0 ? js.variables("const", reads) : [];
}
