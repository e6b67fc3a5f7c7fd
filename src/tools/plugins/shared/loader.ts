/** All that the plugins share: turning an imported .nk file into JavaScript, and writing its types. */
import path from "node:path";
import { isSourcePath } from "../../../../grammar/source.ts";
import type { Diagnostic } from "../../../diagnostics/diagnostic.ts";
import { build, followImports, recall, type Built, type Form, type Order } from "../../builder/builder.ts";
import { cacheFor } from "../../builder/cache.ts";
import { withCompiler } from "../../builder/load-compiler.ts";
import { denyingWarnings, isError } from "../../host/file-diagnostic.ts";
import type { Loaded } from "../../host/load.ts";
import { asUrlPath, isInstalled, mapSources, realPath, specifierOf, withMapComment } from "../../host/paths.ts";
import type { Ask } from "../../host/resolve.ts";
import { isUnchanged } from "../../host/trace.ts";
import { typesPath } from "../../host/types-file.ts";
import { writeOutputs } from "../../host/write.ts";
import { settling, type AskLater } from "./answers.ts";
import { checkOptions, optionsInQuery, type PluginOptions } from "./options.ts";
import { canShareRuntime, runtimeFile, runtimeSeenFrom } from "../../host/shared-runtime.ts";
import { watchWithheldImports } from "./withheld-imports.ts";

export interface Request {
  readonly file: string;
  /** The import's, such as `?style=naive`. */
  readonly query?: string;
  /** The project's folder. */
  readonly root: string;
  readonly form: Form;
}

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

/** `ask` is the tool's own resolver, which knows its aliases. */
export interface Loader {
  load(request: Request, ask?: Ask): LoadedModule;
  loadAsync(request: Request, ask: AskLater): Promise<LoadedModule>;
  /** The code of the shared runtime. */
  runtime(root: string): string;
  /** Is told of each import that the tool resolves, and gives warnings about the names in it. */
  imported(specifier: string, importer: string | undefined): Diagnostic[];
}

/** For the bundlers, which can be handed the shared runtime as a module, and have it by default. */
export function createSharingLoader(options: PluginOptions): Loader {
  return loaderFor({ ...options, runtime: options.runtime ?? "shared" });
}

export function createLoader(options: PluginOptions): Loader {
  if (options.runtime === "shared") throw new TypeError("nkc: only Vite, Rollup and esbuild can share the runtime");
  return loaderFor(options);
}

/** Tools ask again on every rebuild and for every environment, so a file is compiled only if what it read has changed. */
function loaderFor(options: PluginOptions): Loader {
  checkOptions(options);
  const latest = new Map<string, Loaded<Built>>();
  const keyOf = (order: Order): string => JSON.stringify([realPath(order.file), order.options, order.form]);

  const withheld = watchWithheldImports();
  let runtime: Built["runtime"];

  function finish(order: Order, loaded: Loaded<Built>, request: Request): LoadedModule {
    latest.set(keyOf(order), loaded);
    runtime ??= loaded.result?.runtime;
    const module = deliver(loaded, request, options);
    const warnings = withheld.loaded(request.file, loaded.result?.declarations ?? "");
    return { ...module, warnings: [...module.warnings, ...warnings] };
  }

  function known(order: Order, ask?: Ask): Loaded<Built> | undefined {
    const loaded = latest.get(keyOf(order));
    return loaded && isUnchanged(loaded.trace, { ask }) ? loaded : recall(order, ask);
  }

  return {
    imported: withheld.imported,
    runtime(root) {
      runtime ??= withCompiler(cacheFor(root, options.cache), (compiler) =>
        compiler.build("", { format: "js", runtime: "shared" }, "file"),
      ).runtime;
      return runtime!.code;
    },
    load(request, ask) {
      const order = orderFor(request, options);
      const loaded = known(order, ask) ?? build(order, ask);
      return finish(order, loaded, request);
    },
    async loadAsync(request, askLater) {
      const [order, settle] = [orderFor(request, options), settling(askLater)];
      let loaded = await settle((ask) => known(order, ask));
      if (!loaded) {
        await settle((ask) => followImports(order, ask));
        loaded = await settle((ask) => build(order, ask));
      }
      return finish(order, loaded, request);
    },
  };
}

/** A folder's name may hold a question mark too. */
export function splitId(id: string): { file: string; query: string } {
  const [query = ""] = /(?<=\.nk)\?.*$/is.exec(id) ?? [];
  return { file: id.slice(0, id.length - query.length), query };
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

/** For the tools that do not look for a map's sources from the file's folder. */
export function mapWithFullPaths({ map }: LoadedModule, file: string): object {
  return mapSources(map, (source) => path.resolve(path.dirname(realPath(file)), source));
}

function orderFor({ file, query = "", root, form }: Request, options: PluginOptions): Order {
  const cache = cacheFor(root, options.cache);
  const shares = options.runtime === "shared" && canShareRuntime(root);
  const runtime = shares
    ? { runtimePath: specifierOf(runtimeSeenFrom(file, root), realPath(file)) }
    : { runtime: "inline" as const };
  return { file, form, cache, options: { ...options, ...optionsInQuery(query), ...runtime, format: "js" } };
}

function deliver(loaded: Loaded<Built>, { file, root }: Request, options: PluginOptions): LoadedModule {
  const diagnostics = [...denyingWarnings(loaded.diagnostics, options.denyWarnings)];
  const result = diagnostics.some(isError) ? undefined : loaded.result;
  if (result) diagnostics.push(...writeTypes(file, result, root, options.types));
  const reads = [...loaded.trace.reads];
  return {
    code: result?.code ?? "",
    map: result?.map ?? "",
    errors: diagnostics.filter(isError),
    warnings: diagnostics.filter((diagnostic) => !isError(diagnostic)),
    present: reads.filter(([, text]) => text !== undefined).map(([name]) => name),
    missing: reads.filter(([, text]) => text === undefined).map(([name]) => name),
  };
}

/** The module runs without its types, so failing to write them is only a warning. */
function writeTypes(
  file: string,
  { declarations, runtime }: Built,
  root: string,
  types: PluginOptions["types"] = true,
): Diagnostic[] {
  if (types === false || isInstalled(file, root)) return [];
  const [home, folder] = [realPath(root), types === true ? undefined : types];
  const outputs = [{ source: file, path: typesPath(file, home, folder), text: declarations }];
  // Only a module with a heap names the runtime in its types.
  if (runtime && declarations.includes(path.basename(runtimeFile(home)))) {
    outputs.push({
      source: file,
      path: typesPath(runtimeSeenFrom(file, root), home, folder),
      text: runtime.declarations,
    });
  }
  return writeOutputs(outputs).diagnostics.map((diagnostic) => ({ ...diagnostic, severity: "warning" }));
}
