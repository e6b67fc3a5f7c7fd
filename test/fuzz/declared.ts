/** Reads a module's `.d.ts`, so that arguments take the forms that it promises to accept, and only those. */
import { ts } from "ts-morph";

/** What one declared type accepts. A union fills in several of these. */
export interface Form {
  /** Such as `number`, `null` and `Float64Array`. */
  readonly names: readonly string[];
  /** Any array-like of these. */
  readonly element?: Form;
  readonly fields?: Readonly<Record<string, Form>>;
}

type TypeArguments = ReadonlyMap<string, Form>;

/** The parameters of each function, from its longest overload, which is the one with `out`. */
export function declaredParameters(declarations: string): Map<string, Form[]> {
  const file = ts.createSourceFile("module.d.ts", declarations, ts.ScriptTarget.Latest);
  const named = new Map(
    file.statements
      .filter((statement) => ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement))
      .map((statement) => [statement.name.text, statement]),
  );

  function formOf(node: ts.TypeNode, bound: TypeArguments): Form {
    if (ts.isParenthesizedTypeNode(node)) return formOf(node.type, bound);
    if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
      return node.types.map((part) => formOf(part, bound)).reduce(merged);
    }
    if (ts.isTypeLiteralNode(node)) return formOfMembers(node.members, bound);
    if (!ts.isTypeReferenceNode(node)) return { names: [node.getText(file)] };
    const name = node.typeName.getText(file);
    const given = (node.typeArguments ?? []).map((argument) => formOf(argument, bound));
    if (name === "ArrayLike") return { names: [], element: given[0] };
    const declaration = named.get(name);
    if (!declaration) return bound.get(name) ?? { names: [name] };
    const inner = new Map(declaration.typeParameters?.map((parameter, k) => [parameter.name.text, given[k]]));
    return ts.isTypeAliasDeclaration(declaration)
      ? formOf(declaration.type, inner)
      : formOfMembers(declaration.members, inner);
  }

  function formOfMembers(members: readonly ts.TypeElement[], bound: TypeArguments): Form {
    const indexed = members.find(ts.isIndexSignatureDeclaration);
    if (indexed) return { names: [], element: formOf(indexed.type, bound) };
    const fields = members
      .filter(ts.isPropertySignature)
      .map(({ name, type }) => [name.getText(file), formOf(type!, bound)]);
    return { names: [], fields: Object.fromEntries(fields) };
  }

  const overloads = file.statements
    .filter(ts.isFunctionDeclaration)
    .filter(({ name }) => /^run\d+$/.test(name!.text))
    .sort((a, b) => a.parameters.length - b.parameters.length);
  return new Map(
    overloads.map(({ name, typeParameters, parameters }) => {
      const bound = new Map(typeParameters?.map((one) => [one.name.text, formOf(one.constraint!, new Map())]));
      return [name!.text, parameters.map(({ type }) => formOf(type!, bound))];
    }),
  );
}

function merged(a: Form, b: Form): Form {
  const fields = a.fields || b.fields ? { ...a.fields, ...b.fields } : undefined;
  return { names: [...a.names, ...b.names], element: a.element ?? b.element, fields };
}
