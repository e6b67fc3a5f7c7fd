/** The optimizer's stages: the passes that every output gets, and those for TypeScript output alone. */
import { sizeOf } from "../analysis/cost.ts";
import type { IrFunction, IrProgram } from "../ir/ir.ts";
import { reachable } from "../ir/walk.ts";
import { reporter, type StageContext } from "../stage.ts";
import { account } from "./checks/account.ts";
import { tidy } from "./cleanup/tidy.ts";
import { javascriptPipeline, sharedPipeline } from "./pipelines.ts";
import { runPipeline } from "./run-pipeline.ts";

export function optimize(program: IrProgram, stage: StageContext): IrProgram {
  const { functionSize, leastGrowth } = stage.targets.shared;
  const growthOf = (fn: IrFunction): number => Math.max(leastGrowth, functionSize - sizeOf(fn.body));

  const simplified = { ...program, functions: new Map([...program.functions].map(([name, fn]) => [name, tidy(fn)])) };
  stage.observe?.("simplify", simplified);
  const optimized = runPipeline(sharedPipeline, simplified, stage, growthOf);

  const roots = program.exports.map(({ source }) => source.name);
  const functions = reachable(optimized.functions, roots);
  for (const [name, fn] of functions) {
    const notes = stage.notes.filter((note) => note.function === name);
    account(program.functions.get(name) ?? fn, fn, notes, reporter(stage, name));
  }
  return { ...program, functions };
}

/** Here a function's budget is what it can gain and still be optimized by the engine. `fallbacks` have none. */
export function tuneForJavaScript(program: IrProgram, fallbacks: ReadonlySet<string>, stage: StageContext): IrProgram {
  const { sizes, functionSize, growth } = stage.targets.javascript;
  const growthOf = (fn: IrFunction): number =>
    fallbacks.has(fn.name) ? 0 : Math.min(growth, functionSize - sizeOf(fn.body, sizes));
  return runPipeline(javascriptPipeline, program, stage, growthOf);
}
