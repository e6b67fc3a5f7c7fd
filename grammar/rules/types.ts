/** The rules for types: `vec3`, `Ring<f64, 4>`, `f32[,]`, `f64[3]?` and `(f64) => f64`. */
import type { IOrAlt } from "chevrotain";
import type { Parser, Rules } from "../parser.ts";
import type { Expression, Name, TypeNode } from "../syntax.ts";
import { Identifier, token } from "../tokens.ts";
import { close, closeAngle, closeList } from "./closers.ts";

export function typeRules(p: Parser): Pick<Rules, "type" | "namedType"> {
  const type = p.RULE("type", (): TypeNode => {
    const start = p.index;
    let result = p.OR(bases);
    let suffixes = 0;
    p.MANY(() => {
      result = p.SUBRULE(typeSuffix, { ARGS: [result, start] });
      p.deepen();
      suffixes++;
    });
    p.rise(suffixes);
    return result;
  });

  const bases: IOrAlt<TypeNode>[] = [
    { GATE: () => p.atArrowParameters(), ALT: () => p.SUBRULE(functionType) },
    { ALT: () => p.SUBRULE(parenthesizedType) },
    { ALT: named },
  ];

  const namedType = p.RULE("namedType", named);

  function named(): TypeNode {
    const start = p.index;
    const name = { text: p.CONSUME(Identifier, { ERR_MSG: "a type" }).image, span: p.spanFrom(start) };
    if (!name.text) return { kind: "invalidType", span: name.span };
    const typeArguments = p.OPTION(() => {
      p.CONSUME(token["<"]);
      const items = p.nested(() => p.list(">", () => p.OR1(sizeOrType)));
      closeAngle(p);
      return items;
    });
    return { kind: "named", name, arguments: typeArguments ?? [], span: p.spanFrom(start) };
  }

  const sizeOrType: IOrAlt<TypeNode | Expression>[] = [
    { GATE: () => atSize(p), ALT: () => p.SUBRULE(p.rules.size) },
    { ALT: () => p.SUBRULE(type) },
  ];

  const functionType = p.RULE("functionType", (): TypeNode => {
    const start = p.index;
    p.CONSUME(token["("]);
    return p.nested(() => {
      const parameters = p.list(")", () => ({ name: parameterName(), type: p.SUBRULE(type) }));
      closeList(p, start, ")");
      p.CONSUME(token["=>"]);
      return { kind: "functionType", parameters, result: p.SUBRULE1(type), span: p.spanFrom(start) };
    });
  });

  function parameterName(): Name | undefined {
    return p.OPTION_IF(
      () => p.peek(1) === ":",
      () => {
        const name = p.SUBRULE(p.rules.name);
        p.CONSUME(token[":"]);
        return name;
      },
    );
  }

  const parenthesizedType = p.RULE("parenthesizedType", (): TypeNode => {
    const open = p.index;
    p.CONSUME(token["("]);
    const inner = p.nested(() => p.SUBRULE(type));
    close(p, open, ")");
    return inner;
  });

  /** `start` has a default for the run in which Chevrotain records the rule, which passes no arguments. */
  const typeSuffix = p.RULE("typeSuffix", (element: TypeNode, start: number = 0): TypeNode =>
    p.OR<TypeNode>([
      {
        GATE: () => p.peek(1) === "]" || p.peek(1) === ",",
        ALT: () => ({ kind: "bufferType", element, rank: p.SUBRULE(bufferRank), span: p.spanFrom(start) }),
      },
      { ALT: () => ({ kind: "fixedType", element, length: p.SUBRULE(fixedLength), span: p.spanFrom(start) }) },
      {
        ALT: () => {
          p.CONSUME(token["?"]);
          return { kind: "optionalType", value: element, span: p.spanFrom(start) };
        },
      },
    ]),
  );

  const bufferRank = p.RULE("bufferRank", (): 1 | 2 | 3 => {
    const open = p.index;
    let rank = 1;
    p.CONSUME(token["["]);
    p.MANY(() => {
      p.CONSUME(token[","]);
      rank++;
    });
    close(p, open, "]");
    if (rank > 3) p.damage({ kind: "gridRank", span: p.spanFrom(open), details: { rank } });
    return Math.min(rank, 3) as 1 | 2 | 3;
  });

  const fixedLength = p.RULE("fixedLength", (): Expression => {
    const open = p.index;
    p.CONSUME(token["["]);
    const length = p.nested(() => p.SUBRULE(p.rules.expression));
    close(p, open, "]");
    return length;
  });

  return { type, namedType };
}

/** Whether a type argument can only be a size. A bare name could be either, and is read as a type. */
function atSize(p: Parser): boolean {
  if (p.peek() === "Identifier") return /^(?:[-+*/%.(]|\*\*)$/.test(p.peek(1));
  if (p.peek() === "(") return !p.atArrowParameters() && p.peek(1) !== "(";
  return ["Numeral", "Quoted", "true", "false", "-"].includes(p.peek());
}
