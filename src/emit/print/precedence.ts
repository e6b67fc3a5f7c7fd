/** Where parentheses go: where an operator needs them, and where a reader does. */
import type { BinaryOperator, Expression, ExpressionOf } from "../tree/nodes.ts";

const BINARY_LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["||", "??"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["===", "!==", "==", "!="],
  ["<", "<=", ">", ">=", "instanceof", "in"],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];

/** A higher precedence binds more tightly. */
export const ANY = 0;
const CONDITIONAL = 1;
export const BINARY = 2;
export const UNARY = BINARY + BINARY_LEVELS.length;
export const PRIMARY = UNARY + 1;

const PRECEDENCES = Object.fromEntries(
  BINARY_LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, BINARY + level])),
) as Readonly<Record<BinaryOperator, number>>;

const BITWISE: ReadonlySet<BinaryOperator> = new Set(["|", "^", "&", "<<", ">>", ">>>"]);

export function precedenceOf(expression: Expression): number {
  switch (expression.kind) {
    case "assign":
    case "arrow":
    case "spread":
      return ANY;
    case "conditional":
    case "cast":
      return CONDITIONAL;
    case "binary":
      return PRECEDENCES[expression.operator];
    case "unary":
    case "postfix":
      return UNARY;
    case "literal":
      return typeof expression.value === "number" ? UNARY : PRIMARY;
    default:
      return PRIMARY;
  }
}

/** The precedence that an operand must have to stand on this side of the operator without parentheses. */
export function neededBeside(operator: BinaryOperator, side: "left" | "right", operand: Expression): number {
  if (operator === "**") return side === "left" && !isUnsigned(operand) ? PRIMARY : UNARY;
  const inner = operand.kind === "binary" ? operand.operator : undefined;
  if (inner && isConfusing(operator, inner)) return UNARY;
  const isAssociative = inner === operator && PRECEDENCES[operator] <= PRECEDENCES["&&"];
  return PRECEDENCES[operator] + (side === "left" || isAssociative ? 0 : 1);
}

/** Whether `inner`, as an operand of `outer`, carries on the same chain, as in `a + b - c`. */
export function continuesChain(outer: ExpressionOf<"binary">, side: "left" | "right", inner: Expression): boolean {
  const precedence = precedenceOf(inner);
  return precedence === precedenceOf(outer) && precedence >= neededBeside(outer.operator, side, inner);
}

export function isUnsigned(expression: Expression): boolean {
  const value = expression.kind === "literal" && expression.value;
  return typeof value === "number" && (value > 0 || Object.is(value, 0));
}

/** Few people know how these bind among each other, and `??` may not be mixed with `&&` or `||` at all. */
function isConfusing(outer: BinaryOperator, inner: BinaryOperator): boolean {
  if (BITWISE.has(outer)) return inner !== outer || PRECEDENCES[outer] === PRECEDENCES["<<"];
  if (outer === "??" || inner === "??") return inner !== outer;
  if (PRECEDENCES[outer] === PRECEDENCES["==="]) return PRECEDENCES[inner] <= PRECEDENCES["<"];
  if (PRECEDENCES[outer] === PRECEDENCES["<"]) return BITWISE.has(inner) || PRECEDENCES[inner] === PRECEDENCES["<"];
  if (PRECEDENCES[outer] === PRECEDENCES["*"]) return inner !== outer && (inner === "%" || outer === "%");
  return outer === "||" && inner === "&&";
}
