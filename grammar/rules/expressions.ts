/** The rules for expressions. */
import type { IOrAlt } from "chevrotain";
import { foreign } from "../explain.ts";
import { numberOf, stringOf } from "../literals.ts";
import type { Parser, Rules } from "../parser.ts";
import { OperatorChain, rankOf } from "../precedence.ts";
import { skipTypeArguments } from "../slips.ts";
import type { Block, Expression, Name, Pattern, TypeNode } from "../syntax.ts";
import { Identifier, Increment, Infix, Numeral, OptionalChain, Prefix, Quoted, token } from "../tokens.ts";
import { close, closeList } from "./closers.ts";
import { match } from "./match.ts";
import { annotation } from "./names.ts";
import { block } from "./statements.ts";
import { atFieldsInBraces, atPostfixStep, atTypeCalled } from "./gates.ts";

type LambdaParameter = { pattern: Pattern; type?: TypeNode };

type FieldValue = { name: Name; value: Expression };

export function expressionRules(p: Parser): Pick<Rules, "expression" | "size" | "caseValue"> {
  const expression = p.RULE("expression", (): Expression => {
    const chain = new OperatorChain();
    let last = p.SUBRULE(operand);
    p.MANY({
      GATE: () => !atOpenEnd(p),
      DEF: () => {
        p.OR([
          {
            ALT: () => {
              const operator = p.CONSUME(Infix).tokenType.name;
              p.ACTION(() => chain.addOperator(last, operator));
            },
          },
          {
            ALT: () => {
              p.CONSUME(token["?"]);
              const then = p.nested(() => p.SUBRULE(expression));
              p.CONSUME(token[":"]);
              p.ACTION(() => chain.addArm(last, then));
            },
          },
        ]);
        last = p.SUBRULE1(operand);
      },
    });
    return chain.end(last);
  });

  const size = p.RULE("size", () => chainFrom("+"));

  const caseValue = p.RULE("caseValue", () => chainFrom("^"));

  /** An expression with no operator looser than this one. */
  function chainFrom(loosest: string): Expression {
    const chain = new OperatorChain();
    let last = p.SUBRULE(operand);
    p.MANY({
      GATE: () => rankOf(p.peek()) >= rankOf(loosest),
      DEF: () => {
        const operator = p.CONSUME(Infix).tokenType.name;
        p.ACTION(() => chain.addOperator(last, operator));
        last = p.SUBRULE1(operand);
      },
    });
    return chain.end(last);
  }

  const operand = p.RULE("operand", (): Expression => {
    const start = p.index;
    let result = p.OR(primaries);
    let suffixes = 0;
    p.MANY({
      GATE: () => !/^(?:\+\+|--)$/.test(p.peek()) || atPostfixStep(p),
      DEF: () => {
        p.deepen();
        suffixes++;
        result = suffix(result, start);
      },
    });
    p.rise(suffixes);
    return result;
  });

  // The functions from here to `lambda` are parts of `operand`: as rules of their own they would take more stack.

  const primaries: IOrAlt<Expression>[] = [
    { GATE: () => atLambda(p), ALT: lambda },
    { ALT: () => p.SUBRULE(literal) },
    { ALT: parenthesized },
    { ALT: unary },
    { ALT: prefixStep },
    { ALT: array },
    { GATE: () => atFieldsInBraces(p), ALT: () => p.SUBRULE(bareLiteral) },
    { GATE: () => atTypeCalled(p), ALT: () => p.SUBRULE(typeName) },
    { GATE: () => p.atMatch(), ALT: () => p.SUBRULE(matchValue) },
    { GATE: () => atVariantLiteral(p), ALT: () => p.SUBRULE(variantLiteral) },
    { ALT: nameOrStruct },
  ];

  function suffix(target: Expression, start: number): Expression {
    return p.OR1<Expression>([
      { ALT: () => ({ kind: "call", callee: target, arguments: p.enclosed(callArguments), span: p.spanFrom(start) }) },
      { ALT: () => ({ kind: "index", target, indices: p.enclosed(indices), span: p.spanFrom(start) }) },
      {
        ALT: () => {
          p.CONSUME(OptionalChain);
          return { ...p.SUBRULE(optionalLink, { ARGS: [target] }), span: p.spanFrom(start) };
        },
      },
      {
        ALT: () => {
          const operator = p.CONSUME(Increment).image as "++" | "--";
          return { kind: "step", operator, isPrefix: false, target, span: p.spanFrom(start) };
        },
      },
      {
        ALT: () => {
          p.CONSUME(token["**"]);
          return { kind: "binary", operator: "**", left: target, right: p.SUBRULE1(operand), span: p.spanFrom(start) };
        },
      },
      {
        ALT: () => {
          p.CONSUME(token["."]);
          return { kind: "member", target, name: p.SUBRULE(p.rules.name), span: p.spanFrom(start) };
        },
      },
    ]);
  }

  /** The span takes in the parentheses, so that the text of any expression can be quoted as an operand. */
  function parenthesized(): Expression {
    const start = p.index;
    p.CONSUME(token["("]);
    const inner = p.nested(() => p.SUBRULE(expression));
    close(p, start, ")");
    return { ...inner, span: p.spanFrom(start) };
  }

  /** `-x ** 2` is `-(x ** 2)`, since the operand takes the power. */
  function unary(): Expression {
    const start = p.index;
    const operator = p.CONSUME(Prefix).tokenType.name as "-" | "+" | "!" | "~";
    return { kind: "unary", operator, operand: p.nested(() => p.SUBRULE(operand)), span: p.spanFrom(start) };
  }

  function prefixStep(): Expression {
    const start = p.index;
    const operator = p.CONSUME1(Increment).image as "++" | "--";
    return {
      kind: "step",
      operator,
      isPrefix: true,
      target: p.nested(() => p.SUBRULE2(operand)),
      span: p.spanFrom(start),
    };
  }

  function array(): Expression {
    const start = p.index;
    return { kind: "array", items: p.enclosed(arrayItems), span: p.spanFrom(start) };
  }

  function nameOrStruct(): Expression {
    const start = p.index;
    const name = { text: p.CONSUME(Identifier, { ERR_MSG: "an expression" }).image, span: p.spanFrom(start) };
    if (!name.text) return { kind: "invalid", span: name.span };
    skipTypeArguments(p);
    const fields = p.OPTION({ GATE: () => atFields(p, name), DEF: () => p.enclosed(fieldValues) });
    return fields ? { kind: "structLiteral", name, fields, span: p.spanFrom(start) } : { kind: "name", ...name };
  }

  function lambda(): Expression {
    const start = p.index;
    const parameters = p.SUBRULE(lambdaHead);
    p.deepen();
    const body = p.OR2(lambdaBodies);
    p.rise(1);
    return { kind: "lambda", parameters, body, span: p.spanFrom(start) };
  }

  const lambdaBodies: IOrAlt<Block | Expression>[] = [
    { GATE: () => p.peek() === "{", ALT: () => block(p) },
    { ALT: () => p.SUBRULE1(expression) },
  ];

  const matchValue = p.RULE("matchValue", (): Expression => ({ kind: "match", ...match(p, p.rules.valueArms) }));

  const variantLiteral = p.RULE("variantLiteral", (): Expression => {
    const start = p.index;
    const name = p.SUBRULE(p.rules.name);
    p.CONSUME(token["."]);
    const variant = p.SUBRULE1(p.rules.name);
    return { kind: "structLiteral", name, variant, fields: p.enclosed(fieldValues), span: p.spanFrom(start) };
  });

  const bareLiteral = p.RULE("bareLiteral", (): Expression => {
    const start = p.index;
    const name = { text: "", span: p.spanFrom(start) };
    return { kind: "structLiteral", name, fields: p.enclosed(fieldValues), span: p.spanFrom(start) };
  });

  const typeName = p.RULE("typeName", (): Expression => {
    const start = p.index;
    return { kind: "typeName", type: p.SUBRULE(p.rules.namedType), span: p.spanFrom(start) };
  });

  /** What follows `?.`. Its span is left to the caller. */
  const optionalLink = p.RULE("optionalLink", (target: Expression): Expression => {
    const link = { optional: true, span: p.spanFrom(p.index) } as const;
    return p.OR<Expression>([
      { ALT: () => ({ kind: "call", callee: target, arguments: p.enclosed(callArguments), ...link }) },
      { ALT: () => ({ kind: "index", target, indices: p.enclosed(indices), ...link }) },
      { ALT: () => ({ kind: "member", target, name: p.SUBRULE(p.rules.name), ...link }) },
    ]);
  });

  const lambdaHead = p.RULE("lambdaHead", (): LambdaParameter[] => {
    const parameters = p.OR<LambdaParameter[]>([
      { ALT: () => p.enclosed(lambdaParameters) },
      { ALT: () => p.CONSUME(token._) && [{ pattern: { kind: "skip", span: consumed() } }] },
      { ALT: () => [{ pattern: { kind: "name", ...p.SUBRULE(p.rules.name) } }] },
    ]);
    const colon = p.index;
    if (annotation(p)) p.report(foreign(p.scan, "lambdaResult", colon, p.index - 1));
    p.CONSUME(token["=>"]);
    return parameters;
  });

  const lambdaParameters = p.RULE("lambdaParameters", (): LambdaParameter[] => {
    const open = p.index;
    p.CONSUME(token["("]);
    const parameters = p.list(")", () => ({ pattern: p.SUBRULE(p.rules.pattern), type: annotation(p) }));
    closeList(p, open, ")");
    return parameters;
  });

  const literal = p.RULE("literal", (): Expression => p.OR(literals));

  const consumed = (): Expression["span"] => p.spanFrom(p.index - 1);
  const literals: IOrAlt<Expression>[] = [
    { ALT: () => ({ kind: "number", ...numberOf(p.CONSUME(Numeral).image), span: consumed() }) },
    { ALT: () => ({ kind: "string", value: stringOf(p.CONSUME(Quoted).image), span: consumed() }) },
    { ALT: () => p.CONSUME(token.true) && { kind: "boolean", value: true, span: consumed() } },
    { ALT: () => p.CONSUME(token.false) && { kind: "boolean", value: false, span: consumed() } },
    { ALT: () => p.CONSUME(token.null) && { kind: "null", span: consumed() } },
    { ALT: () => p.CONSUME(token._) && { kind: "placeholder", span: consumed() } },
  ];

  const callArguments = p.RULE("callArguments", (): Expression[] => {
    const open = p.index;
    p.CONSUME(token["("]);
    const items = p.list(")", () => p.SUBRULE(expression));
    closeList(p, open, ")");
    return items;
  });

  const indices = p.RULE("indices", (): Expression[] => {
    const open = p.index;
    p.CONSUME(token["["]);
    if (p.peek() === "]") p.fail("an index");
    const items = p.list("]", subscript);
    close(p, open, "]");
    return items;
  });

  /** An index or a range, either end of which may be left out. It is a part of `indices`. */
  function subscript(): Expression {
    const start = p.index;
    const left = p.OPTION_IF(
      () => p.peek() !== "..",
      () => p.SUBRULE(expression),
    );
    const open = p.OPTION((): Expression => {
      p.CONSUME(token[".."]);
      const right = p.OPTION1({ GATE: () => !left, DEF: () => p.SUBRULE1(expression) });
      return { kind: "openRange", left, right, span: p.spanFrom(start) };
    });
    return open ?? left!;
  }

  const arrayItems = p.RULE("arrayItems", (): Expression[] => {
    const open = p.index;
    p.CONSUME(token["["]);
    const items = p.nested(() => p.list("]", () => p.SUBRULE(expression)));
    closeList(p, open, "]");
    return items;
  });

  const fieldValues = p.RULE("fieldValues", () => {
    const open = p.index;
    p.CONSUME(token["{"]);
    const entries: IOrAlt<FieldValue>[] = [
      { GATE: () => p.index === open + 1, ALT: () => p.SUBRULE(spread) },
      { ALT: () => p.SUBRULE(fieldValue) },
    ];
    const fields = p.nested(() => p.list("}", () => p.OR(entries)));
    close(p, open, "}", "`:`, `,` or `}`");
    return fields;
  });

  const spread = p.RULE("spread", (): FieldValue => {
    p.CONSUME(token["..."]);
    return { name: { text: "", span: p.spanFrom(p.index - 1) }, value: p.SUBRULE(expression) };
  });

  const fieldValue = p.RULE("fieldValue", (): FieldValue => {
    const name = p.SUBRULE(p.rules.name);
    const value = p.OPTION(() => {
      p.CONSUME(token[":"]);
      return p.SUBRULE(expression);
    });
    return { name, value: value ?? { kind: "name", ...name } };
  });

  return { expression, size, caseValue };
}

/** The `..` of `xs[1..]` or `g[1.., y]`, which is no operator. */
function atOpenEnd(p: Parser): boolean {
  return p.peek() === ".." && (p.peek(1) === "]" || p.peek(1) === ",");
}

/** `x =>`, `_ =>` or `(…) =>`. A `(x:` can begin nothing else, even if its arrow is missing. */
function atLambda(p: Parser): boolean {
  if (p.peek() === "(") return p.atArrowParameters() || (p.peek(1) === "Identifier" && p.peek(2) === ":");
  return p.peek(1) === "=>" && p.index + 1 !== p.arm.arrow && (p.peek() === "Identifier" || p.peek() === "_");
}

/** `Shape.Sphere {`, with a field or a `}` to tell it from the block of `if a.b {`. */
function atVariantLiteral(p: Parser): boolean {
  return p.peek(1) === "." && p.peek(2) === "Identifier" && atFieldsInBraces(p, 3);
}

/** A brace after a name opens a struct literal, unless it looks like the block of `if (a > b {`. */
function atFields(p: Parser, name: Name): boolean {
  return atFieldsInBraces(p) || (p.peek() === "{" && /^\p{Lu}\p{Ll}/u.test(name.text));
}
