/** Prints types: `Ring<f64, 4>`, `f32[,]`, `f64[3]?` and `(f64) => f64`. */
import type { Doc } from "prettier";
import { isTypeNode } from "../../../../grammar/queries.ts";
import type { Expression, TypeNode } from "../../../../grammar/syntax.ts";
import { printList, takeList, unbroken } from "../lists.ts";
import type { Printer } from "../printer.ts";

export function printType(p: Printer, node: TypeNode): Doc {
  // A type's span leaves out its parentheses.
  if (p.offset < node.span.start) return [p.token("("), p.type(node), p.token(")")];
  switch (node.kind) {
    case "named":
      return [p.token(), p.peek() === "<" ? printTypeArguments(p, node.arguments) : ""];
    case "fixedType":
      return [p.type(node.element), p.token("["), p.expression(node.length), p.token("]")];
    case "bufferType":
      return [
        p.type(node.element),
        p.token("["),
        Array.from({ length: node.rank - 1 }, () => p.token(",")),
        p.token("]"),
      ];
    case "optionalType":
      // `??` is another token.
      return [p.type(node.value), node.value.kind === "optionalType" ? " " : "", p.token("?")];
    case "functionType": {
      const parameters = printList(
        p,
        "()",
        node.parameters,
        ({ name, type }) => (name ? [p.token(), printAnnotation(p, type)] : p.type(type)),
        { trailingComma: "all" },
      );
      return [parameters, " ", p.token("=>"), " ", p.type(node.result)];
    }
    case "invalidType":
      throw new Error("a tree with errors cannot be formatted");
  }
}

/** `: Type`, if there is one. */
export function printAnnotation(p: Printer, type: TypeNode | undefined): Doc {
  return type ? [p.token(":"), " ", p.type(type)] : "";
}

function printTypeArguments(p: Printer, nodes: readonly (TypeNode | Expression)[]): Doc {
  const list = takeList(p, "<>", nodes, (node) => (isTypeNode(node) ? p.type(node) : p.expression(node)));
  return unbroken(p, list);
}
