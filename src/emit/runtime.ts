/**
 * Cuts the files of `templates/runtime/` into their top-level declarations, so that an output gets only those it uses.
 * Each file is parsed once in a process, and its syntax tree tells what a helper needs, and where its types are.
 */
import { ts } from "ts-morph";
import boundary from "../../templates/runtime/boundary.ts?raw";
import lists from "../../templates/runtime/lists.ts?raw";
import loans from "../../templates/runtime/loans.ts?raw";
import overlap from "../../templates/runtime/overlap.ts?raw";
import scalars from "../../templates/runtime/scalars.ts?raw";
import scratch from "../../templates/runtime/scratch.ts?raw";
import showing from "../../templates/runtime/showing.ts?raw";
import valueRules from "../../templates/runtime/value-rules.ts?raw";
import vectors from "../../templates/runtime/vectors.ts?raw";
import { isOnlyType, withoutTypes } from "./file/erase.ts";

/** A TypeScript module. Its imports, which may name only other runtime files, and its `export`s are dropped. */
export interface RuntimeFile {
  readonly text: string;
}

/** Overloads, or a type and a value of one name, are one helper. */
export interface Helper {
  readonly name: string;
  /** Its lines, with the comment above it. A type has none in JavaScript. */
  readonly typescript: readonly string[];
  readonly javascript: readonly string[];
  /** Those of its lines that are the comment. */
  readonly comment: readonly string[];
  /** A function, up to its body. */
  readonly signature?: string;
  /** Every identifier in it that is not the name of a property. */
  readonly mentions: ReadonlySet<string>;
  /** A function or a type, which may stand after the code that uses it. */
  readonly hoisted: boolean;
}

/** What every style may use. */
export const COMMON_RUNTIME: readonly RuntimeFile[] = [
  { text: boundary },
  { text: lists },
  { text: loans },
  { text: overlap },
  { text: scalars },
  { text: scratch },
  { text: showing },
  { text: valueRules },
  { text: vectors },
];

const helpersByFile = new WeakMap<RuntimeFile, readonly Helper[]>();

/** The helpers by name, in the order of the files. */
export function openRuntime(files: readonly RuntimeFile[]): ReadonlyMap<string, Helper> {
  const runtime = new Map<string, Helper>();
  for (const file of files) {
    if (!helpersByFile.has(file)) helpersByFile.set(file, helpersIn(file.text));
    for (const helper of helpersByFile.get(file)!) {
      if (runtime.has(helper.name)) throw new Error(`the runtime declares \`${helper.name}\` twice`);
      runtime.set(helper.name, helper);
    }
  }
  return runtime;
}

function helpersIn(source: string): Helper[] {
  const file = ts.createSourceFile("runtime.ts", source.replaceAll("\r\n", "\n"), ts.ScriptTarget.Latest);
  const byName = new Map<string, ts.Statement[]>();
  for (const statement of file.statements) {
    const name = declaredName(statement);
    if (name !== undefined) byName.set(name, [...(byName.get(name) ?? []), statement]);
  }
  return [...byName].map(([name, statements]) => ({
    name,
    typescript: statements.flatMap((statement) => linesOf(statement, file, true)),
    javascript: statements.flatMap((statement) => (isOnlyType(statement) ? [] : linesOf(statement, file, false))),
    comment: commentOf(statements[0], file).split("\n").slice(0, -1),
    signature: signatureOf(statements[0], file),
    mentions: statements.reduce((names, statement) => addMentions(statement, names), new Set<string>()),
    hoisted: !statements.some((statement) => ts.isVariableStatement(statement) || ts.isClassDeclaration(statement)),
  }));
}

function declaredName(statement: ts.Statement): string | undefined {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  const { name } = declaration as ts.NamedDeclaration;
  return name && ts.isIdentifier(name) ? name.text : undefined;
}

/** A comment belongs to the statement below it, unless a blank line parts them. */
function commentOf(statement: ts.Statement, file: ts.SourceFile): string {
  return file.text.slice(statement.pos, statement.getStart(file)).split("\n\n").at(-1)!.trimStart();
}

function startAfterExport(statement: ts.Statement, file: ts.SourceFile): number {
  const [modifier] = ts.getModifiers(statement as ts.HasModifiers) ?? [];
  return modifier?.kind === ts.SyntaxKind.ExportKeyword ? modifier.end + 1 : statement.getStart(file);
}

function signatureOf(statement: ts.Statement, file: ts.SourceFile): string | undefined {
  return ts.isFunctionDeclaration(statement)
    ? file.text.slice(startAfterExport(statement, file), statement.body?.pos)
    : undefined;
}

function linesOf(statement: ts.Statement, file: ts.SourceFile, typed: boolean): string[] {
  const [comment, start] = [commentOf(statement, file), startAfterExport(statement, file)];
  const code = typed ? file.text.slice(start, statement.end) : withoutTypes(statement, start, file);
  return (comment + code).split("\n");
}

function addMentions(node: ts.Node, names: Set<string>): Set<string> {
  if (ts.isIdentifier(node)) names.add(node.text);
  const own = ts.isShorthandPropertyAssignment(node) ? undefined : (node as ts.NamedDeclaration).name;
  ts.forEachChild(node, (child) => {
    if (child !== own || !ts.isIdentifier(child)) addMentions(child, names);
  });
  return names;
}
