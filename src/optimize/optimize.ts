/** The optimizer's stages: the passes that every output gets, and those for TypeScript output alone. */
import { bytecodeOf, weightOf } from "../analysis/effects.ts";
import type { IrFunction, IrProgram } from "../ir/ir.ts";
import { reachable } from "../ir/walk.ts";
import { reporter, type StageContext } from "../stage.ts";
import { account } from "./checks/account.ts";
import { tidy } from "./cleanup/tidy.ts";
import { javascriptPipeline, sharedPipeline } from "./pipelines.ts";
import { runPipeline } from "./run-pipeline.ts";

export function optimize(program: IrProgram, stage: StageContext): IrProgram {
  const { functionWeight, leastGrowth } = stage.targets.shared;
  const growthOf = (fn: IrFunction): number => Math.max(leastGrowth, functionWeight - weightOf(fn.body));

  const simplified = { ...program, functions: new Map([...program.functions].map(([name, fn]) => [name, tidy(fn)])) };
  stage.observe?.("simplify", simplified);
  const optimized = runPipeline(sharedPipeline, simplified, stage, growthOf);

  const roots = program.exports.map(({ source }) => source.name);
  const functions = reachable(optimized.functions, roots);
  for (const [name, fn] of functions) account(program.functions.get(name) ?? fn, fn, reporter(stage, name));
  return { ...program, functions };
}

/** Here a function's budget is in bytes of bytecode: what it can gain and still be optimized by the engine. */
export function tuneForJavaScript(program: IrProgram, stage: StageContext): IrProgram {
  const { functionBytes, growthBytes } = stage.targets.javascript;
  const growthOf = (fn: IrFunction): number => Math.min(growthBytes, functionBytes - bytecodeOf(fn.body));
  return runPipeline(javascriptPipeline, program, stage, growthOf);
}
