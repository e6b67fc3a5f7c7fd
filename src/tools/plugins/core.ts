/** All that the plugins share: turning an imported .nk file into JavaScript, and writing its types. */
import path from "node:path";
import { isSourcePath } from "../../../grammar/source.ts";
import { compile, type CompileResult } from "../../compile.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { denyingWarnings, isError } from "../host/file-diagnostic.ts";
import { load, type Loaded } from "../host/load.ts";
import { isUnchanged } from "../host/trace.ts";
import { asUrlPath, mapSources, realPath, withMapComment } from "../host/paths.ts";
import { typesPath } from "../host/types-file.ts";
import { writeOutputs } from "../host/write.ts";
import { checkOptions, optionsInQuery, type PluginOptions } from "./options.ts";

export interface LoadedModule {
  /** Like `map`, empty if there are errors. */
  readonly code: string;
  /** Its sources start from the file's folder. */
  readonly map: string;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** The files that it was made from, and those that would have been if they were there. */
  readonly present: readonly string[];
  readonly missing: readonly string[];
}

/** `query` is the import's, such as `?style=naive`. `root` is the project's folder. */
export type Loader = (file: string, query: string, root: string) => LoadedModule;

/** Tools ask again on every rebuild and for every environment, so a file is compiled only if what it read has changed. */
export function createLoader(options: PluginOptions): Loader {
  checkOptions(options);
  const cache = new Map<string, Loaded<CompileResult>>();
  return (file, query, root) => {
    const overrides = optionsInQuery(query);
    const key = JSON.stringify([realPath(file), overrides]);
    let loaded = cache.get(key);
    if (!loaded || !isUnchanged(loaded.trace)) {
      loaded = load(file, (source, where) => compile(source, { ...options, ...overrides, ...where, format: "js" }));
      cache.set(key, loaded);
    }
    const diagnostics = [...denyingWarnings(loaded.diagnostics, options.denyWarnings)];
    const result = diagnostics.some(isError) ? undefined : loaded.result;
    if (result) diagnostics.push(...writeTypes(file, result.declarations, root, options.types));
    const reads = [...loaded.trace.reads];
    return {
      code: result?.code ?? "",
      map: result?.map ?? "",
      errors: diagnostics.filter(isError),
      warnings: diagnostics.filter((diagnostic) => !isError(diagnostic)),
      present: reads.filter(([, text]) => text !== undefined).map(([name]) => name),
      missing: reads.filter(([, text]) => text === undefined).map(([name]) => name),
    };
  };
}

/** False for other files, for other plugins' virtual modules, and for the queries that Vite gives a meaning to. */
export function asksForModule(file: string, query: string): boolean {
  if (!isSourcePath(file) || file.startsWith("\0")) return false;
  const parameters = new URLSearchParams(query);
  return !["raw", "url", "inline", "worker", "sharedworker"].some((name) => parameters.has(name));
}

/** For the tools that take a source map only as a comment. */
export function withInlineMap({ code, map }: LoadedModule): string {
  const json = JSON.stringify(mapSources(map, asUrlPath));
  return withMapComment(code, `data:application/json;base64,${Buffer.from(json).toString("base64")}`);
}

/** The module runs without its types, so failing to write them is only a warning. */
function writeTypes(file: string, text: string, root: string, types: PluginOptions["types"] = true): Diagnostic[] {
  const isInstalled = path.relative(root, file).split(path.sep).includes("node_modules");
  if (types === false || isInstalled) return [];
  const output = { source: file, path: typesPath(file, realPath(root), types === true ? undefined : types), text };
  return writeOutputs([output]).diagnostics.map((diagnostic) => ({ ...diagnostic, severity: "warning" }));
}
