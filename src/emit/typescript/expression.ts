/** JavaScript expressions as text, with parentheses only where an operator or a reader needs them. */
import type { Literal } from "../../ir/ir.ts";
import { mentions, numberText } from "../code.ts";

export interface Expression {
  readonly text: string;
  readonly precedence: number;
  readonly operator?: string;
  /** The same without its last `| 0`, `>>> 0` or `Math.fround`, for a place that wraps or rounds anyway. */
  readonly loose?: Expression;
  /** For a test, its negation, if that is simpler than a `!`. */
  readonly opposite?: Expression;
  /** For a range test, its negation as one unsigned comparison, which is quick as long as it does not hold. */
  readonly unsignedOpposite?: Expression;
  /** Set where `target = this` may be written as a compound assignment. */
  readonly update?: { readonly target: string; readonly operator: string; readonly operand: Expression };
  /** TypeScript gives it a literal type, such as `0 | 1`, and refuses to compare that with another. */
  readonly literalType?: boolean;
  /** For a test, the names that TypeScript narrows to a literal type where it holds, and where it fails. */
  readonly narrows?: readonly [holds: readonly string[], fails: readonly string[]];
}

const CONDITIONAL = 1;
const UNARY = 12;
const PRIMARY = 13;
const PRECEDENCES: Readonly<Record<string, number>> = {
  ...{ "||": 2, "&&": 3, "|": 4, "^": 5, "&": 6, "===": 7, "!==": 7, "<": 8, "<=": 8, ">": 8, ">=": 8 },
  ...{ "<<": 9, ">>": 9, ">>>": 9, "+": 10, "-": 10, "*": 11, "/": 11, "%": 11 },
};
/** A chain of tests goes on in another row past this many characters. */
const WIDEST_ROW = 96;
const BITWISE: ReadonlySet<string> = new Set(["|", "^", "&", "<<", ">>", ">>>"]);

export function primary(text: string): Expression {
  return { text, precedence: PRIMARY };
}

export function literalExpression({ type, value }: Literal): Expression {
  const text =
    type === "bool" ? String(value !== 0) : type === "u32" && value > 0xffff ? hex(value) : numberText(value);
  return { text, precedence: text.startsWith("-") ? UNARY : PRIMARY, literalType: true };
}

function hex(value: number): string {
  return value % 1000 === 0 ? String(value) : `0x${value.toString(16)}`;
}

export function call(callee: string, ...operands: readonly Expression[]): Expression {
  return primary(`${callee}(${operands.map((operand) => operand.text).join(", ")})`);
}

export function unary(operator: string, operand: Expression): Expression {
  return { text: operator + within(operand, operand.text.startsWith(operator) ? PRIMARY : UNARY), precedence: UNARY };
}

export function binary(left: Expression, operator: string, right: Expression): Expression {
  const precedence = PRECEDENCES[operator];
  const side = (operand: Expression, lowest: number): string =>
    within(operand, isConfusing(operator, operand.operator) ? UNARY : lowest);
  const isLogical = operator === "&&" || operator === "||";
  const regroups = isLogical && right.operator === operator;
  const [first, second] = [side(left, precedence), side(right, regroups ? precedence : precedence + 1)];
  const breaks = isLogical && first.length - first.lastIndexOf("\n") + second.length > WIDEST_ROW;
  return { text: `${first} ${operator}${breaks ? "\n" : " "}${second}`, precedence, operator };
}

/** Few people know how these bind among each other. */
function isConfusing(outer: string, inner: string | undefined): boolean {
  if (inner === undefined) return false;
  if (BITWISE.has(outer)) return inner !== outer || PRECEDENCES[outer] === PRECEDENCES["<<"];
  if (PRECEDENCES[outer] === PRECEDENCES["==="]) return PRECEDENCES[inner] <= PRECEDENCES["<"];
  if (PRECEDENCES[outer] === PRECEDENCES["<"]) return BITWISE.has(inner);
  if (PRECEDENCES[outer] === PRECEDENCES["*"]) return inner !== outer && (inner === "%" || outer === "%");
  return outer === "||" && inner === "&&";
}

export function conditional(test: Expression, then: Expression, otherwise: Expression): Expression {
  if (otherwise.text === "false") return logical(test, "&&", then);
  if (otherwise.text === "true") return logical(not(test), "||", then);
  const guard = guardOf(guardOf(test, true, then), false, otherwise);
  const text = `${within(guard, CONDITIONAL + 1)} ? ${within(then, CONDITIONAL + 1)} : ${otherwise.text}`;
  const isLiteral = (branch: Expression, outcome: boolean): boolean =>
    branch.literalType ||
    ((branch.precedence === PRIMARY || branch.precedence === CONDITIONAL) && seesNarrowing(branch, guard, outcome));
  return { text, precedence: CONDITIONAL, literalType: isLiteral(then, true) && isLiteral(otherwise, false) };
}

export function not(test: Expression): Expression {
  const { narrows } = test;
  return { ...(test.opposite ?? unary("!", test)), opposite: test, narrows: narrows && [narrows[1], narrows[0]] };
}

export function logical(test: Expression, operator: "&&" | "||", right: Expression): Expression {
  const left = guardOf(test, operator === "&&", right);
  const either = (outcome: 0 | 1): string[] => [left, right].flatMap((side) => side.narrows?.[outcome] ?? []);
  const opposite =
    left.opposite && right.opposite && binary(left.opposite, operator === "&&" ? "||" : "&&", right.opposite);
  return { ...binary(left, operator, right), opposite, narrows: [either(0), either(1)] };
}

/** `later` was written without knowing that `test` comes first, and TypeScript refuses `x === 1 && x !== 2`. */
function guardOf(test: Expression, outcome: boolean, later: Expression): Expression {
  return later.text.includes("== ") && seesNarrowing(later, test, outcome) ? widened(test, "boolean") : test;
}

function seesNarrowing({ text }: Expression, { narrows }: Expression, outcome: boolean): boolean {
  return (narrows?.[outcome ? 0 : 1] ?? []).some((name) => mentions(text, name));
}

/** Makes TypeScript forget what it has worked out about a value. */
export function widened(expression: Expression, type: string): Expression {
  return primary(`(${within(expression, UNARY)} as ${type})`);
}

/** The text as an operand of any binary operator. */
export function operandText(expression: Expression): string {
  return within(expression, UNARY);
}

function within({ text, precedence }: Expression, lowest: number): string {
  return precedence < lowest ? `(${text})` : text;
}
