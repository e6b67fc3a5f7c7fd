/**
 * Finds the groups of operations that narrow lanes do in one or two instructions, with no wider value between them.
 *
 *     max(min(a + b, 255), 0)        →   addSaturating(a, b)
 *     (a + b + 1) >> 1               →   average(a, b)
 *     abs(a - b)                     →   max(a, b) - min(a, b)
 *     (a * b + 16384) >> 15          →   multiplyFractions(a, b)
 *     a * b + c * d                  →   dotPairs(a and c, b and d)
 */
import { modularFormOf } from "../../../analysis/index-form.ts";
import { rangeOfType, type Range } from "../../../analysis/ranges/range.ts";
import { computeOf, match, type Compute } from "../../../ir/definitions.ts";
import { literalLike, type Operand } from "../../../ir/ir.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import { holds, I16, LANES, lanesFor, resize } from "./recipe.ts";
import type { Knowledge, Lane, LaneWriter, Recipe } from "./recipe.ts";

export function idiomFor(statement: Compute, known: Knowledge): Recipe | undefined {
  switch (statement.operation) {
    case "min":
    case "max":
      return saturation(statement, known);
    case "shiftRight":
    case "shiftRightLogical":
      return average(statement, known) ?? productOfFractions(statement, known);
    case "abs":
      return absoluteDifference(statement, known);
    default:
      return undefined;
  }
}

function saturation({ result }: Compute, known: Knowledge): Recipe | undefined {
  const { inner, limits } = withoutClamps(result, known);
  if (inner === result || inner.type !== "i32") return undefined;
  const [lowest, highest] = known.rangeOf(inner);
  const clamp = ([low, high]: Range): string => `${Math.max(low, lowest)} ${Math.min(high, highest)}`;
  const lanes = LANES.filter(
    (lane) =>
      lane.bits >= known.leastBits(result) && limits[0] <= limits[1] && clamp(rangeOfType(lane)) === clamp(limits),
  );
  const { operation, operands = [] } = computeOf(known.definitions, inner) ?? {};
  const direct = lanes.find((lane) => operands.every((term) => isAtHand(term, lane, known)));
  if (direct && (operation === "add" || operation === "subtract")) {
    return {
      bits: direct.bits,
      inputs: operands,
      price: 1,
      feature: "saturating arithmetic",
      write: ({ build, cut }) => build.compute(`${operation}Saturating`, ...operands.map((term) => cut(term, direct))),
    };
  }
  // The instructions that pack lanes read them as signed.
  const from = holds(I16, [lowest, highest]) ? known.bitsOf(inner) : 32;
  const lane = lanes.find(({ bits }) => bits < from);
  if (!lane || (from === 32 && known.bitsOf(inner) < 32)) return undefined;
  return {
    bits: lane.bits,
    inputs: [inner],
    price: from / lane.bits - 1,
    write: ({ saturate }) => saturate(inner, lane),
  };
}

/** What is inside a `min` and a `max` with literals, and their limits. */
function withoutClamps(operand: Operand, { definitions }: Knowledge): { inner: Operand; limits: Range } {
  const limits = { max: -Infinity, min: Infinity };
  for (let inner = operand; ;) {
    const { operation, operands = [] } = computeOf(definitions, inner) ?? {};
    const limit = operands.find((part) => part.kind === "literal");
    const rest = operands.find((part) => part.kind === "value");
    if ((operation !== "min" && operation !== "max") || !limit || !rest || Number.isFinite(limits[operation])) {
      return { inner, limits: [limits.max, limits.min] };
    }
    [inner, limits[operation]] = [rest, limit.value];
  }
}

function average({ operands: [sum, count], result }: Compute, known: Knowledge): Recipe | undefined {
  if (count.kind !== "literal" || count.value !== 1) return undefined;
  const opens = (value: Operand): boolean => known.isUsedOnce(value) && !!match(known.definitions, value, "add");
  const { terms, constant } = modularFormOf(known.definitions, sum, { opens });
  const inputs = [...terms.keys()];
  if ([...terms.values()].join() !== "1,1" || (constant !== 0 && constant !== 1)) return undefined;
  const lane = lanesFor(known, result, inputs).find(
    (lane) => lane.type === "u32" && holds(lane, ...inputs.map(known.rangeOf)),
  );
  if (!lane) return undefined;
  const write = ({ build, cut }: LaneWriter): Operand => {
    const [a, b] = inputs.map((input) => cut(input, lane));
    const roundedUp = build.compute("average", a, b);
    if (constant === 1) return roundedUp;
    return build.compute("subtract", roundedUp, build.compute("and", build.compute("xor", a, b), 1));
  };
  return { bits: lane.bits, inputs, price: constant === 1 ? 1 : 4, feature: "averages", write };
}

