/** Compares expressions. Only names, literals, reads, calls and operators can match; anything else is unlike all others. */
import type { Expression, Identifier, Literal } from "./nodes.ts";

type Leaf = Identifier | Literal;

/** Whether they are written the same. */
export function areSame(a: Expression, b: Expression): boolean {
  return match(
    a,
    b,
    (x, y) => x === y || (x.kind === "literal" && y.kind === "literal" && Object.is(x.value, y.value)),
  );
}

/** Whether they differ at most in their names and literals, as `x * dt` and `y * 2` do. */
export function areAlike(a: Expression, b: Expression): boolean {
  return match(a, b, () => true);
}

function match(a: Expression, b: Expression, leavesMatch: (a: Leaf, b: Leaf) => boolean): boolean {
  if (isLeaf(a) && isLeaf(b)) return leavesMatch(a, b);
  const [first, second] = [partsOf(a), partsOf(b)];
  if (!first || !second || a.kind !== b.kind || first.length !== second.length) return false;
  return first.every((part, i) => {
    const other = second[i];
    return typeof part === "object" && typeof other === "object" ? match(part, other, leavesMatch) : part === other;
  });
}

function isLeaf(expression: Expression): expression is Leaf {
  return expression.kind === "identifier" || expression.kind === "literal";
}

function partsOf(expression: Expression): readonly (Expression | string)[] | undefined {
  switch (expression.kind) {
    case "member":
      return [expression.target, expression.optional ? "?." : ".", expression.key];
    case "index":
      return [expression.target, expression.index];
    case "call":
      return [expression.callee, ...expression.operands];
    case "unary":
      return [expression.operator, expression.operand];
    case "binary":
      return [expression.operator, expression.left, expression.right];
    case "conditional":
      return [expression.test, expression.then, expression.otherwise];
    case "nonNull":
      return [expression.operand];
    default:
      return undefined;
  }
}
