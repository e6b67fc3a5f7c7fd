/** Cuts the files of `templates/runtime/` into their top-level declarations, so that an output gets only those it uses. */
import { ts } from "ts-morph";
import boundary from "../../templates/runtime/boundary.ts?raw";
import scalars from "../../templates/runtime/scalars.ts?raw";
import scratch from "../../templates/runtime/scratch.ts?raw";

/** A TypeScript module. Its imports, which may name only other runtime files, and its `export`s are dropped. */
export interface RuntimeFile {
  readonly text: string;
}

export interface Fragment {
  readonly name: string;
  /** Overloads, or a type and a value of one name, are one fragment. */
  readonly statements: readonly { readonly comment: string; readonly code: string }[];
  /** Every identifier in it that is not the name of a property. */
  readonly mentions: ReadonlySet<string>;
  /** A function or a type, which may stand after the code that uses it. */
  readonly hoisted: boolean;
}

/** What every style may use. */
export const SHARED_RUNTIME: readonly RuntimeFile[] = [{ text: boundary }, { text: scalars }, { text: scratch }];

const fragmentsByFile = new WeakMap<RuntimeFile, readonly Fragment[]>();

/** The fragments by name, in the order of the files. */
export function openRuntime(files: readonly RuntimeFile[]): ReadonlyMap<string, Fragment> {
  const runtime = new Map<string, Fragment>();
  for (const file of files) {
    if (!fragmentsByFile.has(file)) fragmentsByFile.set(file, cut(file.text));
    for (const fragment of fragmentsByFile.get(file)!) {
      if (runtime.has(fragment.name)) throw new Error(`the runtime declares \`${fragment.name}\` twice`);
      runtime.set(fragment.name, fragment);
    }
  }
  return runtime;
}

function cut(source: string): Fragment[] {
  const text = source.replace(/\r\n/g, "\n");
  const file = ts.createSourceFile("runtime.ts", text, ts.ScriptTarget.Latest);
  const fragments = new Map<string, Fragment>();
  for (const statement of file.statements) {
    const name = declaredName(statement);
    if (name === undefined) continue;
    const start = statement.getStart(file);
    const comment = text.slice(statement.pos, start).split("\n\n").at(-1)!.trimStart();
    const code = text.slice(start, statement.end).replace(/^export /, "");
    const earlier = fragments.get(name);
    fragments.set(name, {
      name,
      statements: [...(earlier?.statements ?? []), { comment, code }],
      mentions: mentionsIn(statement, new Set(earlier?.mentions)),
      hoisted: !ts.isVariableStatement(statement) && !ts.isClassDeclaration(statement) && earlier?.hoisted !== false,
    });
  }
  return [...fragments.values()];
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
