/**
 * Turns a generated module into CommonJS without moving any of its code, so that its source map still holds.
 *
 *     export function f() {}   →          function f() {}
 *     export { g2 as g };                 return { f: f, g: g2 };
 */
import { ts } from "ts-morph";

export function asCommonJs(code: string): string {
  const file = ts.createSourceFile("module.js", code, ts.ScriptTarget.Latest);
  const exported: [name: string, local: string][] = [];
  const parts: string[] = [];
  let copied = 0;
  for (const statement of file.statements) {
    const erased = ts.isExportDeclaration(statement) ? statement : exportKeywordOf(statement);
    if (!erased) continue;
    exported.push(...exportsOf(statement));
    parts.push(code.slice(copied, erased.getStart(file)), erased.getText(file).replace(/./g, " "));
    copied = erased.end;
  }
  const body = parts.join("") + code.slice(copied);
  const pairs = exported.map(([name, local]) => `[${JSON.stringify(name)}]: ${local}`);
  // A function of its own lets the module declare `exports` or `require`. The first line is a comment, with no mapping.
  return `"use strict"; module.exports = Object.defineProperty((() => { ${body}
return { ${pairs.join(", ")} };
})(), "__esModule", { value: true });
`;
}

function exportKeywordOf(statement: ts.Statement): ts.Node | undefined {
  const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
  return modifiers?.find(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
}

function exportsOf(statement: ts.Statement): [name: string, local: string][] {
  if (ts.isExportDeclaration(statement)) {
    const { elements } = statement.exportClause as ts.NamedExports;
    return elements.map(({ name, propertyName = name }) => [name.text, propertyName.text]);
  }
  const declarations = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [statement as ts.DeclarationStatement];
  return declarations.map(({ name }) => (name as ts.Identifier).text).map((name) => [name, name]);
}
