/** The passes, in the order that they run: first those that every output gets, then one list for each target. */
import { removeExits } from "./branches/remove-exits.ts";
import { selectBranches, selectSums } from "./branches/select-branches.ts";
import { threadTests } from "./branches/thread-tests.ts";
import { markFits } from "./checks/mark-fits.ts";
import { moveChecks } from "./checks/move-checks.ts";
import { proveRanges } from "./checks/prove.ts";
import { splitBorders } from "./checks/split-borders.ts";
import { versionLoops } from "./checks/version-loops.ts";
import { versionWindows } from "./checks/version-windows.ts";
import { dissolveArrays } from "./cleanup/dissolve-arrays.ts";
import { sinkArithmetic } from "./cleanup/sink.ts";
import { carryNeighbours } from "./javascript/carry-neighbours.ts";
import { chooseFields } from "./javascript/choose-fields.ts";
import { clampStores } from "./javascript/finishing/clamp-stores.ts";
import { collapseGrids } from "./javascript/collapse-grids.ts";
import { formSwitches } from "./javascript/finishing/form-switches.ts";
import { holdConstants } from "./javascript/finishing/hold-constants.ts";
import { joinChecks } from "./javascript/join-checks.ts";
import { lookUpChoices } from "./javascript/look-up-choices.ts";
import { markBulkMoves } from "./javascript/finishing/mark-bulk-moves.ts";
import { outline } from "./javascript/outline.ts";
import { readBackAssigned } from "./javascript/finishing/read-back.ts";
import { quickMath } from "./javascript/quick-math.ts";
import { removeBranches } from "./javascript/remove-branches.ts";
import { scheduleLoops } from "./javascript/schedule.ts";
import { unrollShortLoops } from "./javascript/unroll-short.ts";
import { carryRecords } from "./loops/carry-records.ts";
import { countLoops } from "./loops/count-loops.ts";
import { deriveCounters } from "./loops/derive-counters.ts";
import { hoistInvariants } from "./loops/hoist.ts";
import { joinReductions } from "./loops/join-reductions.ts";
import { markInPlace } from "./loops/mark-in-place.ts";
import { promoteScalars } from "./loops/promote-scalars.ts";
import { unrollLoops } from "./loops/unroll.ts";
import { unswitchLoops } from "./loops/unswitch.ts";
import { blockForCache } from "./nests/block/block.ts";
import { carryStores } from "./nests/carry-stores.ts";
import { distributeLoops } from "./nests/fission.ts";
import { interchangeLoops } from "./nests/interchange.ts";
import { unrollAndJam } from "./nests/jam/jam.ts";
import { forJavaScript, forWebAssembly } from "./nests/restructure.ts";
import { splitAtConflicts } from "./nests/split-conflicts.ts";
import type { Pipeline, Repeated } from "./pass.ts";
import { joinChannels } from "./vectorize/narrow/join-channels.ts";
import { narrowLanes } from "./vectorize/narrow/narrow-lanes.ts";
import type { ProgramPlan } from "./vectorize/program-plan.ts";
import { createWidener } from "./vectorize/widen/widen-loops.ts";
import { computeAddresses } from "./webassembly/compute-addresses.ts";
import { markExactSums } from "./webassembly/exact-sums.ts";
import { expandVectors } from "./webassembly/expand-vectors.ts";
import { extractTasks } from "./webassembly/extract-tasks.ts";
import { fuseProducts } from "./webassembly/fuse-products.ts";
import { lower } from "./webassembly/lower.ts";
import { reserveScratch } from "./webassembly/reserve-scratch.ts";
import { sinkProducts } from "./webassembly/sink-products.ts";
import { splitVectors } from "./webassembly/split-vectors.ts";
import { tabulateChoices } from "./webassembly/tabulate.ts";
import { wholeQuotients } from "./webassembly/whole-quotients.ts";

/** Brings branches into their plainest form. */
const plainBranches: Repeated = {
  repeat: [
    { name: "remove-exits", pass: removeExits },
    { name: "thread-tests", pass: threadTests },
    { name: "select-branches", pass: selectBranches },
  ],
};

/** Takes out of loops all that need not be there. */
const lightLoops: Repeated = {
  repeat: [
    { name: "hoist", pass: hoistInvariants },
    { name: "prove", pass: proveRanges },
  ],
};

