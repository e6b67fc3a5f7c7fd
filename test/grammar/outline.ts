/** Syntax trees as short text with every grouping written out, for tests to compare. */
import { parse, type Parsed } from "../../grammar/parse.ts";
import type { Expression, Pattern, Statement, TypeNode } from "../../grammar/syntax.ts";

export function parseText(text: string): Parsed {
  return parse({ path: "test.nk", name: "test.nk", text, library: false });
}

/** The statements of the first function. */
export function bodyOf({ module }: Parsed): readonly Statement[] {
  const [first] = module.declarations;
  if (first?.kind !== "function" || first.body.kind !== "block") throw new Error("no function with a block");
  return first.body.statements;
}

type Node = Expression | Statement | TypeNode | Pattern;

const list = (nodes: readonly Node[], separator = ", "): string => nodes.map(outline).join(separator);
const after = (prefix: string, node?: Node): string => (node ? prefix + outline(node) : "");

export function outline(node: Node): string {
  switch (node.kind) {
    case "number":
      return `${node.value}${node.decimal ? "d" : ""}`;
    case "boolean":
    case "string":
      return JSON.stringify(node.value);
    case "name":
      return node.text;
    case "unary":
      return `(${node.operator}${outline(node.operand)})`;
    case "step":
      return node.isPrefix ? `(${node.operator}${outline(node.target)})` : `(${outline(node.target)}${node.operator})`;
    case "typeName":
      return outline(node.type);
    case "doWhile":
      return `do(${list([node.body, node.condition], ": ")})`;
    case "binary":
      return `(${outline(node.left)} ${node.operator} ${outline(node.right)})`;
    case "conditional":
      return `(${outline(node.condition)} ? ${outline(node.then)} : ${outline(node.otherwise)})`;
    case "array":
    case "items":
      return `[${list(node.items)}]`;
    case "structLiteral":
      return `${node.name.text}{${node.fields.map(({ name, value }) => name.text + after(": ", value)).join(", ")}}`;
    case "fields":
      return `{${node.fields.map(({ name, pattern }) => name.text + after(": ", pattern)).join(", ")}}`;
    case "member":
      return `${outline(node.target)}${node.optional ? "?." : "."}${node.name.text}`;
    case "index":
      return `${outline(node.target)}[${list(node.indices)}]`;
    case "call":
      return `${outline(node.callee)}(${list(node.arguments)})`;
    case "lambda":
      return `(|${node.parameters.map(({ pattern, type }) => outline(pattern) + after(": ", type)).join(", ")}| ${outline(node.body)})`;
    case "named":
      return node.name.text + (node.arguments.length > 0 ? `<${list(node.arguments)}>` : "");
    case "fixedType":
      return `fixed(${outline(node.element)}, ${outline(node.length)})`;
    case "bufferType":
      return `buffer${node.rank}(${outline(node.element)})`;
    case "optionalType":
      return `optional(${outline(node.value)})`;
    case "functionType":
      return `function(${list(node.parameters.map(({ type }) => type))}; ${outline(node.result)})`;
    case "block":
      return `{${list(node.statements, "; ")}}`;
    case "variables":
      return `${node.keyword} ${node.variables.map(({ pattern, type, value }) => outline(pattern) + after(": ", type) + after(" = ", value)).join(", ")}`;
    case "assign":
      return `${outline(node.target)} ${node.operator ?? ""}= ${outline(node.value)}`;
    case "expression":
      return outline(node.value);
    case "if":
      return `if(${node.arms.map((arm) => list([arm.condition, arm.body], ": ")).join(" | ")}${after(" | ", node.otherwise)})`;
    case "while":
      return `while(${list([node.condition, node.body], ": ")})`;
    case "forOf":
      return `for(${outline(node.pattern)} of ${list([node.sequence, node.body], ": ")})`;
    case "for":
      return `for(${list(node.start)};${after(" ", node.condition)}; ${list(node.step)}: ${outline(node.body)})`;
    case "return":
      return `return${after(" ", node.value)}`;
    case "assert":
      return `assert(${outline(node.condition)}${after("; ", node.message)})`;
    default:
      return node.kind;
  }
}