function productOfFractions(
  { operation, operands: [sum, count], result }: Compute,
  known: Knowledge,
): Recipe | undefined {
  const [product, half] = match(known.definitions, sum, "add") ?? [];
  const rounds = count.kind === "literal" && count.value === 15 && half?.kind === "literal" && half.value === 2 ** 14;
  const inputs = rounds && operation === "shiftRight" && match(known.definitions, product, "multiply");
  if (!inputs || known.leastBits(result) > 16 || !holds(I16, known.rangeOf(result))) return undefined;
  if (!inputs.every((input) => isAtHand(input, I16, known))) return undefined;
  const write = ({ build, cut }: LaneWriter): Operand =>
    build.compute("multiplyFractions", ...inputs.map((input) => cut(input, I16)));
  return { bits: 16, inputs, price: 1, write };
}

function absoluteDifference({ operands: [difference], result }: Compute, known: Knowledge): Recipe | undefined {
  const inputs = match(known.definitions, difference, "subtract");
  const lane = inputs && lanesFor(known, result, inputs).find((lane) => holds(lane, ...inputs.map(known.rangeOf)));
  if (!inputs || !lane || known.bitsOf(difference) <= lane.bits) return undefined;
  const write = ({ build, cut }: LaneWriter): Operand => {
    const [a, b] = inputs.map((input) => cut(input, lane));
    const distance = build.compute("subtract", build.compute("max", a, b), build.compute("min", a, b));
    return resize(build, distance, { ...lane, type: "u32" });
  };
  return { bits: lane.bits, inputs, price: 3, write };
}

/** For a sum that needs 32 bits, and ends in two products of 16-bit numbers. `paired` has the sums that are taken. */
export function pairOfProducts(statement: Compute, known: Knowledge, paired: Set<Operand>): Recipe | undefined {
  const { result } = statement;
  const last = lastProduct(statement, known);
  if (!last || result.type !== "i32" || known.leastBits(result) > 16 || paired.has(last.rest)) return undefined;
  const before = known.isUsedOnce(last.rest) ? computeOf(known.definitions, last.rest) : undefined;
  const middle = before && lastProduct(before, known);
  const first = factorsOf(last.rest, known) ?? middle?.factors;
  if (!first) return undefined;
  paired.add(result);
  const rest = first === middle?.factors ? [middle.rest] : [];
  const write = ({ build, cut }: LaneWriter): Operand => {
    const { lanes = 1 } = result;
    const inTurn = lanesUpTo(lanes).flatMap((lane) => [lane, lanes + lane]);
    const sides = [0, 1].map((side) => build.shuffle([cut(first[side], I16), cut(last.factors[side], I16)], inTurn));
    const products = build.applyAs("dotPairs", sides, { type: "i32", lanes });
    return rest.reduce((sum, term) => build.compute("add", term, sum), products);
  };
  const inputs = [...first, ...last.factors, ...rest];
  return { bits: 32, inputs, inputBits: 16, price: 2 + rest.length, feature: "dot products", write };
}

function lastProduct(
  { operation, operands: [rest, term] }: Compute,
  known: Knowledge,
): { rest: Operand; factors: readonly Operand[] } | undefined {
  const factors = operation === "add" || operation === "subtract" ? factorsOf(term, known) : undefined;
  if (!factors || operation === "add") return factors && { rest, factors };
  const [a, b] = factors;
  const canNegate = b.kind === "literal" && holds(I16, [-b.value, -b.value]);
  return canNegate ? { rest, factors: [a, literalLike(b, -b.value | 0)] } : undefined;
}

/** The 16-bit factors of a product that nothing else needs. One that is the same in every lane comes last. */
export function factorsOf(product: Operand, known: Knowledge): readonly Operand[] | undefined {
  const factors = known.isUsedOnce(product) ? match(known.definitions, product, "multiply") : undefined;
  if (!factors?.every((factor) => isAtHand(factor, I16, known))) return undefined;
  return known.bitsOf(factors[0]) === 0 ? factors.toReversed() : factors;
}

/** Whether the lane holds an operand, which is not computed in wider ones. */
function isAtHand(operand: Operand, lane: Lane, known: Knowledge): boolean {
  return known.bitsOf(operand) <= lane.bits && holds(lane, known.rangeOf(operand));
}
