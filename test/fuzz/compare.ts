/** Runs a batch of programs in every style, and finds those on which the styles disagree. */
import vm from "node:vm";
import type { IrProgram } from "../../src/ir/ir.ts";
import type { Step } from "../../src/optimize/pass.ts";
import { javascriptPipeline, loweringPipeline } from "../../src/optimize/pipelines.ts";
import type { SimdHeap } from "../../templates/runtime/heap.ts";
import { declaredParameters, type Form } from "./declared.ts";
import { LIBRARY, moduleOf } from "./generate/module.ts";
import type { Program } from "./generate/program.ts";
import { inputsFor, ROUNDS, type Inputs } from "./inputs.ts";
import { differenceOf, failedInElement, outcomeOf, summaryOf, type Export, type Outcome } from "./outcome.ts";
import { analyzeVerified, emitted, loadCode, type Analyzed } from "./styles.ts";
import { loadWatched } from "./watched.ts";

export interface Failure {
  readonly program: Program;
  /** Stays the same while the program shrinks. */
  readonly kind: string;
  readonly detail: string;
  /** Absent if it failed before it was run. */
  readonly inputs?: Inputs;
}

/** Counts of programs and of runs, by what happened to them. */
export type Tally = Map<string, number>;

const PATIENCE_MS = 60_000;

export function compareStyles(programs: readonly Program[], tally: Tally = new Map()): Failure[] {
  if (programs.length === 0) return [];
  const sources = moduleOf(programs);
  const own: Tally = new Map();
  try {
    const analyzed = analyzeVerified(sources);
    if (analyzed.errors.length > 0) return withoutRefused(programs, analyzed, sources.firstLines, tally);
    // Only a script run by `vm` can be stopped if a fault has made it endless.
    const failures = vm.runInNewContext(
      "run()",
      { run: () => runAll(programs, analyzed, own) },
      { timeout: PATIENCE_MS },
    );
    countChanges(programs, analyzed, own);
    for (const [name, amount] of own) count(tally, name, amount);
    return failures;
  } catch (error) {
    if (programs.length > 1) return inHalves(programs, tally);
    const { message, stack } = error as Error;
    return [{ program: programs[0], kind: `crash: ${gistOf(message)}`, detail: stack ?? message }];
  }
}

/** The first stage whose IR, printed as it stands, disagrees with the naive output. */
export function stageAtFault(program: Program, inputs: Inputs): string {
  const { analysis, stages } = analyzeVerified(moduleOf([program]));
  const expected = outcomeOf(loadCode(emitted(analysis, { style: "naive" }).code).run0, inputs);
  for (const [stage, javascript] of typeScriptStages(stages)) {
    const { run0 } = loadCode(emitted(analysis, { simd: "off" }, { javascript }).code);
    if (differenceOf(expected, outcomeOf(run0, inputs))) return stage;
  }
  return "vectorize";
}

/** The stages for WebAssembly have no TypeScript form. They come between the shared ones and those for JavaScript. */
function typeScriptStages(stages: Analyzed["stages"]): [string, IrProgram][] {
  const all = [...stages];
  const first = all.findIndex(([stage]) => stage === (loweringPipeline[0] as Step).name);
  const after = all.findIndex(([stage]) => stage === "fallback" || stage === (javascriptPipeline[0] as Step).name);
  return first < 0 ? all : all.toSpliced(first, after - first);
}

export function count(tally: Tally, name: string, amount = 1): void {
  tally.set(name, (tally.get(name) ?? 0) + amount);
}

function runAll(programs: readonly Program[], { analysis }: Analyzed, tally: Tally): Failure[] {
  const naive = loadCode(emitted(analysis, { style: "naive" }).code);
  const { code, declarations } = emitted(analysis, {});
  const declared = declaredParameters(declarations);
  const withoutWebAssembly = loadCode(code);
  const { module, heap, used } = loadWatched(code);
  return programs.flatMap((program, k) => {
    const name = `run${k}`;
    const contenders: Contender[] = [["optimized", withoutWebAssembly[name], undefined]];
    if (analysis.simd?.has(name))
      contenders.push(["simd on a heap", module[name], heap], ["simd", module[name], undefined]);
    used.clear();
    const failure = runOne(program, declared.get(name)!, naive[name], contenders, tally);
    count(tally, "programs");
    if (program.lowered) count(tally, "programs with lowered limits");
    if (program.imports) count(tally, "programs with imports");
    for (const means of used) count(tally, `programs that ran ${means}`);
    return failure ?? [];
  });
}

