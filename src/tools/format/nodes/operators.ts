/** Prints operators, and the `=` between a name and its value. Chains may be any length, so loops walk them. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import { rankOf } from "../../../../grammar/precedence.ts";
import type { ExpressionOf, Expression } from "../../../../grammar/syntax.ts";
import type { Position, Printer } from "../printer.ts";

const { align, group, indent, indentIfBreak, line } = builders;

/** Past this many, the arms of `a ? b : c ? d : …` are no longer indented one further each. */
const MOST_STEPPED_ARMS = 8;

export function printUnary(p: Printer, { operator, operand }: ExpressionOf<"unary">): Doc {
  const sign = p.token(operator);
  // `--` and `++` are other tokens.
  const wouldJoin = (operator === "-" || operator === "+") && p.peek().startsWith(operator);
  return [sign, wouldJoin ? " " : "", p.expression(operand, "operand")];
}

/** Operators of one precedence break together, each at the end of its line. */
export function printBinary(p: Printer, node: ExpressionOf<"binary">, position: Position): Doc {
  const links = [node];
  for (let { left } = node; continuesChain(p, left, node); left = left.left) links.push(left);
  links.reverse();
  const first = p.expression(links[0].left, "term");
  const rest = links.map((link): Doc => {
    if (link.operator === "..") return [p.token(".."), p.expression(link.right, "term")];
    const doc = [" ", p.separator(link.operator), hugs(link) ? " " : line, p.expression(link.right, "term")];
    // With no chain to keep in step, the right side may stay on the line where a long left side ends.
    const isAlone = position !== "enclosed" && node.left.kind !== "binary" && node.right.kind !== "binary";
    return isAlone ? group(doc) : doc;
  });
  if (position === "enclosed") return [first, rest];
  if (position === "indented" || hugs(node)) return group([first, rest]);
  return group([first, indent(rest)]);
}

function continuesChain(
  p: Printer,
  left: Expression,
  { operator }: ExpressionOf<"binary">,
): left is ExpressionOf<"binary"> {
  return left.kind === "binary" && rankOf(left.operator) === rankOf(operator) && p.parenthesesOf(left) === 0;
}

/** `found ?? Hit {` and `] / 16` keep the bracket on the operator's line. */
function hugs({ operator, left, right }: ExpressionOf<"binary">): boolean {
  if (left.kind === "array" && right.kind === "number") return true;
  return ["??", "||", "&&"].includes(operator) && (right.kind === "array" || right.kind === "structLiteral");
}

export function printConditional(p: Printer, node: ExpressionOf<"conditional">): Doc {
  const arms = [node];
  for (let { otherwise } = node; isBare(p, otherwise, "conditional"); otherwise = otherwise.otherwise) {
    arms.push(otherwise);
  }
  const branch = (doc: Doc): Doc => (p.options.useTabs ? indent(doc) : align(2, doc));
  const test = p.expression(node.condition, "indented");
  const parts = arms.map(({ then, otherwise }, index): Doc => {
    const consequent = [line, p.token("?"), " ", branch(p.expression(then, "indented"))];
    const next = arms[index + 1]?.condition ?? otherwise;
    return [consequent, line, p.token(":"), " ", branch(p.expression(next, "indented"))];
  });
  const rest = arms.length > MOST_STEPPED_ARMS ? parts : parts.reduceRight((inner, part) => [part, branch(inner)]);
  return group([test, indent(rest)]);
}

/** Whether an expression is of a kind, and not in parentheses. */
export function isBare<Kind extends Expression["kind"]>(
  p: Printer,
  node: Expression,
  kind: Kind,
): node is ExpressionOf<Kind> {
  return node.kind === kind && p.parenthesesOf(node) === 0;
}

/** What follows `=` or `:`. It starts on the same line if its beginning fits there, and breaks well from there. */
export function printValue(p: Printer, value: Expression): Doc {
  if (p.mustBreak || breaksAfterOperator(p, value)) return group(indent([line, p.expression(value, "indented")]));
  const id = Symbol("value");
  return [group(indent(line), { id }), indentIfBreak(p.expression(value), { groupId: id })];
}

function breaksAfterOperator(p: Printer, value: Expression): boolean {
  if (isBare(p, value, "binary")) return !hugs(value);
  return isBare(p, value, "conditional") && value.condition.kind === "binary";
}
