/** Builds the module's file in one call to ts-morph, and finds where the lines that have a span ended up. */
import { IndentationText, Project, StructureKind } from "ts-morph";
import type {
  SignaturedDeclarationStructure,
  StatementStructures,
  TypeParameteredNodeStructure,
  WriterFunction,
  ts,
} from "ts-morph";
import type { Span } from "../../../grammar/source.ts";
import { commentLines, docComment, isIdentifier, linesOf, quote, type PlacedLine } from "../code.ts";
import type { Declaration, ModuleContents, Signature } from "../module.ts";
import type { Fragment } from "../runtime.ts";

/** The code from `offset` on came from `span`, or from no source at all. */
export interface Mark {
  readonly offset: number;
  readonly span: Span | undefined;
}

export interface Assembled {
  readonly file: ts.SourceFile;
  readonly marks: readonly Mark[];
}

/** A top-level statement, and texts to look for in it, in order. */
interface Part {
  readonly structure: StatementStructures | WriterFunction;
  readonly landmarks: readonly { readonly text: string; readonly span?: Span }[];
}

/** Lines nested deeper than this are indented no further, so that the size of the file stays linear. */
const DEEPEST_INDENT = 40;

/** What people came to read stands first. No export needs a helper's value until it is called. */
export function assemble(contents: ModuleContents, header: string): Assembled {
  const { declarations, fragments, exportedFragments } = contents;
  const fragmentsIn = (section: Section): Part[] =>
    fragments
      .filter((fragment) => fragmentSection(fragment, exportedFragments) === section)
      .map((fragment) => fragmentPart(fragment, exportedFragments.has(fragment.name)));
  const declarationsIn = (section: Section): Part[] =>
    declarations.filter((declaration) => sectionOf(declaration) === section).map(declarationPart);
  const parts = [
    textPart(header),
    ...declarationsIn("public"),
    ...fragmentsIn("public"),
    ...exportList(declarations),
    ...declarationsIn("functions"),
    ...fragmentsIn("values"),
    ...declarationsIn("values"),
    ...fragmentsIn("functions"),
  ];
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces },
  });
  const file = project.createSourceFile("module.ts", { statements: parts.map((part) => part.structure) }).compilerNode;
  return { file, marks: locate(parts, file.text) };
}

type Section = "public" | "functions" | "values";

function sectionOf(declaration: Declaration): Section {
  if (declaration.kind === "code") return "values";
  if (declaration.kind === "interface" || declaration.exportAs !== undefined) return "public";
  return declaration.kind === "function" ? "functions" : "values";
}

function fragmentSection({ name, hoisted }: Fragment, exported: ReadonlySet<string>): Section {
  return !hoisted ? "values" : exported.has(name) ? "public" : "functions";
}

function declarationPart(declaration: Declaration): Part {
  const docs = docsOf(declaration.doc);
  if (declaration.kind === "code") {
    const lines = linesOf(declaration.code);
    return { structure: spaced(writerOf(lines)), landmarks: landmarksOf(lines, undefined) };
  }
  const { name } = declaration;
  const isExported = declaration.exportAs === name;
  switch (declaration.kind) {
    case "function": {
      const lines = linesOf(declaration.body);
      const overloads = (declaration.overloads ?? []).map((overload, i) => ({
        ...signatureStructure(name, overload),
        isExported,
        docs: i === 0 ? docs : [],
      }));
      return {
        structure: {
          kind: StructureKind.Function,
          ...signatureStructure(name, declaration),
          ...{ name, isExported, overloads, docs: overloads.length > 0 ? [] : docs },
          statements: lines.length > 0 ? [writerOf(lines)] : [],
        },
        landmarks: [{ text: `function ${name}`, span: declaration.span }, ...landmarksOf(lines, declaration.span)],
      };
    }
    case "interface": {
      const properties = declaration.properties.map(({ name, type, doc }) => ({ name, type, docs: docsOf(doc) }));
      return { structure: { kind: StructureKind.Interface, name, isExported, docs, properties }, landmarks: [] };
    }
    case "constant": {
      // As a structure, every line after the first would be indented once too often.
      const head = `${isExported ? "export " : ""}const ${name}${declaration.type ? `: ${declaration.type}` : ""} = `;
      const text = `${[...docComment(declaration.doc), head].join("\n")}${textOf(linesOf(declaration.value))};`;
      return isExported || text.includes("\n")
        ? textPart(text)
        : { structure: (writer) => writer.write(text), landmarks: [] };
    }
  }
}

/** ts-morph cannot put parameters on lines of their own, so a long list is given to it as the text of one. */
function signatureStructure(
  name: string,
  { typeParameters = [], parameters, returnType }: Signature,
): SignaturedDeclarationStructure & TypeParameteredNodeStructure {
  const texts = parameters.map(
    ({ name, type, initializer }) => `${name}: ${type}${initializer ? ` = ${initializer}` : ""}`,
  );
  const isLong = `export function ${name}${typeParameters.join()}(${texts.join(", ")}): ${returnType} {`.length > 120;
  const lines = [{ name: `\n${texts.join(",\n")},\n` }];
  return {
    typeParameters: [...typeParameters],
    parameters: isLong && texts.length > 0 ? lines : [...parameters],
    returnType,
  };
}

function docsOf(doc: string | undefined): string[] {
  return doc?.trim() ? [commentLines(doc.trim()).join("\n")] : [];
}

function writerOf(lines: readonly PlacedLine[]): WriterFunction {
  return (writer) => void writer.write(textOf(lines));
}

function textOf(lines: readonly PlacedLine[]): string {
  return lines.map(({ text, depth }) => "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + text).join("\n");
}

function spaced(write: WriterFunction): WriterFunction {
  return (writer) => {
    if (writer.getLength() > 0) writer.blankLineIfLastNot();
    write(writer);
    writer.blankLine();
  };
}

function textPart(text: string): Part {
  return { structure: spaced((writer) => writer.write(text)), landmarks: [] };
}

function fragmentPart({ statements }: Fragment, isExported: boolean): Part {
  const text = statements.map(({ comment, code }) => `${comment}${isExported ? "export " : ""}${code}`).join("\n");
  return { ...textPart(text), landmarks: [{ text }] };
}

/** A line without a span of its own belongs to the one before it. */
function landmarksOf(lines: readonly PlacedLine[], first: Span | undefined): Part["landmarks"] {
  let span = first;
  return lines.map((line) => ({ text: line.text, span: (span = line.span ?? span) }));
}

/** Exports what could not be declared under its public name. A file with no export at all would be a script. */
function exportList(declarations: readonly Declaration[]): Part[] {
  const entries = new Set<string>();
  let exportsValue = false;
  for (const declaration of declarations) {
    if (declaration.kind === "code" || declaration.exportAs === undefined) continue;
    const { name, exportAs } = declaration;
    if (exportAs !== name) entries.add(`${name} as ${isIdentifier(exportAs) ? exportAs : quote(exportAs)}`);
    else exportsValue ||= declaration.kind !== "interface";
  }
  if (entries.size > 0) return [textPart(`export { ${[...entries].join(", ")} };`)];
  return exportsValue ? [] : [textPart("export {};")];
}

/** ts-morph writes every line as it was given, and in order. */
function locate(parts: readonly Part[], text: string): Mark[] {
  const marks: Mark[] = [];
  let cursor = 0;
  for (const { text: landmark, span } of parts.flatMap((part) => part.landmarks)) {
    const offset = text.indexOf(landmark, cursor);
    if (offset < 0) continue;
    marks.push({ offset, span });
    cursor = offset + landmark.length;
  }
  return marks;
}
