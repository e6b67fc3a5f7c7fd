/**
 * Merges the narrow terms of a reduction with each other, so that only one register of them is extended to 32 bits.
 *
 *     total: i32x32 += extend(a)   →   total[0..4] += addPairs(addPairs(a[0..16]) + addPairs(a[16..32]))
 *     total: i32x8 += a * b        →   total[0..4] += dotPairs(a, b)
 */
import { contains, type Range } from "../../../analysis/ranges/range.ts";
import type { Builder } from "../../../ir/builder.ts";
import { match, type Compute } from "../../../ir/definitions.ts";
import { isLoop, type Body, type Operand, type Statement, type Variable } from "../../../ir/ir.ts";
import { isInteger, type PrimitiveName } from "../../../ir/primitives.ts";
import { operandsOf, statementsIn, walk } from "../../../ir/walk.ts";
import { BYTES } from "../../../typed/types.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import { factorsOf } from "./idioms.ts";
import { holds, I16, LANES, resize, type Knowledge, type Lane, type LaneWriter } from "./recipe.ts";

/** What one step of a reduction merges into `running`: an integer that narrow lanes hold, or a product of two. */
export interface NarrowTerm {
  readonly running: Operand;
  readonly inputs: readonly Operand[];
  readonly lane: Lane;
}

/** The steps whose terms can be folded, in the loops of a function. */
export function foldedTerms(body: Body, known: Knowledge): Map<Statement, NarrowTerm> {
  const terms = new Map<Statement, NarrowTerm>();
  const partial = new Set<Variable>();
  walk(body, (statement) => {
    if (statement.kind === "declare" && statement.variable.isPartial) partial.add(statement.variable);
    if (!isLoop(statement)) return;
    for (const variable of partial) {
      const found = termsOf(statement.body, variable, known);
      for (const [step, term] of found ?? []) terms.set(step, term);
      if (found?.size !== 0) partial.delete(variable);
    }
  });
  return terms;
}

const SMALL: Range = [-(2 ** 12), 2 ** 12];
const FOLDED: readonly PrimitiveName[] = ["add", "subtract", "min", "max", "and", "or", "xor"];

/** Undefined if the loop does anything else with the variable, such as choose between its lanes. */
export function termsOf(body: Body, variable: Variable, known: Knowledge): Map<Statement, NarrowTerm> | undefined {
  const terms = new Map<Statement, NarrowTerm>();
  const held = new Set<Operand>();
  for (const statement of statementsIn(body)) {
    if (statement.kind === "get" && statement.variable === variable) held.add(statement.result);
    const running = operandsOf(statement).find((operand) => held.has(operand));
    if (!running || (statement.kind === "set" && statement.variable === variable)) continue;
    if (statement.kind !== "compute" || !FOLDED.includes(statement.operation)) return undefined;
    held.add(statement.result);
    const term = narrowTerm(statement, statement.operands[statement.operands[0] === running ? 1 : 0], known);
    if (term) terms.set(statement, { running, ...term });
  }
  return terms;
}

function narrowTerm({ operation }: Compute, term: Operand, known: Knowledge): Omit<NarrowTerm, "running"> | undefined {
  const isSum = operation === "add" || operation === "subtract";
  // A float sum that is kept in parts may take its terms in any order.
  const wholeFactors = isSum && !isInteger(term.type) ? smallFactorsOf(term, known) : undefined;
  if (wholeFactors) return { inputs: wholeFactors, lane: I16 };
  const whole = isInteger(term.type) ? term : isSum ? match(known.definitions, term, "convert")?.[0] : undefined;
  if (!whole || !isInteger(whole.type) || known.leastBits(whole) > 16) return undefined;
  const factors = isSum && whole === term ? factorsOf(term, known) : undefined;
  if (factors) return { inputs: factors, lane: I16 };
  const least = Math.max(known.bitsOf(whole), known.leastBits(whole));
  const lane = LANES.find((lane) => lane.bits >= least && holds(lane, known.rangeOf(whole)));
  return lane && { inputs: [whole], lane };
}

/** The integers whose product a float is, if a group of such products cannot wrap. */
function smallFactorsOf(product: Operand, known: Knowledge): Operand[] | undefined {
  const factors = (match(known.definitions, product, "multiply") ?? [])
    .flatMap((factor) => match(known.definitions, factor, "convert") ?? [])
    .filter((factor) => isInteger(factor.type) && known.bitsOf(factor) <= 16 && contains(SMALL, known.rangeOf(factor)));
  return factors.length === 2 && known.leastBits(product) <= 16 ? factors : undefined;
}

export function foldTerm(
  { build, cut }: LaneWriter,
  known: Knowledge,
  { operation, result }: Compute,
  { running, inputs, lane }: NarrowTerm,
  vectorBytes: number,
): Operand {
  const [{ lanes = 1 }, last] = [running, vectorBytes / BYTES.i32];
  const parts = inputs.map((input) => cut(input, lane));
  const isSum = operation === "add" || operation === "subtract";
  let folded = parts.length === 1 ? parts[0] : build.applyAs("dotPairs", parts, { type: "i32", lanes: lanes / 2 });
  if (isSum) folded = addUp(build, folded, known.rangeOf(inputs[0]), last);
  while ((folded.lanes ?? 1) > last) folded = mergeHalves(build, isSum ? "add" : operation, folded);

  const term = build.convert(result.type, resize(build, folded, { type: folded.type }));
  const merged = build.compute(operation, build.shuffle([running], lanesUpTo(last)), term);
  return build.shuffle(
    [merged, running],
    lanesUpTo(lanes).map((lane) => (lane < last ? lane : last + lane)),
  );
}

/** Adds whole registers for as long as their lanes hold the sums, and neighbouring lanes where they would not. */
function addUp(build: Builder, vector: Operand, [lowest, highest]: Range, last: number): Operand {
  const { type, bits, lanes = 1 } = vector;
  if (!bits) return vector;
  const sums: Range = [2 * lowest, 2 * highest];
  const hasRegisters = lanes * bits > last * 32;
  if (hasRegisters && isInteger(type) && holds({ type, bits }, sums)) {
    return addUp(build, mergeHalves(build, "add", vector), sums, last);
  }
  const wider = build.applyAs("addPairs", [vector], {
    type: "i32",
    bits: bits === 8 ? 16 : undefined,
    lanes: lanes / 2,
  });
  return addUp(build, wider, sums, last);
}

function mergeHalves(build: Builder, operation: PrimitiveName, vector: Operand): Operand {
  const half = lanesUpTo((vector.lanes ?? 1) / 2);
  const high = half.map((lane) => half.length + lane);
  return build.compute(operation, build.shuffle([vector], half), build.shuffle([vector], high));
}
