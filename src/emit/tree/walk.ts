/** Questions about a tree, and a way to rewrite its statements. */
import { statements } from "./js.ts";
import type {
  Binding,
  Code,
  Declaration,
  Expression,
  Identifier,
  Member,
  Signature,
  Statement,
  Type,
} from "./nodes.ts";

export type Node = Expression | Type | Statement | Declaration | Member;

/** A node, or lists of them that nest freely. */
export type Nodes = Node | undefined | readonly Nodes[];

/** Visits every node, in no particular order. A name is not visited where it is declared. */
export function walk(nodes: Nodes, visit: (node: Node) => void): void {
  const waiting = [nodes];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (next === undefined) continue;
    if ("kind" in next) {
      visit(next);
      waiting.push(childrenOf(next));
    } else {
      for (const part of next) waiting.push(part);
    }
  }
}

export function someNode(nodes: Nodes, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(nodes, (node) => (found ||= test(node)));
  return found;
}

/** Tells how often each symbol is read or assigned. */
export function countUses(nodes: Nodes): (symbol: Identifier) => number {
  const counts = new Map<Identifier, number>();
  walk(nodes, (node) => node.kind === "identifier" && counts.set(node, (counts.get(node) ?? 0) + 1));
  return (symbol) => counts.get(symbol) ?? 0;
}

export function uses(nodes: Nodes, symbol: Identifier): boolean {
  return someNode(nodes, (node) => node === symbol);
}

/** Puts what `replace` gives in the place of a statement, at any depth, but not inside nested functions. */
export function replaceStatements(code: Code, replace: (statement: Statement) => Code | undefined): Statement[] {
  const inside = (body: Code): Statement[] => replaceStatements(body, replace);
  return statements(statements(code).map((statement) => replace(statement) ?? mapBodies(statement, inside)));
}

function mapBodies(statement: Statement, change: (body: Code) => Statement[]): Statement {
  switch (statement.kind) {
    case "if":
      return { ...statement, then: change(statement.then), otherwise: change(statement.otherwise) };
    case "switch":
      return { ...statement, cases: statement.cases.map(({ values, body }) => ({ values, body: change(body) })) };
    case "row":
    case "block":
    case "while":
    case "for":
    case "forOf":
      return { ...statement, body: change(statement.body) };
    default:
      return statement;
  }
}

function childrenOf(node: Node): Nodes {
  switch (node.kind) {
    case "identifier":
    case "literal":
    case "comment":
    case "break":
    case "continue":
      return undefined;
    case "array":
    case "tupleType":
      return node.elements;
    case "object":
      return node.properties.map(([, value]) => value);
    case "spread":
    case "unary":
    case "postfix":
    case "nonNull":
      return node.operand;
    case "cast":
      return [node.operand, node.type];
    case "member":
      return node.target;
    case "index":
      return [node.target, node.index];
    case "call":
    case "new":
      return [node.callee, node.typeArguments, node.operands];
    case "binary":
      return [node.left, node.right];
    case "assign":
      return [node.target, node.value];
    case "conditional":
    case "if":
      return [node.test, node.then, node.otherwise];
    case "arrow":
    case "method":
      return [partsOfSignature(node), node.body];
    case "function":
      return [partsOfSignature(node), node.overloads?.map(partsOfSignature), node.body];
    case "namedType":
      return [node.name, node.typeArguments];
    case "typeOf":
      return node.name;
    case "unionType":
      return node.options;
    case "arrayType":
      return node.element;
    case "objectType":
    case "interface":
      return node.properties.map(({ type }) => type);
    case "functionType":
      return partsOfSignature(node);
    case "variables":
      return node.bindings.map(partsOfBinding);
    case "expression":
    case "return":
    case "throw":
      return node.value;
    case "row":
    case "block":
      return node.body;
    case "while":
      return [node.test, node.body];
    case "for":
      return [node.bindings.map(partsOfBinding), node.test, node.updates, node.body];
    case "forOf":
      return [node.sequence, node.body];
    case "switch":
      return [node.subject, node.cases.map(({ values, body }) => [values, body])];
    case "alias":
      return node.type;
    case "constant":
    case "variable":
    case "field":
      return [node.type, node.value];
    case "class":
      return [node.base?.name, node.base?.typeArguments, node.members];
  }
}

export function partsOfSignature({ typeParameters, parameters, returnType }: Signature): Nodes {
  return [typeParameters?.map(({ constraint }) => constraint), parameters.map(partsOfBinding), returnType];
}

function partsOfBinding({ type, value }: Binding): Nodes {
  return [type, value];
}
