/**
 * Picks the narrowest lanes in which each integer operation gives the right bits. Widths start at what memory holds,
 * and grow as ranges need. The planner asks this of a scalar loop, and `narrow-lanes` of the vectors made from it.
 *
 *     max(a, b), of bytes    8 bits: they hold both operands
 *     a + b                  16 bits: they hold the result
 *     (a + b) & 255          8 bits: nothing reads the ninth
 */
import type { Range } from "../../../analysis/ranges/range.ts";
import { countUses, type Compute, type Definitions } from "../../../ir/definitions.ts";
import {
  isVector,
  literalLike,
  storedScalar,
  type Body,
  type Operand,
  type Statement,
  type Variable,
} from "../../../ir/ir.ts";
import { isInteger, isShift, primitives, type PrimitiveName } from "../../../ir/primitives.ts";
import { operandsOf, statementsIn } from "../../../ir/walk.ts";
import { BYTES } from "../../../typed/types.ts";
import { idiomFor, pairOfProducts } from "./idioms.ts";
import { holds, LANES, lanesFor, resize, type Knowledge, type Lane, type LaneWriter, type Recipe } from "./recipe.ts";

export interface Widths extends Knowledge {
  /** Operations that have none stay as they are. */
  readonly recipes: ReadonlyMap<Statement, Recipe>;
  laneOfVariable(variable: Variable): Lane | undefined;
  /** Whether all its bits are right. Those that nothing reads need not be. */
  isExact(operand: Operand): boolean;
}

export interface Subject extends Pick<Knowledge, "rangeOf" | "leastBits"> {
  readonly body: Body;
  readonly definitions: Definitions;
  varies(operand: Operand): boolean;
}

/** The low bits of their results follow from the low bits of their operands. */
const MODULAR: readonly PrimitiveName[] = [
  "add",
  "subtract",
  "multiply",
  "negate",
  "shiftLeft",
  "and",
  "or",
  "xor",
  "not",
  "select",
  "convert",
];

/** These need the whole of their operands, and then give the same in any lanes. */
const WHOLE: readonly PrimitiveName[] = [
  "min",
  "max",
  "shiftRight",
  "equal",
  "notEqual",
  "less",
  "lessOrEqual",
  "greater",
  "greaterOrEqual",
];

export function findWidths({ body, definitions, rangeOf, leastBits, varies }: Subject): Widths {
  const statements = statementsIn(body);
  const [uses, demanded] = [countUses(body), demandedBits(statements)];
  const bits = new Map<Operand, number>();
  const recipes = new Map<Statement, Recipe>();
  const paired = new Set<Operand>();
  const widths: Widths = {
    recipes,
    definitions,
    rangeOf,
    leastBits,
    bitsOf: (operand) => (varies(operand) ? (bits.get(operand) ?? (operand.type === "bool" ? 0 : 32)) : 0),
    isExact: (operand) => demanded.get(operand) === 32,
    isUsedOnce: (operand) => uses.get(operand) === 1,
    laneOfVariable: (variable) =>
      LANES.find((lane) => !variable.bits && lane.bits >= leastBits(variable) && holds(lane, rangeOf(variable))),
  };

  for (const statement of statements) {
    if (!("result" in statement) || !varies(statement.result)) continue;
    const { result } = statement;
    const worksOnIntegers = statement.kind === "compute" && !primitives[statement.operation].across && !result.bits;
    const recipe =
      worksOnIntegers && takesIntegers(statement)
        ? (idiomFor(statement, widths) ??
          recipeFor(statement, widths, demanded.get(result) ?? 32) ??
          pairOfProducts(statement, widths, paired))
        : undefined;
    if (recipe) recipes.set(statement, recipe);
    bits.set(result, recipe?.bits ?? bitsWithoutRecipe(statement, widths));
  }
  return widths;
}

function takesIntegers({ operands, result }: Compute): boolean {
  const types = [...operands, result].map(({ type }) => type);
  return types.some(isInteger) && types.every((type) => isInteger(type) || type === "bool");
}

