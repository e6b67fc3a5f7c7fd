/** Reads and parses the entry file and all that it imports, and gives each module its table of names. */
import { parse } from "../../../grammar/parse.ts";
import { isSourcePath, type SourceFile } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import { problemFromSyntax } from "../../diagnostics/syntax.ts";
import { closestName, didYouMean } from "../advice/suggest.ts";
import { newEntity, newModule, type Entity, type Host, type Module } from "../context.ts";
import { parseLibrary, PRELUDE, STANDARD_LIBRARY } from "./library.ts";
import { folderOf, isPath, normalizePath, relativePath } from "./paths.ts";
import { resolveImport } from "./resolve.ts";

export interface Modules {
  readonly entry: Module;
  readonly prelude: Module;
  /** Each comes after those that it imports. */
  readonly all: readonly Module[];
  /** The files that were asked for, even if they are missing, so that a watcher sees them appear. */
  readonly dependencies: readonly string[];
  /** The names in the entry file's imports, and what each stands for. */
  readonly imported: readonly { readonly name: Syntax.Name; readonly entity: Entity }[];
}

interface Loader {
  readonly entry: SourceFile;
  readonly readFile: NonNullable<Host["readFile"]>;
  readonly resolve: Host["resolve"];
  readonly problems: Problem[];
  readonly loaded: Map<string | SourceFile, Module>;
  /** The chain of imports being followed. */
  readonly open: Module[];
  /** Modules with a syntax error, which may have cost them a declaration. */
  readonly damaged: Set<Module>;
  readonly all: Module[];
  readonly dependencies: Set<string>;
  readonly imported: Modules["imported"][number][];
}

export function loadModules(file: SourceFile, host: Pick<Host, "readFile" | "resolve">, problems: Problem[]): Modules {
  const { readFile = () => undefined, resolve } = host;
  const loader: Loader = {
    entry: file,
    readFile,
    resolve,
    problems,
    loaded: new Map(),
    open: [],
    damaged: new Set(),
    all: [],
    dependencies: new Set(),
    imported: [],
  };
  const prelude = load(PRELUDE, loader);
  const entry = load(file, loader);
  return { entry, prelude, all: loader.all, dependencies: [...loader.dependencies], imported: loader.imported };
}

function load(file: SourceFile, loader: Loader): Module {
  const parsed = file.library ? parseLibrary(file) : parse(file);
  const module = newModule(file);
  loader.loaded.set(file.library ? file : normalizePath(file.path), module);
  for (const problem of parsed.problems) loader.problems.push(problemFromSyntax(problem));
  if (parsed.problems.length > 0) loader.damaged.add(module);

  loader.open.push(module);
  for (const node of parsed.module.imports) addImport(node, module, loader);
  loader.open.pop();
  for (const declaration of parsed.module.declarations) {
    const entity = newEntity(declaration, module);
    module.entities.push(entity);
    addName(declaration.name, entity, module, loader);
    if (declaration.exported) isPassedOnAlready(declaration.name, module, loader);
  }
  loader.all.push(module);
  return module;
}

function addName({ text, span }: Syntax.Name, entity: Entity, module: Module, { problems }: Loader): void {
  const others = module.names.get(text) ?? [];
  if (text === "" || others.includes(entity)) return;
  if (others.length === 0 || [others[0], entity].every(({ declaration }) => declaration.kind === "function")) {
    module.names.set(text, [...others, entity]);
  } else if (!entity.declaration.damaged) {
    const related = [{ span: others[0].declaration.name.span, message: "the other one is here" }];
    problems.push({ entry: nameProblems.duplicate, span, details: { name: text }, related });
  }
}

function addImport(node: Syntax.Import, module: Module, loader: Loader): void {
  const source = importedModule(node, module.file, loader);
  for (const { imported, local } of node.names) {
    const declared = source?.names.get(imported.text)?.filter((entity) => entity.module === source) ?? [];
    const entities =
      source?.passedOn.get(imported.text)?.entities ?? declared.filter(({ declaration }) => declaration.exported);
    if (node.exported) passOn(local, entities, module, loader);
    else for (const entity of entities) addName(local, entity, module, loader);
    if (entities.length > 0) {
      if (module.file === loader.entry) {
        loader.imported.push(...[imported, local].map((name) => ({ name, entity: entities[0] })));
      }
      continue;
    }
    if (!node.exported) module.brokenNames.add(local.text);
    // What failed to be passed on has been reported where that was tried.
    if (source?.passedOn.has(imported.text)) continue;
    if (!source || imported.text === "" || loader.damaged.has(source)) continue;
    const exported = source.entities
      .filter(({ declaration }) => declaration.exported)
      .map(({ declaration }) => declaration.name.text);
    const advice =
      declared.length > 0
        ? { hint: "write `export` before its declaration" }
        : didYouMean(imported, [...exported, ...source.passedOn.keys()]);
    loader.problems.push({
      entry: nameProblems.notExported,
      span: imported.span,
      details: { name: imported.text, from: node.from },
      ...advice,
    });
  }
}

function passOn(name: Syntax.Name, entities: readonly Entity[], module: Module, loader: Loader): void {
  if (!isPassedOnAlready(name, module, loader)) module.passedOn.set(name.text, { name, entities });
}

/** If so, reports that two exports have the name. */
function isPassedOnAlready({ text, span }: Syntax.Name, { passedOn }: Module, { problems }: Loader): boolean {
  const other = passedOn.get(text)?.name;
  const related = other && [{ span: other.span, message: "the other one is here" }];
  if (other) problems.push({ entry: nameProblems.duplicate, span, details: { name: text }, related });
  return other !== undefined;
}

function importedModule(
  { from, fromSpan: span }: Syntax.Import,
  importer: SourceFile,
  loader: Loader,
): Module | undefined {
  const { problems, loaded, open, readFile, resolve } = loader;
  const missing = (hint?: string): undefined =>
    void problems.push({ entry: nameProblems.missingModule, span, details: { from }, hint });
  if (from === "" && loader.damaged.has(open[open.length - 1])) return undefined;
  if (from.startsWith("std/")) {
    const file = STANDARD_LIBRARY.get(from.replace(/\.nk$/, ""));
    const names = [...STANDARD_LIBRARY.keys()];
    if (file) return loaded.get(file) ?? load(file, loader);
    // What the names share says nothing of a slip: `std/math` is not `std/matrix`.
    const closest = closestName(
      from.slice("std/".length),
      names.map((name) => name.slice("std/".length)),
    );
    return missing(closest ? `did you mean \`std/${closest}\`?` : `the standard library has ${names.join(", ")}`);
  }
  if (isPath(from) && !isSourcePath(from)) {
    return missing("only `.nk` files can be imported, and the path ends in `.nk`");
  }
  const resolved = resolve?.(from, importer.path);
  const path = resolved ? normalizePath(resolved) : resolveImport(from, importer.path, readFile);
  if (path === undefined) {
    return missing("no installed package exports it; a path to your own file starts with `./` or `../`");
  }

  const known = loaded.get(path);
  if (known && open.includes(known)) {
    const chain = [...open.slice(open.indexOf(known)), known].map(({ file }) => file.name).join(" → ");
    return void problems.push({ entry: nameProblems.importCycle, span, details: { chain } });
  }
  if (known) return known;
  loader.dependencies.add(path);
  const text = readFile(path);
  if (text === undefined) return missing(`there is no readable file at ${path}`);
  const name = relativePath(folderOf(loader.entry.path), path);
  return load({ path, name, text: text.replace(/^\uFEFF/, ""), library: false }, loader);
}
