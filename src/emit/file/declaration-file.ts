/** Prints a module's `.d.ts`: its exports, and all that their types mention. */
import type { ModuleContents } from "../module.ts";
import { printAmbient, printExportList, publicSignatures } from "../print/declarations.ts";
import { joined, NEWLINE, type Document } from "../print/document.ts";
import type { Declaration } from "../tree/nodes.ts";
import { partsOfSignature, walk, type Nodes } from "../tree/walk.ts";
import { printFile } from "./module-file.ts";
import { reexportOfRuntime } from "./runtime-imports.ts";

export function printDeclarationFile(contents: ModuleContents, header: string): string {
  const { declarations, helpers } = contents;
  const wanted = publicNames(contents);

  function* parts(): Iterable<Document> {
    for (const declaration of declarations) if (wanted.has(declaration.name.name)) yield printAmbient(declaration);
    for (const { name, typescript } of helpers) if (wanted.has(name)) yield joined(typescript, NEWLINE);
    yield* reexportOfRuntime(contents);
    // Without a list, a declaration file exports everything in it.
    yield printExportList(declarations) ?? "export {};";
  }
  return printFile(header, parts()).text;
}

function publicNames({ declarations, helpers }: ModuleContents): ReadonlySet<string> {
  // An exported struct is an interface and a constant of one name.
  const types = new Map<string, Nodes>();
  for (const declaration of declarations) {
    const { name } = declaration.name;
    types.set(name, [types.get(name), publicTypesOf(declaration)]);
  }
  const helperTypes = new Map(
    helpers.filter(({ javascript }) => javascript.length === 0).map((each) => [each.name, each]),
  );
  const names = new Set(declarations.flatMap(({ name, exportAs }) => (exportAs === undefined ? [] : name.name)));
  for (const name of names) {
    walk(types.get(name), (node) => node.kind === "identifier" && names.add(node.name));
    for (const mention of helperTypes.get(name)?.mentions ?? []) if (helperTypes.has(mention)) names.add(mention);
  }
  return names;
}

function publicTypesOf(declaration: Declaration): Nodes {
  if (declaration.kind === "function") return publicSignatures(declaration).map(partsOfSignature);
  return declaration.kind === "constant" ? declaration.type : declaration;
}
