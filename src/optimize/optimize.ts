/** Runs the passes, in order, over every function. */
import type { IrFunction, IrProgram } from "../ir/ir.ts";
import { reachable } from "../ir/walk.ts";
import type { Report } from "../report.ts";
import type { StageContext } from "../stage.ts";
import { account } from "./checks/account.ts";
import { weightOf } from "../analysis/effects.ts";
import { chainExtremes } from "./branches/chain-extremes.ts";
import { countLoops } from "./loops/count-loops.ts";
import { deriveCounters } from "./loops/derive-counters.ts";
import { dissolveArrays } from "./cleanup/dissolve-arrays.ts";
import { hoistInvariants } from "./loops/hoist.ts";
import { joinReductions } from "./loops/join-reductions.ts";
import { markFits } from "./checks/mark-fits.ts";
import { moveChecks } from "./checks/move-checks.ts";
import { outline } from "./javascript/outline.ts";
import { createBudget, type Pass } from "./pass.ts";
import { promoteScalars } from "./loops/promote-scalars.ts";
import { proveRanges } from "./checks/prove.ts";
import { removeExits } from "./branches/remove-exits.ts";
import { selectBranches } from "./branches/select-branches.ts";
import { shareReciprocals } from "./cleanup/share-reciprocals.ts";
import { sinkArithmetic } from "./cleanup/sink.ts";
import { splitBorders } from "./checks/split-borders.ts";
import { threadTests } from "./branches/thread-tests.ts";
import { applyAndTidy, tidy } from "./cleanup/tidy.ts";
import { unrollLoops } from "./loops/unroll.ts";
import { unswitchLoops } from "./loops/unswitch.ts";
import { versionLoops } from "./checks/version-loops.ts";
import { wrapOnce } from "./checks/wrap-once.ts";

/** A function that a pass has changed is tidied, so that each pass starts from simplified code. */
const passes: readonly (readonly [name: string, pass: Pass])[] = [
  // Bring branches and loops into their plainest form.
  ["remove-exits", removeExits],
  ["thread-tests", threadTests],
  ["select-branches", selectBranches],
  ["share-reciprocals", shareReciprocals],
  ["chain-extremes", chainExtremes],
  ["hoist", hoistInvariants],
  ["count-loops", countLoops],
  ["derive-counters", deriveCounters],
  // Clear the loops of checks and borders while windows are still rolled up.
  ["prove", proveRanges],
  ["move-checks", moveChecks],
  ["hoist-2", hoistInvariants],
  ["split-borders", splitBorders],
  ["unswitch", unswitchLoops],
  ["unroll", unrollLoops],
  ["dissolve-arrays", dissolveArrays],
  // Take what those have laid open.
  ["remove-exits-2", removeExits],
  ["thread-tests-2", threadTests],
  ["select-branches-2", selectBranches],
  ["prove-2", proveRanges],
  ["hoist-3", hoistInvariants],
  ["unswitch-2", unswitchLoops],
  ["move-checks-2", moveChecks],
  ["version-loops", versionLoops],
  ["promote-scalars", promoteScalars],
  ["hoist-4", hoistInvariants],
  ["prove-3", proveRanges],
  ["wrap-once", wrapOnce],
  ["join-reductions", joinReductions],
  ["sink", sinkArithmetic],
];

/** A function may grow to this weight, which V8 still optimizes; and even a large one by the least budget. */
const FUNCTION_WEIGHT = 2200;
const LEAST_BUDGET = 400;

export function optimize(program: IrProgram, stage: StageContext): IrProgram {
  const reportFor =
    (name: string): Report =>
    (kind, span, message) => {
      // The naive style runs the passes only for their errors.
      if (stage.settings.style === "optimized") stage.notes.push({ function: name, kind, span, message });
    };
  const show = (name: string, functions: readonly IrFunction[]): IrProgram => {
    const current = { ...program, functions: byName(functions) };
    stage.observe?.(name, current);
    return current;
  };

  let functions = [...program.functions.values()].map(tidy);
  show("simplify", functions);
  const runners = functions.map((fn) => createRunner(fn, reportFor(fn.name), stage));
  for (const [name, pass] of passes) {
    functions = functions.map((fn, position) => runners[position](pass, fn));
    show(name, functions);
  }

  const names = new Set(program.functions.keys());
  const roots = program.exports.map(({ source }) => source.name);
  const called = reachable(byName(functions), roots);
  functions = functions
    .filter((fn) => called.has(fn.name))
    .flatMap((fn) => {
      const parts = outline(fn, () => numbered(`${fn.name}Part`, names), reportFor(fn.name));
      account(program.functions.get(fn.name) ?? fn, parts, reportFor(fn.name));
      return parts;
    });
  show("outline", functions);
  return show("mark-fits", functions.map(markFits));
}

/** Runs passes on the successive forms of one function, under one budget. */
function createRunner(
  first: IrFunction,
  report: Report,
  { problems }: StageContext,
): (pass: Pass, fn: IrFunction) => IrFunction {
  const budget = createBudget(Math.max(LEAST_BUDGET, FUNCTION_WEIGHT - weightOf(first.body)));
  const lastInputs = new Map<Pass, IrFunction>();
  return (pass, fn) => {
    if (lastInputs.get(pass) === fn) return fn;
    lastInputs.set(pass, fn);
    return applyAndTidy(fn, () => pass(fn, { report, problems, budget }));
  };
}

function byName(functions: readonly IrFunction[]): Map<string, IrFunction> {
  return new Map(functions.map((fn) => [fn.name, fn]));
}

/** `stem` with the first number that makes it a new name. */
function numbered(stem: string, taken: Set<string>): string {
  let number = 1;
  while (taken.has(`${stem}${number}`)) number++;
  taken.add(`${stem}${number}`);
  return `${stem}${number}`;
}
