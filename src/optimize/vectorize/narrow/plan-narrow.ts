/**
 * Decides whether a loop is worth more lanes, because 8 or 16 bits are enough for its integers. Where that hangs on a
 * number from outside the loop, such as a threshold or a gain, a test before the loop sees whether it is small.
 */
import { largest, LOOP_OVERHEAD } from "../../../analysis/cost.ts";
import { invarianceIn, type For } from "../../../analysis/loops.ts";
import type { Facts as Prover } from "../../../analysis/ranges/facts.ts";
import { assumeWithin, createIntervals } from "../../../analysis/ranges/intervals.ts";
import { contains, type Range } from "../../../analysis/ranges/range.ts";
import { factsBefore } from "../../../analysis/ranges/traverse.ts";
import { isLoop, storedScalar, type Operand, type Statement } from "../../../ir/ir.ts";
import { INTEGER_RANGES } from "../../../ir/primitives.ts";
import { operandsOf, someStatement, statementsIn, walk } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { BYTES } from "../../../typed/types.ts";
import { laneCost } from "../cost/cost.ts";
import { isUniform, variationOf } from "../divergence.ts";
import type { FunctionFacts } from "../facts.ts";
import type { AccessGroup } from "../groups.ts";
import type { Lanes } from "../lanes.ts";
import { termsOf } from "./reductions.ts";
import { findWidths, type Widths } from "./widths.ts";

export interface NarrowLoop {
  /** The widest of the narrow lanes that it computes in, and how many of those fill a register. */
  readonly bits: number;
  readonly count: number;
  /** Some of its steps need 32 bits. */
  readonly isMixed: boolean;
  /** How many iterations run at once, widest first. */
  readonly widths: readonly number[];
  /** Of one iteration. */
  readonly cost: number;
  readonly features: readonly string[];
  /** It runs only if these all hold. */
  readonly bounds: readonly Bound[];
}

export interface Bound {
  readonly operand: Operand;
  readonly range: Range;
}

/** The ranges that are tried for a number from outside the loop, widest first. */
const GUESSES: readonly Range[] = [INTEGER_RANGES.i16, [-256, 256], [0, 256], INTEGER_RANGES.u8];

/** The loops to run before those with 32-bit lanes, fastest first. Each takes what the one before left. */
export function planNarrowLoops(
  { fn }: FunctionFacts,
  loop: For,
  lanes: Lanes,
  target: WebAssemblyTarget,
): NarrowLoop[] {
  const isNarrow = ({ members }: AccessGroup): boolean => BYTES[storedScalar(members[0].statement.access)] < BYTES.i32;
  if (![...lanes.groups.values()].some(isNarrow) || lanes.most < target.vectorBytes / BYTES.i16) return [];
  const prover = factsBefore(fn, loop);
  const unknown = lanes.resumes ? [] : unknownOperands(prover, loop, lanes);
  const kept: NarrowLoop[] = [];
  let toBeat = laneCost(lanes, target) - LOOP_OVERHEAD * (1 / lanes.fewest - 1 / target.mostLanes);
  for (const guess of [undefined, ...(unknown.length > 0 ? GUESSES : [])]) {
    const planned = prover.within(() => {
      const bounds = guess ? assumeSmall(prover, unknown, guess) : [];
      prover.enter(loop);
      return planOne(widthsIn(lanes, prover, target), lanes, bounds, target);
    });
    if (!planned || planned.cost >= (guess ? target.worthATest : target.worthwhile) * toBeat) continue;
    kept.unshift(guess ? { ...planned, widths: planned.widths.slice(0, 1) } : planned);
    toBeat = planned.cost;
  }
  return kept;
}

/** The integers from outside the loop that lanes compute with, and that may be large. */
function unknownOperands(prover: Prover, loop: For, { body, divergence }: Lanes): Operand[] {
  const isInvariant = invarianceIn(loop);
  const operands = statementsIn(body).flatMap((statement) =>
    statement.kind === "compute" && variationOf(divergence, statement.result).kind === "varying"
      ? statement.operands
      : [],
  );
  const mayBeLarge = (operand: Operand): boolean =>
    prover.within(() => !contains(GUESSES[1], prover.rangeOf(prover.formOf(operand))));
  return [...new Set(operands)].filter(
    (operand) =>
      operand.kind === "value" &&
      operand.type === "i32" &&
      isInvariant(operand) &&
      !prover.fn.extents.includes(operand) &&
      mayBeLarge(operand),
  );
}

/** One operand may bound another further, as `256 - t` does `t`. */
function assumeSmall(prover: Prover, operands: readonly Operand[], [lowest, highest]: Range): Bound[] {
  for (const operand of operands) assumeWithin(prover, prover.formOf(operand), [lowest, highest]);
  return operands.map((operand) => {
    const [low, high] = prover.rangeOf(prover.formOf(operand));
    const clamp = (limit: number): number => Math.min(highest, Math.max(lowest, limit)) | 0;
    return { operand, range: [clamp(low), clamp(high)] };
  });
}

