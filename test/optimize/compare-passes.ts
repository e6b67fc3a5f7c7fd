/** Runs a `loopProgram` as each pass leaves it, and finds the first pass that changed what it does. */
import { analyze } from "../../src/analyze.ts";
import { verifyProgram } from "../../src/ir/verify.ts";
import { argumentsFor } from "./loop-programs.ts";
import { Failed, strictRun, TooLong } from "./strict-run.ts";

/** `fault` describes a disagreement; `changedBy` names the passes that did anything. */
export function comparePasses(source, random, calls) {
  const stages = [];
  const { problems, optimized } = analyze(source, { simd: "off" }, (name, program) => stages.push([name, program]));
  if (!optimized)
    return { fault: problems.map((problem) => problem.entry.message + JSON.stringify(problem.details)).join() };
  const runOf = (position) => stages[position][1].functions.get("run");
  const changed = stages.filter((_, position) => position > 0 && runOf(position) !== runOf(position - 1));

  for (const [name, program] of changed) {
    const fault = outcomeOf(() => verifyProgram(program));
    if (fault) return { fault: `after ${name}: ${fault}` };
  }
  for (let call = 0; call < calls; call++) {
    const [numbers, arrays] = argumentsFor(runOf(0), optimized.exports[0].parameters, random);
    const run = ([, { functions }], steps) =>
      outcomeOf(() => {
        const copies = structuredClone(arrays);
        const results = strictRun(functions.get("run"), functions, numbers, copies, { steps });
        return [results, ...copies].map((list) => list.map((x) => (Object.is(x, -0) ? "-0" : x))).join(" | ");
      });
    const expected = run(stages[0], 5000);
    const differs = (stage) => run(stage, 50_000) !== expected;
    if (expected === "too long" || ![["shared", optimized], stages.at(-1)].some(differs)) continue;
    const stage = changed.find(differs);
    return { fault: `after ${stage[0]}, for ${numbers}:\n${run(stage, 50_000)}\nin place of\n${expected}` };
  }
  return { changedBy: changed.map(([name]) => name) };
}

function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Failed) return "throws";
    return error instanceof TooLong ? "too long" : error.message;
  }
}
