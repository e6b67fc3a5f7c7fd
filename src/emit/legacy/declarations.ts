/** Writes the `.d.ts` text of a module whose exports all spell their types: those, and the types that they mention. */
import { ts } from "ts-morph";

export function declarationsOf(file: ts.SourceFile, header: string): string {
  const byName = new Map<string, ts.Statement[]>();
  for (const statement of file.statements) {
    const name = declaredName(statement);
    if (name !== undefined) byName.set(name, [...(byName.get(name) ?? []), statement]);
  }
  const lists = file.statements.filter(ts.isExportDeclaration);
  const wanted = new Set(file.statements.filter(isExported).map(declaredName));
  for (const { exportClause } of lists) {
    for (const { propertyName, name } of (exportClause as ts.NamedExports).elements) {
      wanted.add((propertyName ?? name).text);
    }
  }

  const texts = new Map<ts.Statement, string>();
  for (const name of wanted) {
    const statements = byName.get(name!) ?? [];
    const overloaded = statements.filter(ts.isFunctionDeclaration).length > 1;
    for (const statement of statements) {
      if (overloaded && ts.isFunctionDeclaration(statement) && statement.body) continue;
      texts.set(statement, commentOf(statement, file) + declare(statement, file));
      for (const type of typesOf(statement)) for (const mention of mentionsIn(type)) wanted.add(mention);
    }
  }
  // Without a list, a declaration file exports everything in it.
  const ending = lists.length > 0 ? lists.map((list) => list.getText(file)) : ["export {};"];
  return `${[header, ...file.statements.flatMap((statement) => texts.get(statement) ?? []), ...ending].join("\n\n")}\n`;
}

function isExported(statement: ts.Statement): boolean {
  const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
  return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ?? false;
}

function commentOf(statement: ts.Statement, file: ts.SourceFile): string {
  return file.text.slice(statement.getStart(file, true), statement.getStart(file));
}

function declare(statement: ts.Statement, file: ts.SourceFile): string {
  const prefix = isExported(statement) ? "export declare" : "declare";
  if (ts.isVariableStatement(statement)) {
    const [{ name, type }] = statement.declarationList.declarations;
    return `${prefix} const ${name.getText(file)}: ${type!.getText(file)};`;
  }
  if (!ts.isFunctionDeclaration(statement)) return statement.getText(file);
  const { name, typeParameters, parameters, type } = statement;
  const lastRequired = parameters.findLastIndex((parameter) => !parameter.initializer && !parameter.questionToken);
  const list = parameters.map((parameter, i) => {
    const [own, ownType] = [parameter.name.getText(file), parameter.type?.getText(file) ?? "number"];
    if (i > lastRequired) return `${own}?: ${ownType}`;
    return `${own}: ${ownType}${parameter.initializer ? " | undefined" : ""}`;
  });
  const generics = typeParameters ? `<${typeParameters.map((each) => each.getText(file)).join(", ")}>` : "";
  return `${prefix} function ${name!.text}${generics}(${list.join(", ")}): ${type!.getText(file)};`;
}

function typesOf(statement: ts.Statement): ts.Node[] {
  if (ts.isVariableStatement(statement)) return [statement.declarationList.declarations[0].type!];
  if (!ts.isFunctionDeclaration(statement)) return [statement];
  const { typeParameters = [], parameters, type } = statement;
  return [...typeParameters, ...parameters.flatMap((parameter) => parameter.type ?? []), type!];
}

/** The name that a top-level statement declares, if it is a declaration. */
export function declaredName(statement: ts.Statement): string | undefined {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  const { name } = declaration as ts.NamedDeclaration;
  return name && ts.isIdentifier(name) ? name.text : undefined;
}

export function mentionsIn(node: ts.Node, names = new Set<string>()): Set<string> {
  if (ts.isIdentifier(node)) names.add(node.text);
  const own = ts.isShorthandPropertyAssignment(node) ? undefined : (node as ts.NamedDeclaration).name;
  ts.forEachChild(node, (child) => {
    if (child !== own || !ts.isIdentifier(child)) mentionsIn(child, names);
  });
  return names;
}