export const sharedPipeline: Pipeline = [
  plainBranches,
  { name: "hoist", pass: hoistInvariants },
  { name: "count-loops", pass: countLoops },
  { name: "derive-counters", pass: deriveCounters },
  // Clear the loops of checks and borders while windows are still rolled up.
  { name: "prove", pass: proveRanges },
  { name: "version-windows", pass: versionWindows },
  { name: "move-checks", pass: moveChecks },
  { name: "hoist", pass: hoistInvariants },
  { name: "split-borders", pass: splitBorders },
  { name: "unswitch", pass: unswitchLoops },
  { name: "unroll", pass: unrollLoops },
  { name: "dissolve-arrays", pass: dissolveArrays },
  // Take what those have laid open.
  plainBranches,
  lightLoops,
  { name: "unswitch", pass: unswitchLoops },
  { name: "move-checks", pass: moveChecks },
  { name: "version-loops", pass: versionLoops },
  { name: "promote-scalars", pass: promoteScalars },
  { name: "carry-records", pass: carryRecords },
  lightLoops,
  { name: "join-reductions", pass: joinReductions },
  { name: "sink", pass: sinkArithmetic },
  { name: "mark-fits", pass: markFits, isTidy: true },
  { name: "mark-in-place", pass: markInPlace, isTidy: true },
];

export const javascriptPipeline: Pipeline = [
  { name: "join-checks", pass: joinChecks },
  { name: "quick-math", pass: quickMath },
  { name: "look-up-choices", pass: lookUpChoices },
  { name: "remove-branches", pass: removeBranches },
  { name: "outline", pass: outline },
  { name: "interchange", pass: forJavaScript(interchangeLoops) },
  { name: "collapse-grids", pass: collapseGrids },
  { name: "carry-stores", pass: forJavaScript(carryStores) },
  { name: "jam", pass: forJavaScript(unrollAndJam) },
  { name: "carry-neighbours", pass: carryNeighbours },
  { name: "choose-fields", pass: chooseFields },
  { name: "unroll-short", pass: unrollShortLoops },
  { name: "schedule", pass: scheduleLoops },
  // These stay last, and nothing tidies after them: no other pass knows their marks, and tidying would undo some.
  { name: "hold-constants", pass: holdConstants, isTidy: true },
  { name: "mark-bulk-moves", pass: markBulkMoves, isTidy: true },
  { name: "clamp-stores", pass: clampStores, isTidy: true },
  { name: "read-back", pass: readBackAssigned, isTidy: true },
  { name: "form-switches", pass: formSwitches, isTidy: true },
];

/** What `@simd` functions get before their loops are planned. */
export const loweringPipeline: Pipeline = [
  { name: "select-sums", pass: selectSums },
  { name: "whole-quotients", pass: wholeQuotients },
  { name: "tabulate", pass: tabulateChoices },
  { name: "lower", pass: lower },
  { name: "exact-sums", pass: markExactSums, isTidy: true },
];

/** Rearranges loop nests, first so that more of their loops can take lanes, and then for the cache and the registers. */
export const nestPipeline: Pipeline = [
  { name: "interchange", pass: forWebAssembly(interchangeLoops) },
  { name: "split-conflicts", pass: forWebAssembly(splitAtConflicts) },
  { name: "fission", pass: forWebAssembly(distributeLoops) },
  { name: "block", pass: forWebAssembly(blockForCache) },
  { name: "jam", pass: forWebAssembly(unrollAndJam) },
];

/** A plan names statements, so nothing is tidied until the loops are widened. */
export function webassemblyPipeline(plan: ProgramPlan): Pipeline {
  const { entries, loops } = plan;
  return [
    { name: "reserve-scratch", pass: (fn) => reserveScratch(fn, entries.get(fn.name)), isTidy: true },
    { name: "extract-tasks", pass: (fn, context) => extractTasks(fn, plan, context), isTidy: true },
    { name: "vectorize", pass: createWidener(loops) },
    // After planning, so that a loop without lanes is explained by the array that its source names.
    { name: "carry-stores", pass: forWebAssembly(carryStores) },
    { name: "join-channels", pass: joinChannels },
    { name: "narrow-lanes", pass: narrowLanes },
    { name: "expand-vectors", pass: expandVectors, isTidy: true },
    { name: "fuse-products", pass: fuseProducts, isTidy: true },
    { name: "split-vectors", pass: splitVectors, isTidy: true },
    { name: "sink-products", pass: sinkProducts, isTidy: true },
    { name: "compute-addresses", pass: computeAddresses },
    // What is left to hoist is the compiler's own splats, constants and addresses, which are no news to the user.
    { name: "hoist-vectors", pass: (fn, context) => hoistInvariants(fn, { ...context, report() {} }) },
  ];
}