type Contender = readonly [style: string, run: Export, heap: SimdHeap | undefined];

function runOne(
  program: Program,
  forms: readonly Form[],
  naive: Export,
  contenders: readonly Contender[],
  tally: Tally,
): Failure | undefined {
  let unoptimized: Export | undefined;
  for (let round = 0; round < ROUNDS.length; round++) {
    const inputs = inputsFor(program, forms, round);
    let expected = outcomeOf(naive, inputs);
    count(tally, "runs");
    if (inputs.hasOut) count(tally, "runs with out");
    if (expected.kind === "threw") count(tally, "runs that threw");
    if (expected.kind === "strayed" || (expected.kind === "threw" && expected.error.name !== "RangeError")) {
      return { program, inputs, kind: "naive", detail: summaryOf(expected) };
    }
    for (const [style, run, heap] of contenders) {
      const actual = runOn(heap, run, inputs);
      if (actual.kind === "returned" && failedInElement(expected)) {
        // Only the specializer may leave an element unread. Everything after it must do as it does.
        expected = outcomeOf((unoptimized ??= loadUnoptimized(program)), inputs);
        count(tally, "runs that left a failing element unread");
      }
      const detail = differenceOf(expected, actual);
      if (detail) return { program, inputs, kind: `${style} ${actual.kind}, naive ${expected.kind}`, detail };
    }
  }
  return undefined;
}

function runOn(heap: SimdHeap | undefined, run: Export, inputs: Inputs): Outcome {
  heap?.reset();
  return outcomeOf(run, inputs, heap?.alloc(Uint8Array, inputs.bytes.length));
}

function loadUnoptimized(program: Program): Export {
  const { analysis } = analyzeVerified(moduleOf([program]));
  return loadCode(emitted(analysis, { simd: "off" }, { javascript: analysis.specialized }).code).run0;
}

/** The generator means every program to compile, so one that is refused is a failure too. */
function withoutRefused(
  programs: readonly Program[],
  { errors }: Analyzed,
  firstLines: readonly number[],
  tally: Tally,
): Failure[] {
  const refused = new Map<Program, Failure>();
  for (const { code, message, file, line, hint } of errors) {
    const program = programs.length === 1 ? programs[0] : programs[firstLines.findLastIndex((first) => first <= line)];
    if (programs.length > 1 && (!program || file.endsWith(LIBRARY) || code.startsWith("NK00")))
      return inHalves(programs, tally);
    if (!refused.has(program))
      refused.set(program, {
        program,
        kind: `refused ${code}: ${gistOf(message)}`,
        detail: `${message} ${hint ?? ""}`,
      });
  }
  return [
    ...refused.values(),
    ...compareStyles(
      programs.filter((program) => !refused.has(program)),
      tally,
    ),
  ];
}

function inHalves(programs: readonly Program[], tally: Tally): Failure[] {
  const middle = programs.length >> 1;
  return [...compareStyles(programs.slice(0, middle), tally), ...compareStyles(programs.slice(middle), tally)];
}

function countChanges(programs: readonly Program[], { stages }: Analyzed, tally: Tally): void {
  const list = [...stages];
  list.slice(1).forEach(([stage, after], position) => {
    const before = list[position][1];
    const changed = programs.filter((_, k) => after.functions.get(`run${k}`) !== before.functions.get(`run${k}`));
    count(tally, `changed by ${stage}`, changed.length);
  });
}

/** Leaves out what shrinking would change. */
function gistOf(message: string): string {
  return message.replace(/\d+|`.*`/g, "").slice(0, 50);
}
