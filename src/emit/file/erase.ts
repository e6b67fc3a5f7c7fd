/**
 * Turns a declaration of the runtime into JavaScript, by cutting out what its syntax tree says are types. Unlike
 * TypeScript's transformer, that keeps its layout, and takes next to no time.
 */
import { ts } from "ts-morph";

type Cut = readonly [start: number, end: number];

const { SyntaxKind } = ts;
const TYPE_MODIFIERS: ReadonlySet<ts.SyntaxKind> = new Set([
  SyntaxKind.AbstractKeyword,
  SyntaxKind.OverrideKeyword,
  SyntaxKind.PrivateKeyword,
  SyntaxKind.ProtectedKeyword,
  SyntaxKind.PublicKeyword,
  SyntaxKind.ReadonlyKeyword,
]);

/** The text of `node` from `start` on. */
export function withoutTypes(node: ts.Node, start: number, file: ts.SourceFile): string {
  const cuts: Cut[] = [[node.end, node.end]];
  collectCuts(node, file, cuts);
  let [text, position] = ["", start];
  for (const [from, to] of cuts.sort((a, b) => a[0] - b[0])) {
    if (from > position) text += file.text.slice(position, from);
    position = Math.max(position, to);
  }
  return text;
}

/** The parts of any node that may be types. */
interface Typed {
  readonly modifiers?: readonly ts.ModifierLike[];
  readonly typeParameters?: ts.NodeArray<ts.Node>;
  readonly typeArguments?: ts.NodeArray<ts.Node>;
  readonly questionToken?: ts.Node;
  readonly exclamationToken?: ts.Node;
  readonly type?: ts.Node;
}

function collectCuts(node: ts.Node, file: ts.SourceFile, cuts: Cut[]): void {
  if (node.kind <= SyntaxKind.LastToken) return;
  if (ts.isNonNullExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) {
    cuts.push([node.expression.end, node.end]);
    return collectCuts(node.expression, file, cuts);
  }
  if (ts.isParenthesizedExpression(node) && ts.isAsExpression(node.expression)) {
    if (ts.isIdentifier(node.expression.expression)) {
      cuts.push([node.expression.pos - 1, node.expression.pos], [node.end - 1, node.end]);
    }
  }
  if (isOnlyType(node)) return void cuts.push([node.pos, node.end]);

  const { modifiers, typeParameters, typeArguments, questionToken, exclamationToken, type } = node as Typed;
  const list = typeParameters ?? typeArguments;
  const token = ts.isConditionalExpression(node) ? undefined : (questionToken ?? exclamationToken);
  if (list) cuts.push([list.pos - 1, file.text.indexOf(">", list.end) + 1]);
  if (token) cuts.push([token.pos, token.end]);
  if (type) cuts.push([type.pos - 1, type.end]);
  for (const modifier of modifiers ?? []) {
    if (TYPE_MODIFIERS.has(modifier.kind)) cuts.push([modifier.getStart(file), modifier.end + 1]);
  }
  ts.forEachChild(node, (child) => {
    if (child !== type && !list?.includes(child)) collectCuts(child, file, cuts);
  });
}

export function isOnlyType(node: ts.Node): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return true;
  if (ts.isHeritageClause(node)) return node.token === SyntaxKind.ImplementsKeyword;
  if (ts.isFunctionLike(node) && !(node as ts.FunctionLikeDeclaration).body) return true;
  return ((node as Typed).modifiers ?? []).some(
    ({ kind }) =>
      kind === SyntaxKind.DeclareKeyword || (kind === SyntaxKind.AbstractKeyword && ts.isClassElement(node)),
  );
}
