/** Analyzes a module of generated programs once, and loads it in each style. */
import { analyze, type Analysis } from "../../src/analyze.ts";
import { finish, type CompileResult } from "../../src/compile.ts";
import { optimizerProblems } from "../../src/diagnostics/catalogue/optimize.ts";
import { simdProblems } from "../../src/diagnostics/catalogue/simd.ts";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import type { IrProgram } from "../../src/ir/ir.ts";
import { verifyFunction } from "../../src/ir/verify.ts";
import { usesSimd, type BuildOptions } from "../../src/options.ts";
import type { SimdHeap } from "../../templates/runtime/heap.ts";
import type { Sources } from "./generate/module.ts";
import { LOWERED } from "./limits.ts";
import type { Export } from "./outcome.ts";

export interface Analyzed {
  readonly analysis: Analysis;
  /** The IR after each stage and pass, in order. */
  readonly stages: ReadonlyMap<string, IrProgram>;
  readonly errors: readonly Diagnostic[];
}

export type Module = Record<string, Export> & { createHeap?: (bytes: number) => SimdHeap };

/**
 * The generator cannot know whether iterations are independent, or how large unrolled loops will be. An export that is
 * refused threads or unrolling still runs.
 */
const UNFORESEEN = new Set<unknown>([simdProblems.dependentIterations, optimizerProblems.unrollTooLarge]);

/** Throws if any stage leaves IR that is not well formed. */
export function analyzeVerified({ source, library, lowered }: Sources): Analyzed {
  const stages = new Map<string, IrProgram>();
  const options = { filename: "fuzz.nk", exactF32: true, format: "js", readFile: () => library } as const;
  const analysis = analyze(
    source,
    options,
    (stage, program) => void stages.set(stage, program),
    lowered ? LOWERED : undefined,
  );
  const verified = new Set<unknown>();
  for (const [stage, program] of stages) {
    for (const fn of program.functions.values()) {
      try {
        if (!verified.has(fn)) verifyFunction(fn, program.functions);
      } catch (error) {
        throw new Error(`bad IR after ${stage}: ${(error as Error).message}`, { cause: error });
      }
      verified.add(fn);
    }
  }

  const problems = analysis.problems.filter(({ entry }) => !UNFORESEEN.has(entry));
  return { analysis, stages, errors: toDiagnostics(problems).filter(({ severity }) => severity === "error") };
}

/** `changes` may put other IR in the place of what is printed. */
export function emitted(analysis: Analysis, options: BuildOptions, changes: Partial<Analysis> = {}): CompileResult {
  const settings = { ...analysis.settings, ...options };
  // The inputs are too short for WebAssembly to pay, so the estimate of its gain is made to say that it always does.
  const eager = Array.from(
    analysis.simd ?? [],
    ([name, kernel]) => [name, { ...kernel, gain: 1e9, work: 1e9 }] as const,
  );
  const simd = usesSimd(settings) ? new Map(eager) : undefined;
  const result = finish({ ...analysis, settings, simd, problems: [], notes: [], ...changes });
  if (result.diagnostics.length > 0) throw new Error(`emitting failed: ${result.diagnostics[0].message}`);
  return result;
}

/** Unlike `import`, this lets the module be collected afterwards, and chooses the globals that it sees. */
export function loadCode(code: string, globals: object = {}): Module {
  const names: string[] = [];
  const script = code
    .replace(/^export \{(.*)\};$/m, (_, list: string) => (names.push(list), ""))
    .replace(/^export (function (\w+))/gm, (_, head: string, name: string) => (names.push(name), head));
  return new Function("globalThis", `"use strict";${script}\nreturn { ${names.join(", ")} };`)(
    Object.assign(globals, { console }),
  );
}
