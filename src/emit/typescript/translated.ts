/** An IR value as an expression, with its simpler forms, and with what TypeScript will work out about it. */
import type { Literal } from "../../ir/ir.ts";
import * as js from "../tree/js.ts";
import { someNode } from "../tree/walk.ts";

export interface Translated {
  readonly node: js.Expression;
  /** The same without its last `| 0`, `>>> 0` or `Math.fround`, for a place that wraps or rounds anyway. */
  readonly loose?: js.Expression;
  /** For an integer sum that is known to fit, the same with no wrapping anywhere, for a compound assignment. */
  readonly fitting?: js.Expression;
  /** For a test, its negation, if that is simpler than a `!`. */
  readonly opposite?: js.Expression;
  /** For a range test, its negation as one unsigned comparison, which is quick as long as it does not hold. */
  readonly unsignedOpposite?: js.Expression;
  /** TypeScript gives it a literal type, such as `0 | 1`, and refuses to compare that with another. */
  readonly literalType?: boolean;
  /** For a test, what TypeScript narrows to a literal type where it holds, and where it fails. */
  readonly narrows?: readonly [holds: readonly Reference[], fails: readonly Reference[]];
}

/** Stands for a variable, or for a fixed part of one. TypeScript narrows the types of those, and of nothing else. */
export type Reference = string;

export function referenceTo(node: js.Expression): Reference | undefined {
  if (node.kind === "identifier") return node.name;
  if (node.kind === "nonNull") return referenceTo(node.operand);
  if (node.kind !== "member" && node.kind !== "index") return undefined;
  const whole = referenceTo(node.target);
  const part = node.kind === "member" ? node.key : (js.numberIn(node.index) ?? referenceTo(node.index));
  return whole === undefined || part === undefined ? undefined : `${whole} ${part}`;
}

export function translateLiteral({ type, value }: Literal): Translated {
  const hexadecimal = type === "u32" && value > 0xffff && value % 1000 !== 0;
  return { node: { kind: "literal", value: type === "bool" ? value !== 0 : value, hexadecimal }, literalType: true };
}

export function conditional(test: Translated, then: Translated, otherwise: Translated): Translated {
  if (js.isLiteral(otherwise.node, false)) return logical(test, "&&", then);
  if (js.isLiteral(otherwise.node, true)) return logical(not(test), "||", then);
  const guard = guardOf(guardOf(test, true, then), false, otherwise);
  const hasLiteralType = ({ node, literalType }: Translated, outcome: boolean): boolean =>
    literalType || (!["binary", "unary", "call"].includes(node.kind) && seesNarrowing(node, guard, outcome));
  return {
    node: js.conditional(guard.node, then.node, otherwise.node),
    literalType: hasLiteralType(then, true) && hasLiteralType(otherwise, false),
  };
}

export function not({ node, opposite, narrows }: Translated): Translated {
  return { node: opposite ?? js.unary("!", node), opposite: node, narrows: narrows && [narrows[1], narrows[0]] };
}

export function logical(test: Translated, operator: "&&" | "||", right: Translated): Translated {
  const left = guardOf(test, operator === "&&", right);
  const either = (outcome: boolean): Reference[] => [left, right].flatMap((side) => narrowedBy(side, outcome));
  const dual = operator === "&&" ? "||" : "&&";
  return {
    node: js.binary(left.node, operator, right.node),
    opposite: left.opposite && right.opposite && js.binary(left.opposite, dual, right.opposite),
    narrows: [either(true), either(false)],
  };
}

export function narrowedBy({ narrows }: Translated, outcome: boolean): readonly Reference[] {
  return narrows?.[outcome ? 0 : 1] ?? [];
}

/** Makes TypeScript forget what it has worked out about a value. */
export function widened(node: js.Expression, type: "number" | "boolean"): js.Expression {
  return js.cast(node, js.namedType(type));
}

/** `later` was written without knowing that `test` comes first, and TypeScript refuses `x === 1 && x !== 2`. */
function guardOf(test: Translated, outcome: boolean, later: Translated): Translated {
  const isRefused = seesNarrowing(later.node, test, outcome) && hasEquality(later.node);
  return isRefused ? { node: widened(test.node, "boolean") } : test;
}

function seesNarrowing(expression: js.Expression, test: Translated, outcome: boolean): boolean {
  const narrowed: readonly unknown[] = narrowedBy(test, outcome);
  return narrowed.length > 0 && someNode(expression, (node) => narrowed.includes(referenceTo(node as js.Expression)));
}

function hasEquality(expression: js.Expression): boolean {
  return someNode(expression, (node) => node.kind === "binary" && (node.operator === "===" || node.operator === "!=="));
}
