/** Runs a list of passes over every function of a program, and shows the result of each to whoever observes. */
import type { IrFunction, IrProgram } from "../ir/ir.ts";
import { reporter, type StageContext } from "../stage.ts";
import { tidy } from "./cleanup/tidy.ts";
import { createBudget, type Pass, type PassContext, type Pipeline, type Step } from "./pass.ts";

/** Passes that feed each other settle in two or three rounds. This only guards against two that undo each other. */
const MOST_ROUNDS = 4;

/** `growthOf` gives the budget that the passes share for one function. */
export function runPipeline(
  pipeline: Pipeline,
  program: IrProgram,
  stage: StageContext,
  growthOf: (fn: IrFunction) => number,
): IrProgram {
  const functions = new Map(program.functions);
  const runners = new Map<string, Runner>();
  const names = new Set(functions.keys());
  const show = ({ name }: Step): void => stage.observe?.(name, { ...program, functions: new Map(functions) });

  function contextFor(fn: IrFunction): PassContext {
    return {
      targets: stage.targets,
      problems: stage.problems,
      report: reporter(stage, fn.name),
      budget: createBudget(growthOf(fn)),
      freshName: (stem) => numbered(stem, names),
      addFunction: (added) => void functions.set(added.name, added),
    };
  }

  /** Whether the pass changed any function. */
  function run(step: Step): boolean {
    let changed = false;
    for (const fn of [...functions.values()]) {
      if (!runners.has(fn.name)) runners.set(fn.name, createRunner(contextFor(fn)));
      const next = runners.get(fn.name)!(step, fn);
      functions.set(fn.name, next);
      changed ||= next !== fn;
    }
    return changed;
  }

  function repeat(steps: readonly Step[]): void {
    for (let round = 0, settled = false; !settled && round < MOST_ROUNDS; round++) {
      settled = true;
      for (const step of steps) {
        const changed = run(step);
        if (changed || round === 0) show(step);
        if (changed) settled = false;
      }
    }
  }

  for (const entry of pipeline) {
    if ("repeat" in entry) {
      repeat(entry.repeat);
    } else {
      run(entry);
      show(entry);
    }
  }
  return { ...program, functions };
}

/** Runs passes on the successive forms of one function. */
type Runner = (step: Step, fn: IrFunction) => IrFunction;

/** A pass is not run again on a function that no other pass has changed since. */
function createRunner(context: PassContext): Runner {
  const lastOutputs = new Map<Pass, IrFunction>();
  return ({ pass, isTidy }, fn) => {
    if (lastOutputs.get(pass) === fn) return fn;
    const changed = pass(fn, context);
    const output = changed === fn || isTidy ? changed : tidy(changed);
    lastOutputs.set(pass, output);
    return output;
  };
}

/** `stem` with the first number that makes it a new name. */
function numbered(stem: string, taken: Set<string>): string {
  let number = 1;
  while (taken.has(`${stem}${number}`)) number++;
  taken.add(`${stem}${number}`);
  return `${stem}${number}`;
}
