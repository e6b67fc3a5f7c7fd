/** The scalar operations that a program can name. What each computes is its row in `src/ir/primitives.ts`. */

/** Functions of one number, named as in `Math`, whose result has that number's type. */
export const NUMBER_FUNCTIONS = ["abs", "sign", "floor", "ceil", "trunc", "round"] as const;

/** Functions of one float, named as in `Math`. This list is closed, since a new name here could change what a call means. */
export const CORE_FLOAT_FUNCTIONS = [
  "sqrt",
  "cbrt",
  "exp",
  "log",
  "log2",
  "log10",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
] as const;

/** The other functions of one float. These yield to a user's function of the same name, so a new one goes here. */
export const FLOAT_FUNCTIONS = ["asinh", "acosh", "atanh", "log1p", "expm1"] as const;

type Arithmetic = "add" | "subtract" | "multiply" | "divide" | "negate" | "quotient" | "remainder" | "modulo" | "pow";
type Bitwise = "and" | "or" | "xor" | "not" | "shiftLeft" | "shiftRight" | "shiftRightLogical";
type Test = "equal" | "notEqual" | "less" | "lessOrEqual" | "greater" | "greaterOrEqual" | "isNaN" | "isFinite";
type Choice = "min" | "max" | "select";

export type Operation =
  | Arithmetic
  | Bitwise
  | Test
  | Choice
  | "atan2"
  | "atMost"
  | "lengthRoot"
  | "clz32"
  | "toBits"
  | "fromBits"
  | (typeof NUMBER_FUNCTIONS)[number]
  | (typeof CORE_FLOAT_FUNCTIONS)[number]
  | (typeof FLOAT_FUNCTIONS)[number];
