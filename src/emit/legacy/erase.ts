/**
 * Turns the module into JavaScript by cutting its types out of the text. That is many times quicker than TypeScript's
 * transformer, keeps the layout, and moves each mark by a known amount.
 */
import { ts } from "ts-morph";
import type { Assembled, Mark } from "./assemble.ts";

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

export function eraseTypes({ file, marks }: Assembled): { text: string; marks: Mark[] } {
  const cuts: Cut[] = [];
  collectCuts(file, file, cuts);
  cuts.sort((a, b) => a[0] - b[0]);
  cuts.push([file.text.length, file.text.length]);

  const moved: Mark[] = [];
  let [text, position] = ["", 0];
  for (const [start, end] of cuts) {
    while (moved.length < marks.length && marks[moved.length].offset < end) {
      const { offset, span } = marks[moved.length];
      moved.push({ offset: text.length + Math.max(0, Math.min(offset, start) - position), span });
    }
    if (start > position) text += file.text.slice(position, start);
    position = Math.max(position, end);
  }
  return { text: `${text.trimEnd()}\n`, marks: moved };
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
  if (isOnlyType(node)) return void cuts.push(wholeCut(node, file));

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

function isOnlyType(node: ts.Node): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return true;
  if (ts.isHeritageClause(node)) return node.token === SyntaxKind.ImplementsKeyword;
  if (ts.isFunctionLike(node) && !(node as ts.FunctionLikeDeclaration).body) return true;
  return ((node as Typed).modifiers ?? []).some(
    ({ kind }) =>
      kind === SyntaxKind.DeclareKeyword || (kind === SyntaxKind.AbstractKeyword && ts.isClassElement(node)),
  );
}

/** An overload leaves its comment to the implementation, and the first statement leaves the file's header. */
function wholeCut(node: ts.Node, file: ts.SourceFile): Cut {
  if (ts.isFunctionDeclaration(node) && !node.modifiers?.some(({ kind }) => kind === SyntaxKind.DeclareKeyword)) {
    return [node.getStart(file), node.end + 1];
  }
  return [node.pos === 0 ? file.text.indexOf("\n") : node.pos, node.end];
}