function bitsWithoutRecipe(statement: Extract<Statement, { result: Operand }>, widths: Widths): number {
  const { result } = statement;
  if (statement.kind === "load") return 8 * BYTES[storedScalar(statement.access)];
  if (statement.kind === "get") {
    return result.type === "bool" ? 0 : (result.bits ?? widths.laneOfVariable(statement.variable)?.bits ?? 32);
  }
  const { operation, operands } = statement;
  const isGathered = operands.some((operand) => widths.definitions.get(operand)?.kind === "load");
  if (operation === "splat" || (operation === "vector" && !isGathered)) return 0;
  if (operation === "shuffle" && result.type !== "bool") return result.bits ?? operands.find(isVector)?.bits ?? 32;
  const isOfMasks = operands.every(({ type }) => type === "bool") && result.type === "bool";
  return isOfMasks ? Math.max(...operands.map(widths.bitsOf)) : (result.bits ?? 32);
}

/** How many low bits of each value are read. */
function demandedBits(statements: readonly Statement[]): Map<Operand, number> {
  const demanded = new Map<Operand, number>();
  for (const statement of statements.toReversed()) {
    const operands = operandsOf(statement);
    let bits = 32;
    if (statement.kind === "compute" && isInteger(statement.result.type) && MODULAR.includes(statement.operation)) {
      const mask = statement.operation === "and" ? operands.find((operand) => operand.kind === "literal") : undefined;
      const hasCount = isShift(statement.operation) && operands[1].kind === "value";
      if (!hasCount) bits = Math.min(demanded.get(statement.result) ?? 32, 32 - Math.clz32(mask?.value ?? -1));
    }
    for (const operand of operands) demanded.set(operand, Math.max(bits, demanded.get(operand) ?? 0));
  }
  return demanded;
}

/** The same operation in narrower lanes. */
function recipeFor(statement: Compute, known: Knowledge, demanded: number): Recipe | undefined {
  const { operation, operands, result } = statement;
  const count = isShift(operation) ? operands[1] : undefined;
  if (count?.kind === "value" || operands.some(({ bits }) => bits)) return undefined;
  const inputs = count ? [operands[0]] : operands;
  // WebAssembly cannot multiply bytes, and a shift counts modulo the width of its lane.
  const least = Math.max(operation === "multiply" ? 16 : 8, ((count?.value ?? 0) & 31) + 1);
  const lanes = lanesFor(known, result, inputs).filter(({ bits }) => bits >= least);
  const lane = MODULAR.includes(operation)
    ? modularLane(lanes, known.rangeOf(result), demanded)
    : lanes.find((lane) => suits(operation, lane) && holds(lane, ...inputs.map(known.rangeOf)));
  if (!lane) return undefined;

  const write = ({ build, cut }: LaneWriter): Operand => {
    const parts = inputs.map((input) => (input.type === "bool" ? input : cut(input, lane)));
    const [first] = parts;
    if (operation === "convert") {
      return first.type === "bool" ? build.compute("select", first, literalLike({ ...result, ...lane }, 1), 0) : first;
    }
    if (operation === "abs") return resize(build, build.compute("abs", first), { ...lane, type: "u32" });
    if (!count) return build.compute(operation, ...parts);
    const isLogical = operation === "shiftRight" && lane.type === "u32";
    return build.compute(isLogical ? "shiftRightLogical" : operation, first, count.value & 31);
  };
  return { bits: lane.bits, inputs, price: count && lane.bits === 8 ? 4 : 1, write };
}

function modularLane(lanes: readonly Lane[], range: Range, demanded: number): Lane | undefined {
  const exact = lanes.find((lane) => holds(lane, range));
  const enough = lanes.find(({ bits }) => bits >= demanded);
  return enough && enough.bits < (exact?.bits ?? 32) ? enough : exact;
}

function suits(operation: PrimitiveName, { type }: Lane): boolean {
  if (operation === "abs") return type === "i32";
  if (operation === "shiftRightLogical") return type === "u32";
  return WHOLE.includes(operation);
}
