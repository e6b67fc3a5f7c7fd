/** The chain rule for one operation in forward mode: the slope of its result, from the slopes of its operands. */
import type { Builder } from "../ir/builder.ts";
import { literal, type Operand, type StatementOf } from "../ir/ir.ts";
import { primitives } from "../ir/primitives.ts";
import { asSelect, isChoice, levelsOff, overflowWitness, partialsOf } from "./rules.ts";
import { add, isNumber, multiply, zeroWhere } from "./arithmetic.ts";

/** Undefined is a slope known to be 0. */
type Slopes = (operand: Operand) => Operand | undefined;

/**
 * Writes what all inputs share, and returns the rule to apply for each. `vanishing` holds the slopes that a choice
 * made at run time can make 0, and gains those that follow from them.
 */
export function pushForward(
  build: Builder,
  statement: StatementOf<"compute">,
  vanishing: Set<Operand>,
): (slopes: Slopes) => Operand | undefined {
  const { operation, operands } = statement;
  const rule = isChoice(operation) ? choiceRule(build, statement) : arithmeticRule(build, statement, vanishing);
  return (slopes) => {
    const known = operands.flatMap((operand) => slopes(operand) ?? []);
    const slope = known.length > 0 ? rule(slopes) : undefined;
    if (!slope || isNumber(slope, 0)) return undefined;
    const vanishes = isChoice(operation) || known.some((part) => vanishing.has(part));
    if (vanishes && slope.kind === "value") vanishing.add(slope);
    return slope;
  };
}

function choiceRule(build: Builder, statement: StatementOf<"compute">): (slopes: Slopes) => Operand {
  const isPick = statement.operation === "pick";
  const [chooser, ...options] = isPick ? statement.operands : asSelect(build, statement);
  return (slopes) => {
    const chosen = options.map((option) => slopes(option) ?? literal(option.type, 0));
    return build.apply(isPick ? "pick" : "select", [chooser, ...chosen]);
  };
}

function arithmeticRule(
  build: Builder,
  statement: StatementOf<"compute">,
  vanishing: ReadonlySet<Operand>,
): (slopes: Slopes) => Operand | undefined {
  const { operation, operands, result } = statement;
  if (operation === "convert") return (slopes) => build.convert(result.type, slopes(operands[0])!);
  const partials = partialsOf(build, statement);
  return (slopes) => {
    const terms = partials.flatMap((partial, i) => {
      const slope = slopes(operands[i]);
      if (!slope || !partial) return [];
      const isNumerator = operation === "divide" && i === 0;
      const atRisk = primitives[operation].steep && !isNumerator && vanishing.has(slope) && partial.kind === "value";
      const term = multiply(build, slope, atRisk ? tamed(build, partial, slope) : partial);
      const mayOverflow = slope.kind === "value" && levelsOff(statement, i);
      return [mayOverflow ? zeroWhere(build, overflowWitness(build, statement, partial), term) : term];
    });
    return terms.length > 0 ? terms.reduce((a, b) => add(build, a, b)) : undefined;
  };
}

/**
 * Keeps `0 * Infinity` out of `sqrt(max(x, 0))` where x is negative. A finite partial is left alone even when the
 * slope is 0, since an outer derivative needs it.
 */
function tamed(build: Builder, partial: Operand, slope: Operand): Operand {
  const zero = literal(slope.type, 0);
  const moves = build.compute("notEqual", slope, zero);
  const keep = build.compute("or", moves, build.compute("isFinite", partial));
  return build.compute("select", keep, partial, zero);
}
