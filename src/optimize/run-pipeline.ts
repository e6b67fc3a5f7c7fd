/** Runs a list of passes over every function of a program, and shows the result of each to whoever observes. */
import type { IrFunction, IrProgram } from "../ir/ir.ts";
import { reporter, type StageContext } from "../stage.ts";
import { tidy } from "./cleanup/tidy.ts";
import { createBudget, type Pass, type PassContext, type Pipeline, type Step } from "./pass.ts";

/** Passes that feed each other settle in two or three rounds. This only guards against two that undo each other. */
const MOST_ROUNDS = 4;

/** A function on its way through the passes. */
interface Subject {
  fn: IrFunction;
  readonly context: PassContext;
  /** The number of the last run of a pass that changed it. */
  changedAt: number;
}

/** `growthOf` gives the budget that the passes share for one function. */
export function runPipeline(
  pipeline: Pipeline,
  program: IrProgram,
  stage: StageContext,
  growthOf: (fn: IrFunction) => number,
): IrProgram {
  const { targets, problems } = stage;
  const subjects: Subject[] = [];
  const exported = new Set(program.exports.map(({ source }) => source.name));
  const names = new Set(program.functions.keys());
  const lastRuns = new Map<Pass, number>();
  let runs = 0;

  const current = (): IrProgram => ({ ...program, functions: new Map(subjects.map(({ fn }) => [fn.name, fn])) });
  const freshName = (stem: string): string => numbered(stem, names);

  function addFunction(fn: IrFunction): void {
    const report = reporter(stage, fn.name);
    const budget = createBudget(growthOf(fn));
    const context = { targets, isExport: exported.has(fn.name), problems, report, budget, freshName, addFunction };
    subjects.push({ fn, context, changedAt: runs });
  }

  /** Whether the pass changed any function. It skips those that no other pass has changed since it last saw them. */
  function run({ pass, isTidy }: Step): boolean {
    const lastRun = lastRuns.get(pass) ?? -1;
    lastRuns.set(pass, ++runs);
    for (const subject of subjects.filter(({ changedAt }) => changedAt > lastRun)) {
      const changed = pass(subject.fn, subject.context);
      if (changed === subject.fn) continue;
      subject.fn = isTidy ? changed : tidy(changed);
      subject.changedAt = runs;
    }
    return subjects.some(({ changedAt }) => changedAt === runs);
  }

  function repeat(steps: readonly Step[]): void {
    for (let round = 0, isSettled = false; !isSettled && round < MOST_ROUNDS; round++) {
      isSettled = true;
      for (const step of steps) {
        const hasChanged = run(step);
        if (hasChanged || round === 0) stage.observe?.(step.name, current());
        if (hasChanged) isSettled = false;
      }
    }
  }

  for (const fn of program.functions.values()) addFunction(fn);
  for (const entry of pipeline) {
    if ("repeat" in entry) {
      repeat(entry.repeat);
    } else {
      run(entry);
      stage.observe?.(entry.name, current());
    }
  }
  return current();
}

/** `stem` with the first number that makes it a new name. */
function numbered(stem: string, taken: Set<string>): string {
  let number = 1;
  while (taken.has(`${stem}${number}`)) number++;
  taken.add(`${stem}${number}`);
  return `${stem}${number}`;
}
