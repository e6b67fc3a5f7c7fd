/** Generates programs batch by batch, and shrinks those that fail. */
import fc from "fast-check";
import { compareStyles, stageAtFault, type Failure, type Tally } from "./compare.ts";
import { LIBRARY, moduleOf } from "./generate/module.ts";
import { programs, type Program } from "./generate/program.ts";
import { inspect } from "node:util";

/** Programs share a module, since much of the cost of compiling is for each module. */
export const BATCH_SIZE = 100;

const SHRINKING_MS = 10_000;

/** Every third batch is compiled with lowered size limits. */
export function batchOf(seed: number, position: number): Program[] {
  const batch = fc.sample(programs, { seed: Math.imul(seed, 1_000_003) + position, numRuns: BATCH_SIZE });
  return batch.map((program) => ({ ...program, lowered: position % 3 === 1 }));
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
  const { program, kind, detail, inputs } = failure;
  const lines = [`${kind}: ${detail}`];
  if (program.lowered) lines.push("only with the limits of test/fuzz/limits.ts");
  if (inputs) {
    const views = inputs.over(inputs.bytes).map((operand) => (operand as { data?: unknown } | null)?.data ?? operand);
    lines.push(
      `first wrong after: ${stageAtFault(program, inputs)}`,
      `arguments: ${inspect(inputs.over(inputs.bytes), { depth: 4, breakLength: Infinity, compact: true, maxArrayLength: 40 })}`,
      `byte offsets: ${views.map((view) => (ArrayBuffer.isView(view) ? view.byteOffset : "-")).join(" ")}`,
    );
  }
  const { source, library } = moduleOf([program]);
  return `${lines.join("\n").replace(/^/gm, "// ")}\n${source}${library && `\n// ${LIBRARY}\n${library}`}`;
}

export function tallyText(tally: Tally): string {
  return Array.from(tally, ([name, amount]) => `${String(amount).padStart(8)}  ${name}`).join("\n");
}
