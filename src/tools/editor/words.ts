/**
 * Every name that a file spells, and the stretch over which each local is in sight. This comes from the syntax tree, so
 * it covers what the checker never reads: a template with no use, a branch that is ruled out, the rest of a broken call.
 */
import { isOperatorName, namesIn } from "../../../grammar/queries.ts";
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";

export interface Word extends Syntax.Name {
  /** A `member` follows a dot or names a field in braces; a `method` is one that is called. The rest are `plain`. */
  readonly role: "plain" | "member" | "method" | "declared-field";
  /** In `Body { pos }` and `const { pos } = body` there are two words in one place: the field's, then the variable's. */
  readonly isShorthand?: boolean;
}

export interface LocalName extends Syntax.Name {
  readonly from: number;
  readonly to: number;
}

export interface Words {
  /** In the order of the text. */
  readonly words: readonly Word[];
  readonly locals: readonly LocalName[];
}

type Node = Syntax.Declaration | Syntax.Statement | Syntax.Expression | Syntax.TypeNode | Syntax.Pattern;

export function wordsOf(module: Syntax.Module): Words {
  const words: Word[] = [];
  const locals: LocalName[] = [];
  const shorthands = new Set<number>();
  const add = ({ text, span }: Syntax.Name, role: Word["role"] = "plain"): void =>
    void words.push({ text, span, role });
  const declare = (names: readonly Syntax.Name[], from: number, to: number): void => {
    for (const { text, span } of names) locals.push({ text, span, from, to });
  };
  const addField = (name: Syntax.Name, value: { readonly span: Span }): void => {
    add(name, "member");
    if (value.span.start === name.span.start) shorthands.add(name.span.start);
  };

  for (const { imported, local } of module.imports.flatMap(({ names }) => names)) {
    add(imported);
    if (local.span.start !== imported.span.start) add(local);
  }
  // Chains of operators may be any length, so this is a work list. Each node comes with the end of its scope.
  const work: [Node, number][] = module.declarations.map((declaration) => [declaration, declaration.span.end]);
  const callees = new Set<Node>();
  for (const [node, outerEnd] of work) {
    const end = node.kind === "block" || node.kind === "for" ? node.span.end : outerEnd;
    if ("name" in node) add(node.name, node.kind !== "member" ? "plain" : callees.has(node) ? "method" : "member");
    if ("generics" in node) {
      const names = node.generics.map(({ name }) => name);
      for (const name of names) add(name);
      declare(names, node.name.span.end, end);
    }
    switch (node.kind) {
      case "name":
        add(node);
        break;
      case "call":
        callees.add(node.callee);
        break;
      case "struct":
        for (const { name } of node.fields) add(name, "declared-field");
        break;
      case "enum":
        for (const { name } of node.variants.flatMap((variant) => [variant, ...(variant.fields ?? [])]))
          add(name, "declared-field");
        break;
      case "match":
      case "matchStatement":
        for (const { cases, body, span } of node.arms) {
          declare(
            cases.flatMap(({ fields }) => (fields ? namesIn(fields) : [])),
            body.span.start,
            span.end,
          );
        }
        break;
      case "structLiteral":
        if (node.variant) add(node.variant, "member");
        for (const { name, value } of node.fields) addField(name, value);
        break;
      case "fields":
        for (const { name, pattern } of node.fields) addField(name, pattern);
        break;
      case "function":
        for (const { name, span } of node.parameters) {
          add(name);
          declare([name], span.end, end);
        }
        break;
      case "lambda":
        declare(
          node.parameters.flatMap(({ pattern }) => namesIn(pattern)),
          node.body.span.start,
          node.span.end,
        );
        break;
      case "forOf":
        declare(namesIn(node.pattern), node.body.span.start, node.span.end);
        break;
      case "variables":
        for (const { pattern, type, value } of node.variables)
          declare(namesIn(pattern), (value ?? type ?? pattern).span.end, end);
        break;
    }
    for (const child of nodesIn(node)) work.push([child, end]);
  }
  const named = words.filter(({ text }) => text !== "" && !isOperatorName(text));
  named.sort((a, b) => a.span.start - b.span.start || Number(a.role === "plain") - Number(b.role === "plain"));
  return { words: named.map((word) => ({ ...word, isShorthand: shorthands.has(word.span.start) })), locals };
}

/** The nearest nodes inside one, through whatever lists and records hold them. */
function nodesIn(holder: object): Node[] {
  return Object.entries(holder).flatMap(([key, part]: [string, unknown]) => {
    if (typeof part !== "object" || part === null || key === "span" || key === "name") return [];
    return "kind" in part ? [part as Node] : nodesIn(part);
  });
}
