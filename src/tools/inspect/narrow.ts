/** Cuts an analysis down to one export and what it calls. */
import type { Analysis } from "../../analyze.ts";
import type { IrProgram } from "../../ir/ir.ts";
import { reachable } from "../../ir/walk.ts";

export function narrowAnalysis(analysis: Analysis, name: string): Analysis {
  const { checked, simd } = analysis;
  const specialized = analysis.specialized && narrowProgram(analysis.specialized, name);
  const optimized = analysis.optimized && narrowProgram(analysis.optimized, name);
  const javascript = analysis.javascript && narrowProgram(analysis.javascript, name);
  const exports = checked?.program.exports.filter((exported) => exported.name === name) ?? [];
  return {
    ...analysis,
    checked: checked && { ...checked, program: { ...checked.program, exports } },
    specialized,
    optimized,
    javascript,
    simd: simd && new Map([...simd].filter(([key]) => key === name)),
    notes: analysis.notes.filter((note) => [specialized, javascript].some((ir) => ir?.functions.has(note.function))),
  };
}

export function narrowProgram(program: IrProgram, name: string): IrProgram {
  const reached = reachable(program.functions, [name]);
  return {
    functions: new Map([...program.functions].filter(([key]) => reached.has(key))),
    exports: program.exports.filter((exported) => exported.source.name === name),
  };
}
