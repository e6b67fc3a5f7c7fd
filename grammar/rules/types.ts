/** The rules for types: `vec3`, `Ring<f64, 4>`, `f32[,]`, `f64[3]?` and `(f64) => f64`. */
import { spanOf } from "../explain.ts";
import type { Parser, Rules } from "../parser.ts";
import { retyped } from "../repair.ts";
import type { Expression, TypeNode } from "../syntax.ts";
import { Identifier, token } from "../tokens.ts";

export function typeRules(p: Parser): Pick<Rules, "type"> {
  const type = p.RULE("type", (): TypeNode => {
    const start = p.index;
    let result = p.or(0, [
      { GATE: () => p.atArrowParameters(), ALT: () => p.SUBRULE(functionType) },
      { ALT: () => p.SUBRULE(parenthesizedType) },
      { ALT: () => p.SUBRULE(namedType) },
      { ALT: () => missingType(p) },
    ]) as TypeNode;
    let outer: number | undefined;
    p.many(0, () => {
      result = p.or(1, [
        { ALT: () => arraySuffix(p, result, start) },
        {
          ALT: () => {
            p.CONSUME(token["?"]);
            return { kind: "optionalType", value: result, span: p.spanFrom(start) };
          },
        },
      ]) as TypeNode;
      const depth = p.enter();
      outer ??= depth;
    });
    if (outer !== undefined) p.leave(outer);
    return result;
  });

  const functionType = p.RULE("functionType", (): TypeNode => {
    const start = p.index;
    p.CONSUME(token["("]);
    const depth = p.enter();
    const parameters = p.list(")", () => {
      const name = p.peek(1) === ":" ? p.name() : undefined;
      if (name) p.accept(":");
      return { name, type: p.SUBRULE(type) };
    });
    p.close(start, ")", "`,` or `)`");
    p.expect(token["=>"]);
    const result = p.SUBRULE(type);
    p.leave(depth);
    return { kind: "functionType", parameters, result, span: p.spanFrom(start) };
  });

  const parenthesizedType = p.RULE("parenthesizedType", (): TypeNode => {
    const start = p.index;
    p.CONSUME(token["("]);
    const depth = p.enter();
    const inner = p.SUBRULE(type);
    p.leave(depth);
    p.close(start, ")");
    return inner;
  });

  const namedType = p.RULE("namedType", (): TypeNode => {
    const start = p.index;
    const name = { text: p.CONSUME(Identifier).image, span: p.spanFrom(start) };
    const typeArguments = p.option(0, (): (TypeNode | Expression)[] => {
      p.CONSUME(token["<"]);
      const depth = p.enter();
      const items = p.list(">", () => (atSize(p) ? p.SUBRULE(p.rules.size) : p.SUBRULE(type)));
      p.leave(depth);
      closeAngle(p);
      return items;
    });
    return { kind: "named", name, arguments: typeArguments ?? [], span: p.spanFrom(start) };
  });

  return { type };
}

/** Consumes one `>`, which may be the first character of `>>` or `>=`. */
export function closeAngle(p: Parser): void {
  const found = p.scan.tokens[p.index];
  if (p.peek().length > 1 && p.peek().startsWith(">") && found.image.length > 1) {
    const rest = found.image.slice(1);
    p.scan.tokens[p.index] = { ...retyped(found, token[rest]), image: rest, startOffset: found.startOffset + 1 };
  } else p.expect(token[">"], "`,` or `>`");
}

function missingType(p: Parser): TypeNode {
  p.fail("a type");
  return { kind: "invalidType", span: p.spanFrom(p.index) };
}

function arraySuffix(p: Parser, element: TypeNode, start: number): TypeNode {
  const open = p.index;
  p.CONSUME(token["["]);
  if (p.peek() !== "]" && p.peek() !== ",") {
    const depth = p.enter();
    const length = p.SUBRULE(p.rules.expression);
    p.leave(depth);
    p.close(open, "]");
    return { kind: "fixedType", element, length, span: p.spanFrom(start) };
  }
  let rank = 1;
  while (p.accept(",")) rank++;
  p.close(open, "]");
  if (rank > 3) p.damage({ kind: "gridRank", span: spanOf(p.scan, open, p.index - 1), details: { rank } });
  return { kind: "bufferType", element, rank: Math.min(rank, 3) as 1 | 2 | 3, span: p.spanFrom(start) };
}

/** Whether a type argument can only be a size. A bare name could be either, and is read as a type. */
function atSize(p: Parser): boolean {
  if (p.peek() === "Identifier") return /^(?:[-+*/%.(]|\*\*)$/.test(p.peek(1));
  if (p.peek() === "(") return !p.atArrowParameters() && p.peek(1) !== "(";
  return ["Numeral", "Quoted", "true", "false", "-"].includes(p.peek());
}