function widthsIn({ body, divergence, most }: Lanes, prover: Prover, { vectorBytes }: WebAssemblyTarget): Widths {
  const { learn, rangeOf, measure } = createIntervals(body);
  walk(body, (statement) => learn(statement, prover));
  return findWidths({
    body,
    definitions: prover.definitions,
    rangeOf: (held) => ("kind" in held ? measure(held, prover) : rangeOf(held)),
    leastBits: () => (8 * vectorBytes) / most,
    varies: (operand) => !isUniform(divergence, operand),
  });
}

function planOne(
  widths: Widths,
  lanes: Lanes,
  bounds: readonly Bound[],
  target: WebAssemblyTarget,
): NarrowLoop | undefined {
  const { prices, features, narrowest, widest } = priceStatements(widths, lanes, target);
  if (narrowest === 32) return undefined;
  const work = laneCost(lanes, target, prices) - LOOP_OVERHEAD / lanes.fewest;
  const registerBits = 8 * target.vectorBytes;
  // No value takes more than two registers, unless the body is so light that its own overhead counts.
  const fewest = registerBits / Math.max(narrowest, Math.min(16, widest / 2));
  const isLight = (width: number): boolean =>
    width <= Math.min(lanes.most, (target.mostLanes * 32) / widest) &&
    work * width <= target.lightBody &&
    !someStatement(lanes.body, isLoop);
  let most = fewest;
  while (isLight(2 * most)) most *= 2;
  const cost = work + LOOP_OVERHEAD / most;
  const bits = Math.max(narrowest, Math.min(widest, 16));
  return {
    bits,
    count: registerBits / bits,
    isMixed: widest > bits,
    widths: most > fewest ? [most, fewest] : [fewest],
    cost,
    features,
    bounds,
  };
}

/** What each statement that narrow lanes change costs an iteration. One that a recipe has taken in costs nothing. */
function priceStatements(
  widths: Widths,
  { body, groups, reductions, compactions, divergence, most }: Lanes,
  { vectorBytes, vectorTimes }: WebAssemblyTarget,
): { prices: Map<Statement, number>; features: string[]; narrowest: number; widest: number } {
  const terms = new Map(reductions.flatMap(({ variable }) => [...(termsOf(body, variable, widths) ?? [])]));
  const prices = new Map<Statement, number>();
  /** The widest lanes in which each value is read. */
  const needed = new Map<Operand, number>();
  const [features, used] = [new Set<string>(), new Set<number>()];
  const price = (statement: Statement, instructions: number, bits: number): void => {
    const readIn = "result" in statement ? (needed.get(statement.result) ?? 0) : 0;
    prices.set(statement, (instructions * bits + (readIn > bits ? readIn : 0)) / 8 / vectorBytes);
    if (statement.kind !== "load") used.add(Math.min(bits, 32));
  };
  for (const statement of statementsIn(body).toReversed()) {
    if ("result" in statement && !needed.has(statement.result)) {
      if (statement.kind === "compute") prices.set(statement, 0);
      continue;
    }
    const [term, recipe] = [terms.get(statement), widths.recipes.get(statement)];
    const isCompacted = compactions.some(({ statements }) => statements.has(statement));
    const otherwise = statement.kind === "compute" && statement.result.type !== "bool" ? 32 : 0;
    const readIn = term?.lane.bits ?? recipe?.inputBits ?? recipe?.bits ?? otherwise;
    for (const input of (term ?? recipe)?.inputs ?? operandsOf(statement)) {
      needed.set(input, Math.max(readIn, needed.get(input) ?? 0));
    }
    if (isCompacted) continue;
    if (term) {
      needed.set(term.running, 0);
      price(statement, 2, term.lane.bits);
      features.add(term.inputs.length > 1 ? "dot products" : "terms merged before they are widened");
    } else if (recipe) {
      price(statement, recipe.price, recipe.bits);
      if (recipe.feature) features.add(recipe.feature);
      if (recipe.inputBits) used.add(recipe.inputBits);
    } else if ("access" in statement && groups.get(statement)?.step === 1) {
      const bits = 8 * BYTES[storedScalar(statement.access)];
      price(statement, vectorTimes.access, bits);
      if (bits >= 32) used.add(32);
    } else if (statement.kind === "compute" && variationOf(divergence, statement.result).kind === "varying") {
      if (widths.bitsOf(statement.result) > 0) used.add(widths.bitsOf(statement.result));
    }
  }
  const hasRecipe = [...prices].some(([statement, cost]) => cost > 0 && statement.kind === "compute");
  const bits = [...used];
  return {
    prices,
    features: [...features],
    narrowest: hasRecipe ? Math.max(Math.min(32, ...bits), most < vectorBytes ? 16 : 8) : 32,
    widest: largest(bits, (width) => width),
  };
}
