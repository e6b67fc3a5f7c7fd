/** Decides whether a function may be given the very same array as an input and as an output. */
import { isLoop, type Access, type Body, type IrBuffer, type IrFunction, type Loop, type Statement } from "../ir/ir.ts";
import { bodiesOf, buffersOf, someStatement, walk } from "../ir/walk.ts";
import { allGoBy, differByOffset, mayOverlap, type Differ } from "./aliasing.ts";
import { definitionsIn } from "../ir/definitions.ts";
import { effectsOf } from "./effects.ts";

/** Past this many stores ahead of a load, the answer is no. */
const TRACKED_STORES = 256;

interface Question {
  readonly input: IrBuffer;
  readonly output: IrBuffer;
  readonly differ: Differ;
}

/**
 * True if no store to `output` can reach a later load from `input`. That stays so in a back end which moves loads
 * only earlier, and stores only later.
 */
export function safeInPlace(fn: IrFunction, input: IrBuffer, output: IrBuffer): boolean {
  const isPassedOn = (statement: Statement): boolean =>
    statement.kind === "call" && buffersOf(statement).some((buffer) => buffer === input || buffer === output);
  if (input.scalar !== output.scalar || someStatement(fn.body, isPassedOn)) return false;
  return storesAfter(fn.body, [], { input, output, differ: differByOffset(definitionsIn(fn.body)) }) !== undefined;
}

/** The stores that may have run by the end of `body`, or undefined if one of them can reach a load. */
function storesAfter(body: Body, before: readonly Access[], question: Question): readonly Access[] | undefined {
  const { input, output, differ } = question;
  let stores = before;
  for (const statement of body) {
    if (statement.kind === "store" && statement.access.buffer === output) {
      if (stores.length <= TRACKED_STORES) stores = [...stores, { ...statement.access, buffer: input }];
    } else if (statement.kind === "load" && statement.access.buffer === input) {
      if (stores.length > TRACKED_STORES) return undefined;
      if (stores.some((store) => mayOverlap(store, statement.access, differ))) return undefined;
    } else if (bodiesOf(statement).length > 0) {
      if (isLoop(statement) && !keepsIterationsApart(statement, question)) return undefined;
      const all = new Set(stores);
      for (const inner of bodiesOf(statement)) {
        const after = storesAfter(inner, stores, question);
        if (!after) return undefined;
        for (const store of after) all.add(store);
      }
      stores = [...all];
    }
  }
  return stores;
}

/** Whether no iteration loads what another stores: all go by the loop's own index, along one axis. */
function keepsIterationsApart(loop: Loop, { input, output }: Question): boolean {
  const { loads, stores } = effectsOf(loop);
  if (!loads.has(input) || !stores.has(output)) return true;
  if (loop.kind === "loop") return false;
  const accesses: Access[] = [];
  walk(loop.body, (statement) => {
    if ("access" in statement && statement.access.buffer === (statement.kind === "load" ? input : output)) {
      accesses.push(statement.access);
    }
  });
  return allGoBy(loop.index, accesses);
}
