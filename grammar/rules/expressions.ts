/**
 * The rules for expressions. Operators are read in a loop and grouped by precedence afterwards, so a long chain
 * costs no stack, and a level of nesting costs only a few rules.
 */
import type { IOrAlt } from "chevrotain";
import { foreign, spanOf } from "../explain.ts";
import { numberOf, stringOf } from "../literals.ts";
import type { Parser, Rules } from "../parser.ts";
import { kindAt } from "../scan.ts";
import type { BinaryOperator, Expression, Name, Pattern, TypeNode } from "../syntax.ts";
import { Identifier, Infix, Numeral, precedenceLevels, Prefix, Quoted, token } from "../tokens.ts";
import { isKnownType } from "./names.ts";
import { pattern } from "./patterns.ts";

const precedence = new Map(precedenceLevels.flatMap((level, rank) => level.map((symbol) => [symbol, rank])));
const rankOf = (operator: string): number => precedence.get(operator) ?? -1;

/** A left operand that waits for its operator's right side. */
interface Pending {
  readonly left: Expression;
  readonly operator: BinaryOperator;
}

export function expressionRules(p: Parser): Pick<Rules, "expression" | "size"> {
  const expression = p.RULE("expression", (): Expression => {
    const arms: { condition: Expression; then: Expression }[] = [];
    const pending: Pending[] = [];
    let last = p.SUBRULE(operand);
    for (;;) {
      if (precedence.has(p.peek())) {
        const operator = p.CONSUME(Infix).tokenType.name as BinaryOperator;
        pending.push({ left: group(pending, last, rankOf(operator)), operator });
      } else if (p.accept("?")) {
        const depth = p.enter();
        arms.push({ condition: group(pending, last, 0), then: p.SUBRULE(expression) });
        p.leave(depth);
        p.expect(token[":"]);
      } else break;
      last = p.SUBRULE(operand);
    }
    return arms.reduceRight<Expression>(
      (otherwise, arm) => ({ kind: "conditional", ...arm, otherwise, span: between(arm.condition, otherwise) }),
      group(pending, last, 0),
    );
  });

  const size = p.RULE("size", (): Expression => {
    const pending: Pending[] = [];
    let last = p.SUBRULE(operand);
    p.many(0, {
      GATE: () => rankOf(p.peek()) >= rankOf("+"),
      DEF: () => {
        const operator = p.CONSUME(Infix).tokenType.name as BinaryOperator;
        pending.push({ left: group(pending, last, rankOf(operator)), operator });
        last = p.SUBRULE(operand);
      },
    });
    return p.RECORDING_PHASE ? last : group(pending, last, 0);
  });

  const operand = p.RULE("operand", (): Expression => {
    const start = p.index;
    let result = p.or(0, primaries) as Expression;
    let outer: number | undefined;
    while (/^(?:[.([]|\*\*)$/.test(p.peek())) {
      const depth = p.enter();
      outer ??= depth;
      result = suffixed(result, start);
    }
    if (outer !== undefined) p.leave(outer);
    return result;
  });

  function suffixed(target: Expression, start: number): Expression {
    const open = p.index;
    if (p.accept(".")) return { kind: "member", target, name: p.name(), span: p.spanFrom(start) };
    if (p.accept("**")) {
      return { kind: "binary", operator: "**", left: target, right: p.SUBRULE(operand), span: p.spanFrom(start) };
    }
    if (p.accept("(")) {
      const items = p.list(")", item);
      p.close(open, ")", "`,` or `)`");
      return { kind: "call", callee: target, arguments: items, span: p.spanFrom(start) };
    }
    if (!p.accept("[")) return target;
    if (p.peek() === "]") p.fail("an index");
    const indices = p.list("]", item);
    p.close(open, "]");
    return { kind: "index", target, indices, span: p.spanFrom(start) };
  }

  const item = (): Expression => p.SUBRULE(expression);

  /** `-x ** 2` is `-(x ** 2)`, since the operand takes the power. */
  function unary(): Expression {
    const start = p.index;
    const operator = p.CONSUME(Prefix).tokenType.name as "-" | "+" | "!" | "~";
    const depth = p.enter();
    const inner = p.SUBRULE(operand);
    p.leave(depth);
    return { kind: "unary", operator, operand: inner, span: p.spanFrom(start) };
  }

  /** The span takes in the parentheses, so that the text of any expression can be quoted as an operand. */
  function parenthesized(): Expression {
    const start = p.index;
    p.CONSUME(token["("]);
    const depth = p.enter();
    const inner = p.SUBRULE(expression);
    p.leave(depth);
    p.close(start, ")");
    return { ...inner, span: p.spanFrom(start) };
  }

  function array(): Expression {
    const start = p.index;
    p.CONSUME(token["["]);
    const depth = p.enter();
    const items = p.list("]", item);
    p.leave(depth);
    p.close(start, "]", "`,` or `]`");
    return { kind: "array", items, span: p.spanFrom(start) };
  }

  function lambda(parameters: { pattern: Pattern; type?: TypeNode }[], start: number): Expression {
    p.expect(token["=>"]);
    const depth = p.enter();
    const body = p.peek() === "{" ? p.SUBRULE(p.rules.block) : p.SUBRULE(expression);
    p.leave(depth);
    return { kind: "lambda", parameters, body, span: p.spanFrom(start) };
  }

  function lambdaWithParentheses(): Expression {
    const start = p.index;
    p.CONSUME(token["("]);
    const parameters = p.list(")", () => ({
      pattern: pattern(p),
      type: p.accept(":") ? p.SUBRULE(p.rules.type) : undefined,
    }));
    p.close(start, ")", "`,` or `)`");
    const colon = p.index;
    if (p.accept(":")) {
      p.SUBRULE(p.rules.type);
      p.report(foreign(p.scan, "lambdaResult", colon, p.index - 1));
    }
    return lambda(parameters, start);
  }

  function named(): Expression {
    const start = p.index;
    const name = { text: p.CONSUME(Identifier).image, span: p.spanFrom(start) };
    if (p.peek() === "=>") return lambda([{ pattern: { kind: "name", ...name } }], start);
    if (p.peek() === "<") skipTypeArguments(p);
    if (!atFields(p, name)) return { kind: "name", ...name };
    const open = p.index;
    p.accept("{");
    const depth = p.enter();
    const fields = p.list("}", () => {
      const field = p.name();
      return { name: field, value: p.accept(":") ? item() : ({ kind: "name", ...field } as const) };
    });
    p.leave(depth);
    p.close(open, "}", "`:`, `,` or `}`");
    return { kind: "structLiteral", name, fields, span: p.spanFrom(start) };
  }

  function placeholder(): Expression {
    const span = spanOf(p.scan, p.index);
    p.CONSUME(token._);
    if (p.peek() !== "=>") return { kind: "placeholder", span };
    return lambda([{ pattern: { kind: "skip", span } }], p.index - 1);
  }

  const last = (): Expression["span"] => spanOf(p.scan, p.index - 1);
  const primaries: IOrAlt<Expression>[] = [
    { ALT: named },
    { ALT: () => ({ kind: "number", ...numberOf(p.CONSUME(Numeral).image), span: last() }) },
    {
      GATE: () => p.atArrowParameters() || (p.peek(1) === "Identifier" && p.peek(2) === ":"),
      ALT: lambdaWithParentheses,
    },
    { ALT: parenthesized },
    { ALT: unary },
    { ALT: array },
    { ALT: () => ({ kind: "string", value: stringOf(p.CONSUME(Quoted).image), span: last() }) },
    { ALT: () => ({ kind: "boolean", value: p.CONSUME(token.true).image === "true", span: last() }) },
    { ALT: () => ({ kind: "boolean", value: p.CONSUME(token.false).image === "true", span: last() }) },
    {
      ALT: () => {
        p.CONSUME(token.null);
        return { kind: "null", span: last() };
      },
    },
    { ALT: placeholder },
    {
      ALT: () => {
        p.fail("an expression");
        return { kind: "invalid", span: p.spanFrom(p.index) };
      },
    },
  ];

  return { expression, size };
}

/** Gives `right` to the waiting operators that bind at least as tightly as `rank`. */
function group(pending: Pending[], right: Expression, rank: number): Expression {
  let result = right;
  for (let top = pending.at(-1); top && rankOf(top.operator) >= rank; top = pending.at(-1)) {
    pending.pop();
    result = { kind: "binary", operator: top.operator, left: top.left, right: result, span: between(top.left, result) };
  }
  return result;
}

function between(first: Expression, last: Expression): Expression["span"] {
  return { file: first.span.file, start: first.span.start, end: last.span.end };
}

/** A brace after a name opens a struct literal, unless it looks like the block of `if (a > b {`. */
function atFields(p: Parser, name: Name): boolean {
  if (p.peek() !== "{") return false;
  const hasField = p.peek(1) === "Identifier" && /^[:,}]$/.test(p.peek(2));
  return hasField || p.peek(1) === "}" || /^\p{Lu}\p{Ll}/u.test(name.text);
}

/** Reports `f<f64>(x)` and `Ring<f64, 4> { … }`. `f<a, b>(x)` could be two comparisons. */
function skipTypeArguments(p: Parser): void {
  let end = p.index + 1;
  while (end < p.index + 16 && /^(?:Identifier|Numeral|,)$/.test(kindAt(p.scan, end))) end++;
  const next = kindAt(p.scan, end + 1);
  if (kindAt(p.scan, end) !== ">") return;
  const isCall = next === "(" && (end === p.index + 2 || isKnownType(p.scan.tokens[p.index + 1].image));
  if (next !== "{" && !isCall) return;
  p.damage({ kind: "typeArguments", span: spanOf(p.scan, p.index, end) });
  p.resume(end + 1);
}
