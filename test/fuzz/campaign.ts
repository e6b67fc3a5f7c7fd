/** Generates programs batch by batch, and shrinks those that fail. */
import fc from "fast-check";
import { compareStyles, stageAtFault, type Failure, type Tally } from "./compare.ts";
import { moduleOf, programs, type Program } from "./generate/program.ts";
import { inputsFor } from "./inputs.ts";
import { inspect } from "node:util";

/** Programs share a module, since much of the cost of compiling is for each module. */
export const BATCH_SIZE = 100;

const SHRINKING_MS = 20_000;

export function batchOf(seed: number, position: number): Program[] {
  return fc.sample(programs, { seed: Math.imul(seed, 1_000_003) + position, numRuns: BATCH_SIZE });
}

export function shrunk(failure: Failure): Failure {
  let smallest = failure;
  const passes = (program: Program): boolean => {
    const found = compareStyles([program]).find(({ kind }) => kind === failure.kind);
    smallest = found ?? smallest;
    return !found;
  };
  fc.check(fc.property(programs, passes), {
    examples: [[failure.program]],
    numRuns: 1,
    interruptAfterTimeLimit: SHRINKING_MS,
  });
  return smallest;
}

/** A whole `.nk` file, with what went wrong in its opening comment. */
export function reportOf(failure: Failure): string {
  const { program, kind, detail, round } = failure;
  const lines = [`${kind}: ${detail}`];
  if (round !== undefined) {
    const inputs = inputsFor(program, round);
    const views = inputs.over(inputs.bytes).map((operand) => (operand as { data?: unknown } | null)?.data ?? operand);
    lines.push(
      `first wrong after: ${stageAtFault(failure)}`,
      `arguments: ${inspect(inputs.over(inputs.bytes), { depth: 4, breakLength: Infinity, compact: true, maxArrayLength: 40 })}`,
      `byte offsets: ${views.map((view) => (ArrayBuffer.isView(view) ? view.byteOffset : "-")).join(" ")}`,
    );
  }
  return `${lines.join("\n").replace(/^/gm, "// ")}\n${moduleOf([program]).source}`;
}

export function tallyText(tally: Tally): string {
  return Array.from(tally, ([name, amount]) => `${String(amount).padStart(8)}  ${name}`).join("\n");
}
