/** Prints lambdas. */
import type { Doc } from "prettier";
import { builders, utils } from "prettier/doc";
import type { ExpressionOf, Expression } from "../../../../grammar/syntax.ts";
import { printList, trailingComma } from "../lists.ts";
import type { Printer } from "../printer.ts";
import { printAnnotation } from "./types.ts";

const { group, indent, line, softline } = builders;

type Lambda = ExpressionOf<"lambda">;

export interface LambdaLayouts {
  readonly alone: Doc;
  /** As the last argument of a call, with its parameters on the call's line, and the call's `)` below its body. */
  readonly hugged: Doc;
}

export function printLambda(p: Printer, { parameters, body }: Lambda): LambdaLayouts {
  const head = [printParameters(p, parameters), " ", p.token("=>")];
  const flatHead = utils.willBreak(head) ? head : utils.removeLines(head);
  if (body.kind === "block" || (opensBracket(body) && !p.mustBreak)) {
    const doc = body.kind === "block" ? p.statement(body) : p.expression(body);
    return { alone: group([head, " ", doc]), hugged: group([flatHead, " ", doc], { shouldBreak: true }) };
  }
  const indented = indent([line, p.expression(body, "indented")]);
  return {
    alone: group([head, group(indented)]),
    hugged: group([flatHead, indented, trailingComma(p, "all"), softline], { shouldBreak: true }),
  };
}

/** Whether a body breaks well from the line of its `=>` or `=`. */
export function opensBracket(body: Expression): boolean {
  return body.kind === "array" || body.kind === "structLiteral" || body.kind === "lambda" || body.kind === "match";
}

/** A lone name has parentheses as the option `arrowParens` says. */
function printParameters(p: Printer, parameters: Lambda["parameters"]): Doc {
  const wantsParentheses = p.options.arrowParens === "always";
  if (p.peek() !== "(") return wantsParentheses ? ["(", p.token(), ")"] : p.token();
  const isLoneName = /^(?:Identifier|_)$/.test(p.peek(1)) && parameters.length === 1 && !parameters[0].type;
  if (isLoneName && !wantsParentheses && !p.hasComments(1)) {
    const name = [p.respelled(""), p.token()];
    p.drop(",");
    p.drop(")");
    return name;
  }
  const print = ({ pattern, type }: Lambda["parameters"][number]): Doc => [
    p.pattern(pattern),
    printAnnotation(p, type),
  ];
  return printList(p, "()", parameters, print, { trailingComma: "all" });
}
