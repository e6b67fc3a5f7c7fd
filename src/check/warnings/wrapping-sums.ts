/**
 * Finds an integer sum of run-time length that is then made a float. It wraps at 32 bits before it gets there, so the
 * mean of a large frame of bytes comes out negative.
 *
 *     pixels.sum() / pixels.length   →   f64(pixels).sum() / pixels.length
 */
import { textOf, type Span } from "../../../grammar/source.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Advice } from "../../diagnostics/problem.ts";
import type { Callable, Expression, ExpressionOf, Local } from "../../typed/tree.ts";
import { isFloat } from "../../typed/types.ts";
import type { Checker } from "../context.ts";
import { isIntegral, scalarOf } from "../types/type-rules.ts";

type Sum = ExpressionOf<"reduction">;
type FirstValues = ReadonlyMap<Local, Expression>;

/** What has wrapped before one of these is still wrong after it. */
const KEEP_ERRORS: readonly unknown[] = ["add", "subtract", "multiply", "negate", "quotient", "abs", "min", "max"];

export function warnOfWrappingSums(
  conversions: readonly ExpressionOf<"convert">[],
  firstValues: FirstValues,
  { problems }: Checker,
): void {
  const toFloats = conversions.filter(({ type }) => isFloat(scalarOf(type)?.name ?? "i32"));
  // Each value is looked at once. It is noted whether the way to it left the function, whose result type is then involved.
  const reached = new Map<Expression, boolean>(toFloats.map(({ operand }) => [operand, false]));
  for (const [value, isReturned] of reached) {
    const scalar = scalarOf(value.type);
    if (!scalar || scalar.untyped || !isIntegral(scalar)) continue;
    if (value.kind === "reduction" && mayWrap(value, firstValues)) {
      problems.push({ entry: typeProblems.wrappingSum, span: value.span, ...adviceFor(value, isReturned) });
    }
    for (const source of sourcesOf(value, firstValues)) {
      if (!reached.has(source)) reached.set(source, isReturned || value.kind === "call");
    }
  }
}

/** The integers that a value is computed from. */
function sourcesOf(value: Expression, firstValues: FirstValues): readonly Expression[] {
  switch (value.kind) {
    case "local":
      return [firstValues.get(value.local) ?? []].flat();
    case "let":
      return [value.value];
    case "elementwise":
      return KEEP_ERRORS.includes(value.operation) ? value.operands : [];
    case "index":
    case "swizzle":
      return [value.target];
    case "construct":
      return value.parts;
    case "conditional":
      return [...value.arms.map((arm) => arm.value), value.otherwise];
    case "call":
      return value.target.span.file.library ? [] : [resultOf(value.target) ?? []].flat();
    default:
      return [];
  }
}

/** What the last statement returns. */
function resultOf({ body }: Callable): Expression | undefined {
  const last = body.at(-1);
  return last?.kind === "return" ? last.value : undefined;
}

function mayWrap({ operation, source }: Sum, firstValues: FirstValues): boolean {
  const follow = (value: Expression): Expression => {
    const first = value.kind === "local" && value.local.mode === "value" ? firstValues.get(value.local) : undefined;
    return first ? follow(first) : value;
  };
  return operation === "sum" && !hasFixedLength(source, follow) && !isZeroOrOne(source, follow);
}

type Follow = (value: Expression) => Expression;

function hasFixedLength(sequence: Expression, follow: Follow): boolean {
  const value = follow(sequence);
  const isFixed = (part: Expression): boolean => hasFixedLength(part, follow);
  const isFixedApart = (start: Expression | undefined, end: Expression): boolean =>
    (start ? baseOf(follow(start)) : "") === baseOf(follow(end));
  if (value.type.kind === "array") return true;
  switch (value.kind) {
    case "constant":
      return true;
    case "range":
      return isFixedApart(value.start, value.end);
    case "view": {
      const { view, target } = value;
      if (view.kind !== "slice") return isFixed(target);
      return view.subscripts.every(
        (each) => each.kind === "index" || (each.end ? isFixedApart(each.start, each.end) : isFixed(target)),
      );
    }
    case "generate":
      return value.counts.every((count) => follow(count).kind === "constant");
    case "convert":
      return isFixed(value.operand);
    case "filter":
      return isFixed(value.source);
    case "map":
      return isFixed(value.sources[0]);
    case "elementwise":
      return value.operands
        .filter(({ type }) => type.kind === "buffer")
        .slice(0, 1)
        .every(isFixed);
    default:
      return false;
  }
}

/** The text of a bound without its constant offset, so that `i - 1` and `i + 2` have the same. */
function baseOf(bound: Expression): string {
  if (bound.kind === "constant") return "";
  const isOffset = bound.kind === "elementwise" && (bound.operation === "add" || bound.operation === "subtract");
  return isOffset && bound.operands[1].kind === "constant" ? baseOf(bound.operands[0]) : textOf(bound.span);
}

/** A count cannot wrap, since a sequence has fewer than 2^31 elements. */
function isZeroOrOne(term: Expression, follow: Follow): boolean {
  const value = follow(term);
  if (scalarOf(value.type)?.name === "bool") return true;
  switch (value.kind) {
    case "constant":
      return value.value === 0 || value.value === 1;
    case "convert":
      return isZeroOrOne(value.operand, follow);
    case "conditional":
      return [...value.arms.map((arm) => arm.value), value.otherwise].every((arm) => isZeroOrOne(arm, follow));
    case "elementwise":
      if (value.operation === "and") return value.operands.some((side) => side.kind === "constant" && side.value === 1);
      return value.operation === "select" && value.operands.every((operand) => isZeroOrOne(operand, follow));
    case "map":
    case "generate": {
      const { callback } = value;
      const returnsOnce =
        callback.kind === "lambda" && callback.lambda.body.every(({ kind }) => kind === "declare" || kind === "return");
      const result = returnsOnce ? resultOf(callback.lambda) : undefined;
      return result !== undefined && isZeroOrOne(result, follow);
    }
    default:
      return false;
  }
}

function adviceFor({ source, span }: Sum, isReturned: boolean): Advice {
  const [part, converted] = conversionOf(source);
  const { text } = span.file;
  const rewritten = text.slice(span.start, part.start) + converted + text.slice(part.end, span.end);
  const quote = rewritten.length <= 80 && !/[\r\n]/.test(rewritten) ? rewritten : "f64(xs).sum()";
  const hint = `add in doubles: write \`${quote}\`${isReturned ? ", and return a float" : ""}; for an average, write \`mean(…)\``;
  return { hint, fixes: isReturned ? [] : [{ title: "Add in doubles", edits: [{ span: part, text: converted }] }] };
}

/** The text to change, and what to put for it. A product may wrap by itself, so it is one factor that is converted. */
function conversionOf(source: Expression): [Span, string] {
  const isProduct = source.kind === "elementwise" && source.operation === "multiply";
  const { span } = isProduct ? source.operands[0] : source;
  return [span, `f64(${textOf(span)})`];
}
